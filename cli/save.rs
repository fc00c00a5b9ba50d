//! `--save`: witnesses as case files.

use crate::{files, load, output};
use anyhow::{Context, Result};
use linemeet_core::Case;
use linemeet_figures::words::standing;
use linemeet_search::Row;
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
}

/// Saves a case as `folder/stem.toml` under a comment. A file of that name with other contents is kept, and
/// the case gets a numbered name.
pub fn case(folder: &Path, stem: &str, comment: &str, case: &Case) -> Result<PathBuf> {
    let stem: String =
        stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
    let text = format!("# {}\n{}", output::printable(comment), load::portable(case, folder));
    let names =
        std::iter::once(format!("{stem}.toml")).chain((2..).map(|n| format!("{stem}.{n}.toml")));
    let is_free = |path: &PathBuf| {
        !path.exists() || std::fs::read(path).is_ok_and(|old| old == text.as_bytes())
    };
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
pub fn rows(folder: &Path, rows: &[Row], title: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for row in rows {
        let name =
            Path::new(&row.witness.algorithm).file_stem().unwrap_or_default().to_string_lossy();
        let stem = format!("{name}-d{}", row.distance);
        let comment =
            format!("The worst case found at D = {} ({}) for {title}", row.distance, standing(row));
        paths.push(case(folder, &stem, &comment, &row.witness)?);
        if let Some(violation) = &row.violation {
            paths.push(case(
                folder,
                &format!("{stem}-violation"),
                &format!("Beats its bound: {title}"),
                violation,
            )?);
        }
    }
    Ok(paths)
}
