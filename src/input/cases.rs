//! Case files: finding them in folders, and finding the scripts that they name.

use super::algorithm::AlgorithmSpec;
use super::files::{MAX_CASE_BYTES, read_text};
use super::names;
use crate::error::{Error, Result};
use linemeet_core::Case;
use linemeet_search::Context;
use std::path::{Path, PathBuf};

/// How many folders above a case are searched for a script that has moved.
const FOLDERS_ABOVE: usize = 2;
/// How many of the last parts of such a script's path are compared.
const PARTS_COMPARED: usize = 8;

/// The case in a file, and its algorithm. A script is named as it is reached from the current folder.
pub(crate) fn read(path: &Path, context: Context<'_>) -> Result<(Case, AlgorithmSpec)> {
    let case: Case = read_text(path, MAX_CASE_BYTES, context)?.parse()?;
    let name = case.algorithm.trim();
    let (prefixes, innermost) = names::split(name);
    let algorithm = if names::is_script(innermost) {
        let file = locate(innermost, path, context)?;
        // A path that is not UTF-8 cannot be a name, and the case's own is then the best there is.
        let reached = file.to_str().unwrap_or(innermost);
        AlgorithmSpec::from(format!("{prefixes}{reached}")).read_from(file)
    } else {
        AlgorithmSpec::from(name)
    };
    let algorithm = algorithm.with_params(case.params.clone());
    Ok((case, algorithm))
}

/// The script that a case file names: from the case's folder, or else from the current one. If the two
/// have moved, it is the file near the case that shares the longest end of its path with the name.
fn locate(name: &str, case: &Path, context: Context<'_>) -> Result<PathBuf> {
    let folder = case.parent().unwrap_or(Path::new(""));
    if let Some(found) = [folder.join(name), name.into()].into_iter().find(|path| path.exists()) {
        return Ok(found);
    }
    let real_case = case.canonicalize().unwrap_or_default();
    let near_folders: Vec<_> = real_case.ancestors().skip(1).take(1 + FOLDERS_ABOVE).collect();
    let parts_from_end = name.rsplit(['/', '\\']).take(PARTS_COMPARED);
    let parts_from_end: Vec<_> =
        parts_from_end.take_while(|part| !matches!(*part, "" | "..")).collect();
    for length in (1..=parts_from_end.len()).rev() {
        let end: PathBuf = parts_from_end[..length].iter().rev().collect();
        let mut candidates = near_folders.iter().map(|folder| folder.join(&end));
        if let Some(found) = candidates.find(|path| path.is_file()) {
            let (case, used) = (case.display(), found.display());
            context.note(format_args!("{case}: {name} is not there; using {used}"));
            return Ok(found);
        }
    }
    Err(Error::input(format!(
        "cannot find the script {name}; put it beside the case, or correct `algorithm`"
    )))
}

/// The case files that these files and folders stand for.
pub fn case_files(paths: &[PathBuf], context: Context<'_>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        collect(path, &mut files, context)?;
        if files.len() == before {
            return Err(Error::input(format!(
                "{} has no .toml file; give case files, or a folder with some",
                path.display()
            )));
        }
    }
    Ok(files)
}

/// The case files at or under `path`, in order of name. Links to folders are not followed below the top.
fn collect(path: &Path, files: &mut Vec<PathBuf>, context: Context<'_>) -> Result<()> {
    if !path.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let entries = entries_of(path).map_err(|error| {
        Error::input(format!("cannot read the folder {}: {error}", path.display()))
    })?;
    for entry in entries {
        let name = entry.file_name().unwrap_or_default();
        if name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        let is_wanted = if entry.is_dir() { !entry.is_symlink() } else { is_case(&entry, context) };
        if is_wanted {
            collect(&entry, files, context)?;
        }
    }
    Ok(())
}

fn entries_of(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        entries.push(entry?.path());
    }
    entries.sort();
    Ok(entries)
}

/// Pins are TOML too, and may lie among the cases.
fn is_case(path: &Path, context: Context<'_>) -> bool {
    let is_toml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    let begins_pin = |line: &str| line.replace(' ', "").to_ascii_lowercase().starts_with("[[pin]]");
    let has_pins = || {
        let text = read_text(path, MAX_CASE_BYTES, context);
        text.is_ok_and(|text| text.lines().any(begins_pin))
    };
    // Only a regular file can be read twice.
    is_toml && !(path.is_file() && has_pins())
}
