//! Exit statuses, and the one line that explains a failure.

use crate::{output, stop};
use clap::error::{ContextKind, ErrorKind};
use linemeet_core::Error::Disagreement;
use linemeet_core::{Rules, Verdict};
use linemeet_search::Error::{Interrupted, Model};
use std::process::ExitCode;

/// How a command ends. Of several, the largest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Fine,
    Stopped,
    Violated,
    BadInput,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Fine => 0,
            Status::Violated => 1,
            Status::BadInput => 2,
            Status::Stopped => 3,
        })
    }
}

/// For one execution, where `unknown` can only mean that a limit was reached.
impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Holds => Self::Fine,
            Verdict::Unknown => Self::Stopped,
            Verdict::Violated => Self::Violated,
        }
    }
}

/// The error of a search or of the model that is behind `error`.
fn of_library(error: &anyhow::Error) -> Option<linemeet_search::Error> {
    if let Some(linemeet_figures::Error::Search(error)) = error.downcast_ref() {
        return Some(error.clone());
    }
    let of_model = || error.downcast_ref::<linemeet_core::Error>().cloned().map(Into::into);
    error.downcast_ref().cloned().or_else(of_model)
}

/// `None` in place of the error that the work was stopped.
pub fn unless_stopped<T>(result: Result<T, impl Into<anyhow::Error>>) -> anyhow::Result<Option<T>> {
    match result.map_err(Into::into) {
        Err(error) if of_library(&error) == Some(Interrupted) => Ok(None),
        result => result.map(Some),
    }
}

/// Says that only a part of the answer is shown, and why.
pub fn stopped() -> Status {
    output::note(format_args!("{}; only what was finished is shown", stop::why()));
    Status::Stopped
}

/// Reports an error and classifies it.
pub fn of_error(error: &anyhow::Error) -> Status {
    let (status, message) = match of_library(error) {
        Some(Interrupted) => (Status::Stopped, format!("{} before an answer", stop::why())),
        Some(Model(Disagreement(_))) => (Status::Violated, format!("{error:#}")),
        _ => (Status::BadInput, format!("{error:#}")),
    };
    output::note(format_args!("error: {message}"));
    status
}

/// Prints help, or turns clap's report into one line.
pub fn of_usage_error(error: clap::Error) -> anyhow::Result<Status> {
    if matches!(
        error.kind(),
        ErrorKind::DisplayHelp
            | ErrorKind::DisplayVersion
            | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
    ) {
        // Nobody is left to tell if the reader of the help has gone.
        _ = error.print();
        return Ok(if error.use_stderr() { Status::BadInput } else { Status::Fine });
    }
    if error.kind() == ErrorKind::UnknownArgument
        && let Some(flag) = error.get(ContextKind::InvalidArg).map(ToString::to_string)
        && (flag == "--param"
            || Rules::OPTIONS.iter().any(|rule| flag == format!("--{}", rule.name)))
    {
        anyhow::bail!(
            "{flag} has no meaning here: this command runs no algorithm of your choice, or takes the rules and \
             parameters from its files or from the paper (see --help)"
        );
    }
    anyhow::bail!("{} (see --help)", in_one_line(&error))
}

/// What clap has to say, without the usage.
pub fn in_one_line(error: &clap::Error) -> String {
    let report = error.to_string();
    let paragraphs = report
        .split("\n\n")
        .filter(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"));
    let parts: Vec<_> =
        paragraphs.map(|part| part.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    parts.join("; ").trim_start_matches("error: ").into()
}
