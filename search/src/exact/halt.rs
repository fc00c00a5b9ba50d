//! Why the enumeration of answers ends without a result.
//!
//! This engine runs an algorithm under every possible answer to its questions about colours and position bits. That
//! does not work for every algorithm, and the search then has to use another engine.

use crate::delay_ranges::SweepError;
use crate::error::Error;
use crate::upper_bound::Open;
use std::fmt;

/// Something in the algorithm that this engine cannot handle. Another engine may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// It asks for the label of its start, of which only the level was fixed.
    ReadsOwnLabel,
    /// It asks for another label, or for a port.
    ReadsLabelsOrPorts,
    /// A phase that was declared to repeat asks something new, whose answers were not all tried.
    NewQuestionInRepeat,
    /// There are too many combinations of answers.
    TooManyBranches,
}

impl From<Obstacle> for Open {
    fn from(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::TooManyBranches => Self::TooManyBranches,
            Obstacle::ReadsOwnLabel
            | Obstacle::ReadsLabelsOrPorts
            | Obstacle::NewQuestionInRepeat => Self::ReadsLabels,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ReadsOwnLabel => "the algorithm reads the label of its start",
            Self::ReadsLabelsOrPorts => "the algorithm reads raw labels or ports",
            Self::NewQuestionInRepeat => "a phase that is declared to repeat asks a new question",
            Self::TooManyBranches => "there are too many combinations of answers",
        })
    }
}

/// The error type within this engine.
#[derive(Clone, Debug)]
pub(super) enum Halt {
    Obstacle(Obstacle),
    /// An error that ends the whole search: a stop, bad input, or an algorithm that broke the rules.
    Error(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

impl SweepError for Halt {
    fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Error(Error::Model(error)) if error.is_out_of_memory())
    }
}
