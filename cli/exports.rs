//! `search --cnf` and `--proof`: what the upper bound of a symbolic search rests on.

use crate::files;
use anyhow::{Context as _, Result, ensure};
use linemeet::{Context, Monitor};
use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

#[derive(clap::Args)]
pub struct ExportArgs {
    /// If the search is symbolic, write the formula that rules out a slower case, in DIMACS
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    cnf: Option<PathBuf>,
    /// Write the checked proof that this formula has no model, in LRAT
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    proof: Option<PathBuf>,
}

impl ExportArgs {
    fn files(&self) -> impl Iterator<Item = &Path> {
        self.cnf.iter().chain(&self.proof).map(PathBuf::as_path)
    }

    /// To be called before the work begins.
    pub fn prepare(&self, distances: usize) -> Result<()> {
        ensure!(
            distances == 1 || self.files().next().is_none(),
            "a formula is of one distance, and these are {distances}; give one --distance"
        );
        self.files().try_for_each(files::reserve)
    }

    pub fn exporter<'a>(&'a self, context: Context<'a>) -> Exporter<'a> {
        Exporter { args: self, context, written: OnceLock::new() }
    }

    fn write(&self, formula: &dyn Display, proof: &Path) -> Result<()> {
        self.cnf.iter().try_for_each(|path| files::write(path, formula.to_string()))?;
        let Some(path) = &self.proof else { return Ok(()) };
        files::write_from(path, File::open(proof).context("cannot read the proof")?)
    }
}

/// Passes on all that it is told, and writes the files while the search still has the proof.
pub struct Exporter<'a> {
    args: &'a ExportArgs,
    context: Context<'a>,
    written: OnceLock<Result<()>>,
}

impl Exporter<'_> {
    /// The error in writing, if there was one. It says so if there was nothing to write.
    pub fn finish(self) -> Result<()> {
        self.written.into_inner().unwrap_or_else(|| {
            for file in self.args.files().map(Path::display) {
                self.context
                    .note(format_args!("this run refuted no formula, so {file} is not written"));
            }
            Ok(())
        })
    }
}

impl Monitor for Exporter<'_> {
    fn planned(&self, units: u64) {
        self.context.planned(units);
    }

    fn advanced(&self, units: u64) {
        self.context.advanced(units);
    }

    fn note(&self, text: &str) {
        self.context.note(text);
    }

    fn refuted(&self, formula: &dyn Display, proof: &Path) {
        self.written.get_or_init(|| self.args.write(formula, proof));
    }
}
