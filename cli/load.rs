//! Reading what the user names: algorithms, label lists and case files.

use crate::commands::lower_bound::{load_derived, split_derived};
use crate::output;
use anyhow::{Context, Result, bail, ensure};
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Case, Label, algorithms, text};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The size of the largest case file or list of labels.
const MAX_BYTES: usize = 16 << 20;
/// How many folders above a case are searched for a script that has moved.
const FOLDERS_ABOVE: usize = 2;

/// An algorithm that lives as long as the command.
pub type Loaded = &'static dyn Algorithm;

/// The algorithm of a name on the command line.
pub fn algorithm(name: &str) -> Result<Loaded> {
    load_derived(name, |name| {
        if is_script(name) {
            Ok(Box::leak(Box::new(script(name)?)))
        } else {
            Ok(algorithms::named(name)?)
        }
    })
}

/// What changes when the algorithm does: the digest of a script's text, or the name of a built-in one.
pub fn fingerprint(name: &str) -> Result<String> {
    rename_inner(name, |name| {
        if is_script(name) {
            Ok(script(name)?.digest())
        } else {
            Ok(algorithms::named(name)?.name().into())
        }
    })
}

/// A name with the algorithm inside any `blow-up:D:` renamed.
fn rename_inner<E>(
    name: &str,
    rename: impl FnOnce(&str) -> Result<String, E>,
) -> Result<String, E> {
    let (prefix, inner) = split_derived(name);
    Ok(format!("{prefix}{}", rename(inner)?))
}

/// A case with its script, if it has one, at the path that `moved` gives, if it gives one.
fn with_script(case: &Case, moved: impl FnOnce(&Path) -> Option<PathBuf>) -> Case {
    let (prefix, inner) = split_derived(&case.algorithm);
    let mut changed = case.clone();
    if let Some(path) = Some(Path::new(inner)).filter(|_| is_script(inner)).and_then(moved) {
        changed.algorithm = format!("{prefix}{}", path.display());
    }
    changed
}

pub fn is_script(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".lua")
}

fn script(name: &str) -> Result<Script> {
    let text = read(Path::new(name), Script::MAX_BYTES).with_context(|| name.to_owned())?;
    Ok(Script::new(name, &text)?)
}

/// The labels of `--labels`: a list, or `@FILE`.
pub fn labels(argument: &str) -> Result<Vec<Label>> {
    let Some(path) = argument.strip_prefix('@') else { return Ok(text::labels(argument)?) };
    read(Path::new(path), MAX_BYTES)
        .and_then(|list| Ok(text::labels(&list)?))
        .with_context(|| path.to_owned())
}

/// A case file and its algorithm. A script is named as it is reached from the current folder.
pub fn case(path: &Path) -> Result<(Case, Loaded)> {
    let mut case: Case = read(path, MAX_BYTES)?.parse()?;
    if is_script(case.algorithm.trim()) {
        let located = |name: &str| locate(name, path).map(|found| found.display().to_string());
        case.algorithm = rename_inner(case.algorithm.trim(), located)?;
    }
    let algorithm = algorithm(&case.algorithm)?;
    Ok((case, algorithm))
}

/// A case as it must be written in `folder` to replay from anywhere. A script within the folder is named
/// from there, and moves with it. Any other has its full path.
pub fn portable(case: &Case, folder: &Path) -> Case {
    with_script(&anchored(case), |script| {
        Some(script.strip_prefix(folder.join(".").canonicalize().ok()?).ok()?.into())
    })
}

/// A case that replays wherever it is stored: its script has its full path.
pub fn anchored(case: &Case) -> Case {
    // The file itself may be a link, to something whose name does not end in .lua.
    with_script(case, |script| {
        Some(script.parent()?.join(".").canonicalize().ok()?.join(script.file_name()?))
    })
}

/// The script that a case file names: from the case's folder, or else from the current one. If the two
/// have moved, it is the file near the case that shares the longest end of its path with the name.
fn locate(name: &str, case: &Path) -> Result<PathBuf> {
    let folder = case.parent().unwrap_or(Path::new(""));
    if let Some(found) = [folder.join(name), name.into()].into_iter().find(|path| path.exists()) {
        return Ok(found);
    }
    let real = case.canonicalize().unwrap_or_default();
    let near: Vec<_> = real.ancestors().skip(1).take(1 + FOLDERS_ABOVE).collect();
    let parts: Vec<_> =
        name.rsplit(['/', '\\']).take(8).take_while(|part| !matches!(*part, "" | "..")).collect();
    let ends =
        (1..=parts.len()).rev().map(|length| parts[..length].iter().rev().collect::<PathBuf>());
    let mut candidates = ends.flat_map(|end| near.iter().map(move |folder| folder.join(&end)));
    let Some(found) = candidates.find(|path| path.is_file()) else {
        bail!("cannot find the script {name}; put it beside the case, or correct `algorithm`")
    };
    output::note(format_args!(
        "{}: {name} is not there; using {}",
        case.display(),
        found.display()
    ));
    Ok(found)
}

/// The text of a file. Reading stops at the limit, so a device without end is refused too.
fn read(path: &Path, limit: usize) -> Result<String> {
    crate::files::note_input(path);
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .context("cannot read the file")?;
    ensure!(
        bytes.len() <= limit,
        "the file is larger than {} MiB; give a smaller one",
        limit >> 20
    );
    Ok(text::decode(&bytes)?)
}
