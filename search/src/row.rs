//! What an adversary established at one distance.

use crate::Result;
use crate::shrink::{Scope, shrink};
use linemeet_core::{
    Algorithm, Assumptions, Case, Distance, Limit, Limits, Outcome, ReplayedBy, Round, Verdict,
    replay,
};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The result at one distance. The true maximum is at least `worst`, and at most `upper`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// D.
    pub distance: Distance,
    /// The witness's meeting time; `None` if it does not meet.
    pub worst: Option<Round>,
    /// No case of the searched space takes longer; `None` where that is not established.
    pub upper: Option<Round>,
    /// Whether `worst` and `upper` are the same number.
    pub exact: bool,
    /// What the algorithm claims for the witness.
    pub bound: Option<Round>,
    /// For the whole searched space.
    pub verdict: Verdict,
    /// Why there is no `upper`.
    pub open: Option<Open>,
    /// How the witness ends.
    pub outcome: Outcome,
    /// How that was confirmed.
    pub replayed_by: ReplayedBy,
    /// A case that attains `worst`.
    pub witness: Case,
    /// A case that beats its bound, where the witness is slower but does not.
    pub violation: Option<Case>,
    /// How the space was covered.
    #[serde(default)]
    pub method: Method,
    /// What the row rests on.
    #[serde(default)]
    pub assumes: Assumptions,
}

/// How an adversary covered its space.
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

/// Why no upper bound was established.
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
        })
    }
}

/// What is known about all cases of a space. Two are equal if they say the same, on whatever grounds.
#[derive(Clone, Copy, Debug, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ceiling {
    /// A time within which they all meet, or why none is known.
    pub upper: Result<Round, Open>,
    /// Whether each is known to meet within the bound claimed for it.
    pub within_bounds: bool,
    /// How that was found.
    #[serde(default)]
    pub method: Method,
    /// What it rests on.
    #[serde(default)]
    pub assumes: Assumptions,
}

impl PartialEq for Ceiling {
    fn eq(&self, other: &Self) -> bool {
        (self.upper, self.within_bounds) == (other.upper, other.within_bounds)
    }
}

impl Ceiling {
    /// All cases meet within `upper` rounds.
    pub fn at(upper: Round, within_bounds: bool) -> Self {
        Self {
            upper: Ok(upper),
            within_bounds,
            method: Method::Answers,
            assumes: Assumptions::NONE,
        }
    }

    /// Nothing is known.
    pub fn open(why: Open) -> Self {
        Self { upper: Err(why), method: Method::Sampling, ..Self::at(0, false) }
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

impl Row {
    /// Shrinks and replays what an adversary found: its `slowest` case, and one that it takes to beat its
    /// bound. Every number of the row but `upper` comes from that replay.
    pub fn confirm(
        algorithm: &dyn Algorithm,
        slowest: &Case,
        suspect: Option<&Case>,
        ceiling: Ceiling,
        scope: &Scope,
        limits: Limits,
    ) -> Result<Self> {
        let mut witness = shrink(algorithm, slowest, scope, limits)?;
        let replayed = replay(algorithm, &witness, limits)?;
        let (worst, upper) = (replayed.outcome.time(), ceiling.upper.ok());
        witness.record(replayed.outcome);
        if let Some(upper) = upper.filter(|&upper| worst.is_none_or(|worst| worst > upper)) {
            let message =
                format!("no case should take over {upper} rounds, yet in one {}", replayed.outcome);
            return Err(linemeet_core::Error::Disagreement(message).into());
        }
        let mut violation = None;
        if let Some(suspect) = suspect.filter(|_| replayed.verdict != Verdict::Violated) {
            let mut suspect = shrink(algorithm, suspect, scope, limits)?;
            let replayed = replay(algorithm, &suspect, limits)?;
            suspect.record(replayed.outcome);
            violation = (replayed.verdict == Verdict::Violated).then_some(suspect);
        }
        let verdict = match replayed.verdict {
            _ if violation.is_some() => Verdict::Violated,
            Verdict::Holds if !ceiling.within_bounds => Verdict::Unknown,
            verdict => verdict,
        };
        Ok(Self {
            distance: witness.distance()?,
            worst,
            upper,
            exact: worst.is_some() && worst == upper,
            bound: replayed.bound,
            verdict,
            open: ceiling.upper.err(),
            outcome: replayed.outcome,
            replayed_by: replayed.replayed_by,
            witness,
            violation,
            method: ceiling.method,
            assumes: ceiling.assumes | replayed.assumes,
        })
    }
}
