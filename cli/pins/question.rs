//! A question as text: the arguments of a command on which its answer depends.

use crate::{files, load};
use anyhow::{Context, Result};
use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use linemeet_figures::words::quoted;
use std::path::{Component, Path, PathBuf};

/// The words of a question, split as a shell would. It may begin with `linemeet`.
pub fn words(question: &str) -> Result<Vec<String>> {
    let mut words =
        shlex::split(&question.replace('\u{a0}', " ")).context("a quotation mark is not closed")?;
    if words.first().is_some_and(|first| first == "linemeet") {
        words.remove(0);
    }
    Ok(words)
}

/// Those of the `typed` arguments that `command` defines, in its order, so that a question has one spelling.
/// `moved` gives the new name of each file.
pub fn spell(
    name: &str,
    command: &Command,
    typed: &ArgMatches,
    moved: impl Fn(&Path) -> Result<String>,
) -> Result<String> {
    let mut arguments: Vec<_> = command.get_arguments().collect();
    arguments
        .retain(|it| typed.value_source(it.get_id().as_str()) == Some(ValueSource::CommandLine));
    arguments.sort_by_key(|it| !it.is_positional());
    let mut words = vec![name.to_owned()];
    for argument in arguments {
        let id = argument.get_id().as_str();
        let is_switch = !argument.get_action().takes_values()
            || argument.get_num_args().is_some_and(|count| !count.takes_values());
        let mut values: Vec<_> = typed.get_raw(id).into_iter().flatten().collect();
        values.sort();
        for value in values {
            let value = value.to_str().context("a pin file holds only UTF-8")?;
            let value = match (id, value.strip_prefix('@')) {
                ("algorithm", _) => load::rename_script(value, &moved)?,
                ("labels", Some(file)) => format!("@{}", moved(file.as_ref())?),
                _ => value.into(),
            };
            words.push(match argument.get_long() {
                Some(flag) if is_switch => format!("--{flag}"),
                Some(flag) if value.starts_with('-') => format!("--{flag}={}", quoted(&value)),
                Some(flag) => format!("--{flag} {}", quoted(&value)),
                None => quoted(&value),
            });
        }
    }
    Ok(words.join(" "))
}

/// The way from `folder`, whose path has no links, to `file`. It has `/` on every system.
pub fn relative(folder: &Path, file: &Path) -> Result<String> {
    let file = files::folder_of(file).canonicalize()?.join(file.file_name().unwrap_or_default());
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(file.components().skip(shared)).collect();
    let way = way.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    Ok(if way.starts_with('-') { format!("./{way}") } else { way })
}
