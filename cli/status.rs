//! Exit statuses, and the one line that explains a failure.

use crate::output;
use clap::error::ErrorKind;
use linemeet_core::Verdict;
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

/// Reports an error and classifies it.
pub fn of_error(error: &anyhow::Error) -> Status {
    use linemeet_core::Error::Disagreement;
    use linemeet_search::Error::{Interrupted, Model};
    output::note(format_args!("error: {error:#}"));
    let in_figure = match error.downcast_ref() {
        Some(linemeet_figures::Error::Search(error)) => Some(error),
        _ => None,
    };
    match (error.downcast_ref().or(in_figure), error.downcast_ref()) {
        (Some(Interrupted), _) => Status::Stopped,
        (Some(Model(Disagreement(_))), _) | (_, Some(Disagreement(_))) => Status::Violated,
        _ => Status::BadInput,
    }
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
    let report = error.to_string();
    let paragraphs = report
        .split("\n\n")
        .filter(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"));
    let parts: Vec<_> =
        paragraphs.map(|part| part.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    anyhow::bail!("{} (see --help)", parts.join("; ").trim_start_matches("error: "))
}
