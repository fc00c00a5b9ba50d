//! How an execution ends, and whether that keeps the algorithm's promise.

use crate::{Limit, Position, Round};
use serde::{Deserialize, Serialize};
use std::fmt;

/// How an execution ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "kind")]
#[non_exhaustive]
pub enum Outcome {
    /// The agents meet.
    Met {
        /// Rounds since the early agent woke.
        time: Round,
        /// The node. Of agents that meet by crossing, it is the early agent's.
        position: Position,
    },
    /// The agents provably never meet: from round `from` on, their joint state recurs every `period`
    /// rounds, at the same distance or a larger one, and there is no meeting up to `from + period`.
    Never {
        /// When the recurrence begins.
        from: Round,
        /// Its length.
        period: Round,
    },
    /// There is no meeting within the limits. Nothing is known about later rounds.
    Unmet {
        /// The last round looked at.
        within: Round,
        /// Which limit was reached.
        limit: Limit,
    },
}

impl Outcome {
    /// The meeting time, if there is one.
    pub fn time(&self) -> Option<Round> {
        if let Self::Met { time, .. } = self { Some(*time) } else { None }
    }

    /// What this outcome says about a promised meeting time, or with none, about meeting at all.
    pub fn verdict(&self, bound: Option<Round>) -> Verdict {
        match *self {
            Self::Met { time, .. } if bound.is_none_or(|bound| time <= bound) => Verdict::Holds,
            Self::Unmet { within, .. } if bound.is_none_or(|bound| within < bound) => {
                Verdict::Unknown
            }
            _ => Verdict::Violated,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Met { time, position } => {
                write!(f, "the agents meet at time {time}, at position {position}")
            }
            Self::Never { from, period } => {
                let period = if *period == 1 { "round".into() } else { format!("{period} rounds") };
                write!(
                    f,
                    "the agents never meet: from round {from} on, their joint motion repeats every {period}"
                )
            }
            Self::Unmet { within, .. } => write!(f, "no meeting within {within} rounds"),
        }
    }
}

/// Whether an algorithm keeps its promise. The order is from good to bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It does, in every case in question.
    Holds,
    /// Neither of the others was established.
    Unknown,
    /// A case beats its bound, or provably never meets.
    Violated,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Unknown => "unknown",
            Self::Violated => "violated",
        })
    }
}
