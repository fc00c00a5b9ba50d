//! What is known about all cases of a space, and how it was found.
//!
//! A real case shows only that the maximum is *at least* its time. An [`UpperBound`] is the other half of an answer.
//! It says either "no case takes more than 727 rounds, by enumeration of answers, assuming Lemma 4.1", or why no
//! such number is known: the question is then left [`Open`].

use linemeet_core::{Assumptions, Limit, Round};
use serde::{Deserialize, Serialize};
use std::fmt;

/// How a search covered its space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// It gave the algorithm's questions every combination of answers.
    #[default]
    Answers,
    /// It ran the script on unknown labels and ports, and asked a SAT solver.
    Symbolic,
    /// It enumerated the plans that the agents can follow.
    Plans,
    /// It ran every instance.
    Exhaust,
    /// It tried some cases.
    Sampling,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Answers => "enumeration of answers",
            Self::Symbolic => "symbolic search",
            Self::Plans => "enumeration of plans",
            Self::Exhaust => "enumeration of instances",
            Self::Sampling => "sampling",
        })
    }
}

/// Why the maximum is left open: the reason that no upper bound was established.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Open {
    /// Only some cases were tried.
    Sampled,
    /// The algorithm reads more of the labels or ports than exact search can enumerate.
    ReadsLabels,
    /// With this kappa the two colours may be equal, and then a meeting is not certain.
    SmallKappa,
    /// The early agent may never visit the other's start, so the time grows with the delay.
    SleeperUnreached,
    /// The algorithm's branches do not merge, and became too many.
    TooManyBranches,
    /// Some case had not met at the horizon.
    Horizon,
    /// Some case had not met at the limit on moves.
    Moves,
    /// The run was stopped.
    Interrupted,
    /// The late agent is absent until it wakes, and no delay is the last that matters.
    SleeperAbsent,
    /// The delays that have not met are too scattered to be held.
    TooManyDelays,
    /// The formula of symbolic search is too large for the limits.
    TooLarge,
    /// The script does something that symbolic search does not model. [`Row::detail`](crate::Row::detail) says what.
    NotModelled,
}

impl Open {
    /// Whether the reason is that only a few of the delays could be swept.
    pub(crate) fn is_about_delays(self) -> bool {
        matches!(self, Self::SleeperUnreached | Self::SleeperAbsent | Self::TooManyDelays)
    }
}

impl From<Limit> for Open {
    fn from(limit: Limit) -> Self {
        if limit == Limit::Moves { Self::Moves } else { Self::Horizon }
    }
}

impl fmt::Display for Open {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sampled => "only some cases were tried",
            Self::ReadsLabels => "the algorithm reads raw labels or ports, so only some cases were tried",
            Self::SmallKappa => "kappa is too small for the paper's proof that the two colours differ",
            Self::SleeperUnreached => "the early agent may never visit the other's start, so the time grows with the delay",
            Self::TooManyBranches => "the algorithm's branches do not merge, and became too many",
            Self::Horizon => "some case may not meet by the horizon",
            Self::Moves => "some case may not meet within the limit on moves",
            Self::Interrupted => "the run was stopped",
            Self::SleeperAbsent => "the late agent is absent until it wakes, so no delay is the last that matters; give --delay A..B",
            Self::TooLarge => "the formula is too large for the limits",
            Self::NotModelled => "the script does something that exact search does not model",
            Self::TooManyDelays => "the delays that have not met are too scattered to be held; give a smaller range with --delay",
        })
    }
}

/// An upper bound on all cases of a space, or why there is none.
///
/// Two are equal if they say the same, on whatever grounds.
#[derive(Clone, Copy, Debug, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UpperBound {
    /// A time, or other measure, within which they all meet, or why none is known.
    pub upper: Result<Round, Open>,
    /// Whether each case is known to meet within the bound that the algorithm claims for it. That does not follow from
    /// `upper`, since the claim may be lower for some cases than for others.
    pub within_bounds: bool,
    /// How that was found.
    #[serde(default)]
    pub method: Method,
    /// What it rests on.
    #[serde(default)]
    pub assumes: Assumptions,
}

impl PartialEq for UpperBound {
    fn eq(&self, other: &Self) -> bool {
        (self.upper, self.within_bounds) == (other.upper, other.within_bounds)
    }
}

impl UpperBound {
    /// All cases meet within `upper` rounds.
    pub fn at(upper: Round, within_bounds: bool) -> Self {
        Self {
            upper: Ok(upper),
            within_bounds,
            method: Method::Answers,
            assumes: Assumptions::NONE,
        }
    }

    /// No upper bound is known, for the reason `why`.
    pub fn open(why: Open) -> Self {
        Self {
            upper: Err(why),
            within_bounds: false,
            method: Method::Sampling,
            assumes: Assumptions::NONE,
        }
    }

    /// The same, found by `method`.
    pub fn by(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The same, resting also on `assumptions`.
    pub fn assuming(self, assumptions: impl Into<Assumptions>) -> Self {
        Self { assumes: self.assumes | assumptions.into(), ..self }
    }
}

/// Another name for [`UpperBound`].
pub type Ceiling = UpperBound;
