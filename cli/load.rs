//! Reading what the user names: algorithms, label lists and case files.

use anyhow::{Context, Result};
use linemeet_core::{Algorithm, Case, Label, algorithms};
use std::path::Path;

/// An algorithm that lives as long as the command.
pub type Loaded = &'static dyn Algorithm;

/// The algorithm of a name on the command line.
pub fn algorithm(name: &str) -> Result<Loaded> {
    Ok(algorithms::named(name)?)
}

/// The labels of `--labels`: a list with commas, or `@FILE`.
pub fn labels(argument: &str) -> Result<Vec<Label>> {
    let text = argument
        .strip_prefix('@')
        .map_or_else(|| Ok(argument.into()), |path| text(Path::new(path)))?;
    Ok(text.trim().split([',', '\n']).map(str::parse).collect::<Result<_, _>>()?)
}

/// A case file and its algorithm.
pub fn case(path: &Path) -> Result<(Case, Loaded)> {
    let case: Case = text(path)?.parse()?;
    let algorithm = algorithm(&case.algorithm)?;
    Ok((case, algorithm))
}

/// A case as it must be written in `folder` to replay from anywhere.
pub fn portable(case: &Case, _folder: &Path) -> Case {
    case.clone()
}

fn text(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
