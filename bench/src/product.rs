//! The `linemeet` binary, as its users run it.

use crate::measure::{self, Measured};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;
use tempfile::{NamedTempFile, TempPath};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

pub struct Product(TempPath);

impl Product {
    /// Builds the release binary, and installs a copy. The linker's own file starts more slowly.
    pub fn build() -> Result<Self> {
        let mut cargo = Command::new(env!("CARGO"));
        let built = measure::once(cargo.current_dir(ROOT).args([
            "build",
            "--release",
            "--message-format=json",
        ]))?;
        let executable = |line: &str| {
            Some(PathBuf::from(serde_json::from_str::<Value>(line).ok()?["executable"].as_str()?))
        };
        let binary = built.stdout.lines().find_map(executable).context("cargo built no binary")?;
        let installed =
            NamedTempFile::with_prefix_in("linemeet-", binary.with_file_name(""))?.into_temp_path();
        std::fs::copy(binary, &installed)?;
        Ok(Self(installed))
    }

    /// The measurement, and the JSON object.
    pub fn answer(&self, arguments: &str) -> Result<(Measured, Value)> {
        let measured = measure::median(
            Command::new(&self.0).current_dir(ROOT).args(arguments.split(' ')).arg("--json"),
        )?;
        let answer = serde_json::from_str(&measured.stdout)?;
        Ok((measured, answer))
    }

    /// The measurement, and the rows of `results`.
    pub fn run(&self, arguments: &str) -> Result<(Measured, Vec<Value>)> {
        let (measured, answer) = self.answer(arguments)?;
        Ok((measured, answer["results"].as_array().cloned().context("the output has no results")?))
    }

    /// The measurement and the answer of a search at one distance, which must be exact.
    pub fn search(&self, arguments: &str) -> Result<(Measured, i64)> {
        let (measured, rows) = self.run(&format!("search {arguments}"))?;
        ensure!(rows.len() == 1 && rows[0]["exact"] == true, "`search {arguments}` is not exact");
        Ok((measured, rows[0]["worst"].as_i64().context("an exact row has a time")?))
    }
}
