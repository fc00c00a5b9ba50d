//! The exit status of a command that fails or is stopped, and the one line that explains it.

use crate::stop;
use crate::stream::Stalled;
use linemeet::{Error, ErrorKind};

pub use linemeet::Status;

/// Which kind of the library's errors is behind `error`. All others are bad input.
fn kind_of(error: &anyhow::Error) -> ErrorKind {
    error.downcast_ref::<Error>().map(Error::kind).unwrap_or_default()
}

fn has_stalled(error: &anyhow::Error) -> bool {
    let inner = error.downcast_ref::<std::io::Error>().and_then(std::io::Error::get_ref);
    inner.is_some_and(|inner| inner.is::<Stalled>())
}

/// `None` in place of the error that the work was stopped.
pub fn unless_stopped<T>(result: Result<T, impl Into<anyhow::Error>>) -> anyhow::Result<Option<T>> {
    match result.map_err(Into::into) {
        Err(error) if kind_of(&error) == ErrorKind::Stopped => Ok(None),
        result => result.map(Some),
    }
}

/// The error of a file, for a function that the library calls.
pub fn for_library(error: anyhow::Error) -> Error {
    Error::input(format_args!("{error:#}"))
}

/// How a command ends that fails with this error, and the line that says why.
pub fn of_error(error: &anyhow::Error) -> (Status, String) {
    match kind_of(error) {
        ErrorKind::Stopped => (Status::Stopped, format!("{} before an answer", stop::why())),
        _ if has_stalled(error) => (Status::Stopped, format!("{error:#}")),
        kind => (kind.into(), format!("{error:#}")),
    }
}
