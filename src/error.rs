//! Why a question has no answer, and how a run ends.

use linemeet_core::{StopCause, Verdict};
use linemeet_search::Context;
use std::fmt::{self, Display};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a question has no answer. As text it is one line that names the cause and, where there is one, the fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The question is wrong, a file cannot be used, or a script fails.
    #[default]
    BadInput,
    /// The [`Context`] stopped the work before anything was known.
    Stopped,
    /// Two computations that check each other gave different results, so neither is reported.
    Disagreement,
}

/// How a run ends. Of several, the largest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// Nothing is violated.
    #[default]
    Fine,
    /// A limit or a stop came before the answer, or the answer is "unknown".
    Stopped,
    /// A case beats its bound, a replay fails, a certificate is rejected, or a pinned answer has changed.
    Violated,
    /// Some of the input could not be used.
    BadInput,
}

impl Error {
    /// Bad input, with this message.
    pub fn input(message: impl Display) -> Self {
        Self { kind: ErrorKind::BadInput, message: message.to_string() }
    }

    /// The work was stopped.
    pub(crate) fn stopped() -> Self {
        linemeet_search::Error::Interrupted.into()
    }

    /// Which kind it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The same error, with the file or the line that it is about in front.
    pub fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<linemeet_search::Error> for Error {
    fn from(error: linemeet_search::Error) -> Self {
        use linemeet_search::Error::{Interrupted, Model};
        let kind = match error {
            Interrupted => ErrorKind::Stopped,
            Model(linemeet_core::Error::Disagreement(_)) => ErrorKind::Disagreement,
            _ => ErrorKind::BadInput,
        };
        Self { kind, message: error.to_string() }
    }
}

impl From<linemeet_core::Error> for Error {
    fn from(error: linemeet_core::Error) -> Self {
        linemeet_search::Error::from(error).into()
    }
}

impl From<linemeet_figures::Error> for Error {
    fn from(error: linemeet_figures::Error) -> Self {
        match error {
            linemeet_figures::Error::Search(error) => error.into(),
            other => Self::input(other),
        }
    }
}

impl From<linemeet_search::shard::Refusal> for Error {
    fn from(refusal: linemeet_search::shard::Refusal) -> Self {
        Self::input(refusal)
    }
}

impl From<linemeet_proofs_check::audit::Error> for Error {
    fn from(error: linemeet_proofs_check::audit::Error) -> Self {
        let kind = match error {
            // The checks take no input, so one that cannot be carried out has found a fault in linemeet.
            linemeet_proofs_check::audit::Error::Check { .. } => ErrorKind::Disagreement,
            _ => ErrorKind::BadInput,
        };
        Self { kind, message: error.to_string() }
    }
}

impl From<linemeet_pins::Error> for Error {
    fn from(error: linemeet_pins::Error) -> Self {
        Self::input(error)
    }
}

impl Status {
    /// The exit status of the command `linemeet`.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Fine => 0,
            Self::Violated => 1,
            Self::BadInput => 2,
            Self::Stopped => 3,
        }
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

impl From<ErrorKind> for Status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::BadInput => Self::BadInput,
            ErrorKind::Stopped => Self::Stopped,
            ErrorKind::Disagreement => Self::Violated,
        }
    }
}

/// `None` in place of the error that the work was stopped.
pub fn unless_stopped<T>(result: Result<T, impl Into<Error>>) -> Result<Option<T>> {
    match result.map_err(Into::into) {
        Err(error) if error.kind == ErrorKind::Stopped => Ok(None),
        result => result.map(Some),
    }
}

/// What has stopped the work, in words, as in "stopped by --time-limit".
pub fn why_stopped(context: Context<'_>) -> String {
    let cause = match context.stopped_by() {
        Some(StopCause::CtrlC) => "Ctrl-C".into(),
        Some(StopCause::Sigterm) => "SIGTERM".into(),
        Some(StopCause::Sighup) => "SIGHUP".into(),
        Some(StopCause::Sigxcpu) => "SIGXCPU".into(),
        Some(StopCause::TimeLimit) => "--time-limit".into(),
        Some(StopCause::MaxMemory) => format!("--max-memory ({})", context.limits().memory),
        _ => return "stopped".into(),
    };
    format!("stopped by {cause}")
}
