//! Reading what the user names: algorithms, label lists and case files.

pub use crate::names::Loaded;

use crate::args::{CaseArgs, ParamArgs};
use crate::files::read;
use crate::{names, output};
use anyhow::{Context, Result, bail, ensure};
use linemeet_core::lua::Script;
use linemeet_core::{Case, Label, Params, algorithms, text};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The size of the largest case file or list of labels.
const MAX_BYTES: usize = 16 << 20;
/// How many folders above a case are searched for a script that has moved.
const FOLDERS_ABOVE: usize = 2;

/// The algorithm of a name on the command line.
pub fn algorithm(name: &str) -> Result<Loaded> {
    load(name, &Params::new(), &[])
}

/// The same, with the values of `--param`.
pub fn with_params(name: &str, params: &ParamArgs) -> Result<Loaded> {
    load(name, &Params::new(), &params.param)
}

/// A script gets the parameters that a case has `stored`, and over them those that were `typed`.
fn load(name: &str, stored: &Params, typed: &[String]) -> Result<Loaded> {
    names::load(name, |name| {
        if is_script(name) {
            return Ok(names::keep(script(name, stored, typed)?));
        }
        let algorithm = algorithms::named(name)?;
        ensure!(
            stored.is_empty() && typed.is_empty(),
            "{name} is built in, and has no parameters; only a script with `params` takes them"
        );
        Ok(algorithm)
    })
}

/// What changes when the algorithm does: the digest of a script with its parameters, or a built-in name.
pub fn fingerprint(name: &str, params: &Params) -> Result<String> {
    let (prefix, inner) = names::split(name);
    Ok(match is_script(inner) {
        true => format!("{prefix}{}", script(inner, params, &[])?.digest()),
        false => format!("{prefix}{}", algorithms::named(inner)?.name()),
    })
}

/// A name whose script, if it has one, is where `moved` says.
pub fn rename_script(name: &str, moved: impl FnOnce(&Path) -> Result<String>) -> Result<String> {
    let (prefix, inner) = names::split(name);
    Ok(if is_script(inner) { format!("{prefix}{}", moved(inner.as_ref())?) } else { name.into() })
}

/// [`rename_script`] that leaves the name as it is if `moved` gives no path.
fn with_script(name: &str, moved: impl FnOnce(&Path) -> Option<PathBuf>) -> String {
    let moved = |script: &Path| Ok(moved(script).context("no path")?.display().to_string());
    rename_script(name, moved).unwrap_or_else(|_| name.into())
}

pub fn is_script(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".lua")
}

fn script(name: &str, stored: &Params, typed: &[String]) -> Result<Script> {
    let text = read(Path::new(name), Script::MAX_BYTES).with_context(|| name.to_owned())?;
    let script = Script::new(name, &text)?;
    warn_once(script.warnings());
    let mut params = stored.clone();
    params.extend(script.parse_params(typed)?);
    Ok(if params.is_empty() { script } else { script.with_params(&params)? })
}

/// A script is loaded for each case and each pin that names it.
fn warn_once(warnings: Vec<String>) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    for warning in warnings {
        if GIVEN.lock().is_ok_and(|mut given| given.insert(warning.clone())) {
            output::note(format_args!("warning: {warning}"));
        }
    }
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
    case_with(path, &[])
}

/// A case file and its algorithm, as the flags change them. An error names the file.
pub fn changed_case(args: &CaseArgs) -> Result<(Case, Loaded)> {
    let found = case_with(&args.case, &args.params.param);
    let (mut case, algorithm) = found.with_context(|| args.case.display().to_string())?;
    args.rules.apply(&mut case)?;
    Ok((case, algorithm))
}

fn case_with(path: &Path, typed: &[String]) -> Result<(Case, Loaded)> {
    let mut case: Case = read(path, MAX_BYTES)?.parse()?;
    let located = |name: &Path| Ok(locate(&name.to_string_lossy(), path)?.display().to_string());
    case.algorithm = rename_script(case.algorithm.trim(), located)?;
    let algorithm = load(&case.algorithm, &case.params, typed)?;
    case.params = algorithm.params();
    Ok((case, algorithm))
}

/// An algorithm's name as a file in `folder` must have it. A script within the folder is named from there, and
/// moves with it. Any other has its full path.
pub fn portable_name(name: &str, folder: &Path) -> String {
    with_script(&anchored_name(name), |script| {
        Some(script.strip_prefix(folder.join(".").canonicalize().ok()?).ok()?.into())
    })
}

/// An algorithm's name that holds in any folder: a script has its full path.
pub fn anchored_name(name: &str) -> String {
    // The file itself may be a link, to something whose name does not end in .lua.
    with_script(name, |script| {
        Some(script.parent()?.join(".").canonicalize().ok()?.join(script.file_name()?))
    })
}

/// A case as it must be written in `folder` to replay from anywhere.
pub fn portable(case: &Case, folder: &Path) -> Case {
    let mut portable = case.clone();
    portable.algorithm = portable_name(&case.algorithm, folder);
    portable
}

/// A case that replays wherever it is stored.
pub fn anchored(case: &Case) -> Case {
    let mut anchored = case.clone();
    anchored.algorithm = anchored_name(&case.algorithm);
    anchored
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

/// The case files that these files and folders stand for.
pub fn case_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        collect(path, &mut files)?;
        ensure!(
            files.len() > before,
            "{} has no .toml file; give case files, or a folder with some",
            path.display()
        );
    }
    Ok(files)
}

/// The case files at or under `path`, in order of name. Links to folders are not followed below the top.
fn collect(path: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if !path.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut entries =
        entries.with_context(|| format!("cannot read the folder {}", path.display()))?;
    entries.sort();
    for entry in entries.iter().filter(|entry| {
        !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    }) {
        let is_case =
            entry.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
                && !is_pin_file(entry);
        if if entry.is_dir() { !entry.is_symlink() } else { is_case } {
            collect(entry, files)?;
        }
    }
    Ok(())
}

/// Pins are TOML too, and may lie among the cases.
fn is_pin_file(path: &Path) -> bool {
    let begins_pin = |line: &str| line.replace(' ', "").to_ascii_lowercase().starts_with("[[pin]]");
    path.is_file() && read(path, MAX_BYTES).is_ok_and(|text| text.lines().any(begins_pin))
}
