//! The ways in which a symbolic search ends without an upper bound.
//!
//! Most of them are answers and not errors: the user gets the worst case that was found, and the reason why there is no
//! upper bound. Inside the search they all travel as the `Err` of a result, so that `?` ends it from anywhere.

use crate::error::Error;
use crate::upper_bound::Open;
use linemeet_core::Case;

/// Why there is no upper bound.
pub enum NoBound {
    /// A reason that needs no more words, such as a case that does not meet within the limits.
    Open(Open),
    /// The script does something that is not modelled. The text says what, and in which line.
    NotModelled(String),
    /// In this case, the real algorithm does not do what its text was read to do.
    Misread { case: Box<Case>, how: String },
    /// The script ends in an error, a limit was reached, or the search was stopped.
    Error(Error),
}

impl NoBound {
    /// The labels up to `--all-labels` are fewer than the nodes that need one.
    pub fn too_few_labels() -> Self {
        Self::NotModelled("the script may read more labels than --all-labels leaves".into())
    }

    /// Two parts of the search contradict each other, which is a bug in one of them.
    pub fn disagreement(message: &str) -> Self {
        linemeet_core::Error::Disagreement(format!("symbolic search: {message}")).into()
    }
}

impl From<Error> for NoBound {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<linemeet_core::Error> for NoBound {
    fn from(error: linemeet_core::Error) -> Self {
        Self::Error(error.into())
    }
}
