//! A question as the text of a pin: the arguments of a command on which its answer depends.

use crate::error::{Error, Result};
use crate::input::names::rename_script;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use linemeet_figures::words::quoted;
use std::path::Path;

/// The words of a question, split as a shell would. It may begin with `linemeet`.
pub(super) fn words(question: &str) -> Result<Vec<String>> {
    // A question that was pasted from a page may have no-break spaces.
    let Some(mut words) = shlex::split(&question.replace('\u{a0}', " ")) else {
        return Err(Error::input("a quotation mark is not closed"));
    };
    if words.first().is_some_and(|first| first == "linemeet") {
        words.remove(0);
    }
    Ok(words)
}

/// Those of the `typed` arguments that `command` defines, in its order, so that a question has one spelling.
/// `moved` gives the new name of each file.
pub(super) fn spell(
    name: &str,
    command: &Command,
    typed: &ArgMatches,
    moved: impl Fn(&Path) -> Result<String>,
) -> Result<String> {
    let was_typed = |argument: &&Arg| {
        typed.value_source(argument.get_id().as_str()) == Some(ValueSource::CommandLine)
    };
    let mut arguments = Vec::from_iter(command.get_arguments().filter(was_typed));
    arguments.sort_by_key(|argument| !argument.is_positional());

    let mut words = vec![name.to_owned()];
    for argument in arguments {
        let id = argument.get_id().as_str();
        let mut values = Vec::from_iter(typed.get_raw(id).into_iter().flatten());
        values.sort();
        for value in values {
            let value =
                value.to_str().ok_or_else(|| Error::input("a pin file holds only UTF-8"))?;
            let value = match (id, value.strip_prefix('@')) {
                ("algorithm", _) => rename_script(value, &moved)?,
                ("labels", Some(file)) => format!("@{}", moved(file.as_ref())?),
                _ => value.into(),
            };
            words.push(as_typed(argument, &value));
        }
    }
    Ok(words.join(" "))
}

fn as_typed(argument: &Arg, value: &str) -> String {
    let is_switch = !argument.get_action().takes_values()
        || argument.get_num_args().is_some_and(|count| !count.takes_values());
    match argument.get_long() {
        Some(flag) if is_switch => format!("--{flag}"),
        // On its own, the value would look like a flag.
        Some(flag) if value.starts_with('-') => format!("--{flag}={}", quoted(value)),
        Some(flag) => format!("--{flag} {}", quoted(value)),
        None => quoted(value),
    }
}
