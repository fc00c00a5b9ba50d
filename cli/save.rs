//! `--save`: witnesses as case files.

use crate::{files, output};
use anyhow::{Context, Result};
use linemeet::command::{portable, portable_name, standing};
use linemeet::{Case, Distance, Presentable, WorstCases};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SaveArg {
    /// Write each witness into this folder, as a case file for `replay`
    #[arg(long, value_name = "DIR", help_heading = "Files")]
    pub save: Option<PathBuf>,
}

impl SaveArg {
    /// To be called before the work begins.
    pub fn prepare(&self) -> Result<()> {
        self.save.as_deref().map_or(Ok(()), files::make_folder)
    }

    /// The same, which also refuses a script that no case in the folder could name.
    pub fn prepare_for(&self, algorithm: &str) -> Result<()> {
        self.prepare()?;
        if let Some(folder) = &self.save {
            portable_name(algorithm, folder)?;
        }
        Ok(())
    }
}

/// The name of a witness's file, without its ending.
pub fn stem(algorithm: &str, distance: Distance) -> String {
    let name = Path::new(algorithm).file_stem().unwrap_or_default().to_string_lossy();
    format!("{name}-d{distance}")
}

/// Saves a case as `folder/stem.toml` under a comment. A file of that name with other contents is kept, and
/// the case gets a numbered name.
pub fn case(folder: &Path, stem: &str, comment: &str, case: &Case) -> Result<PathBuf> {
    let stem: String =
        stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
    let text = format!("# {}\n{}", output::printable(comment), portable(case, folder)?);
    let names =
        std::iter::once(format!("{stem}.toml")).chain((2..).map(|n| format!("{stem}.{n}.toml")));
    // Reading anything but a regular file might never end.
    let is_this_case =
        |path: &Path| path.is_file() && std::fs::read(path).is_ok_and(|old| old == text.as_bytes());
    let is_free = |path: &PathBuf| !path.exists() || is_this_case(path);
    let path = names.map(|name| folder.join(name)).find(is_free).context("no file name is free")?;
    files::write(&path, text)?;
    if !path.ends_with(format!("{stem}.toml")) {
        output::note(format_args!(
            "{stem}.toml is another case, and is kept; this one is {}",
            path.display()
        ));
    }
    Ok(path)
}

/// Saves the witness of each row, and its violation if it has one.
pub fn witnesses(folder: &Path, answer: &WorstCases) -> Result<Vec<PathBuf>> {
    let title = answer.page().title;
    let mut paths = Vec::new();
    for row in &answer.results {
        let stem = stem(&row.witness.algorithm, row.distance);
        let comment =
            format!("The worst case found at D = {} ({}) for {title}", row.distance, standing(row));
        paths.push(case(folder, &stem, &comment, &row.witness)?);
        if let Some(violation) = &row.violation {
            let comment = format!("Beats its bound: {title}");
            paths.push(case(folder, &format!("{stem}-violation"), &comment, violation)?);
        }
    }
    Ok(paths)
}
