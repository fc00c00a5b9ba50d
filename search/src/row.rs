//! What a search established at one distance: one row of the table that the commands print.
//!
//! | `worst` | `upper` | the maximum is |
//! |---|---|---|
//! | 727 | 727 | exactly 727 |
//! | 700 | 727 | bracketed: from 700 to 727 |
//! | 700 | none | sampled: at least 700, and `open` says why no more is known |
//! | none | none | not finite within the limits, as the witness does not meet |

use crate::error::Result;
use crate::shrink::{Scope, shrink};
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{
    Algorithm, Assumptions, Case, Claim, Distance, Limits, Outcome, Replay, ReplayedBy, Round,
    Rules, Verdict, replay,
};
use serde::{Deserialize, Serialize};

/// The result at one distance. The true maximum is at least `worst`, and at most `upper`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The distance D between the starts.
    pub distance: Distance,
    /// The witness's meeting time, or what else the rules measure; `None` if it does not meet.
    pub worst: Option<Round>,
    /// No case of the searched space takes longer; `None` where that is not established.
    pub upper: Option<Round>,
    /// Whether `worst` and `upper` are the same number.
    pub exact: bool,
    /// What the algorithm claims for the witness.
    pub bound: Option<Round>,
    /// Whether the algorithm keeps its claimed bound, in the whole searched space.
    pub verdict: Verdict,
    /// Why there is no `upper`.
    pub open: Option<Open>,
    /// More about that, such as the script's line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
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
    /// The rules under which the algorithm claims a bound, if that is not applied because of them.
    #[serde(default)]
    pub claimed_under: Option<Rules>,
}

impl Row {
    /// Shrinks and replays what a search found: its `slowest` case, and a `suspect` that it takes to beat its claimed
    /// bound. Every number of the row but `upper` comes from that replay, so no engine is taken at its word.
    pub fn confirm(
        algorithm: &dyn Algorithm,
        slowest: &Case,
        suspect: Option<&Case>,
        bound: UpperBound,
        scope: &Scope,
        limits: Limits,
    ) -> Result<Self> {
        let shrink_and_replay = |case| -> Result<(Case, Replay)> {
            let mut case = shrink(algorithm, case, scope, limits)?;
            let replayed = replay(algorithm, &case, limits)?;
            case.record(replayed.outcome);
            Ok((case, replayed))
        };

        let (witness, replayed) = shrink_and_replay(slowest)?;
        let worst = replayed.measured;
        let upper = bound.upper.ok();
        // A real case above the upper bound means that an engine is wrong. That must never pass for a result.
        if let Some(upper) = upper
            && worst.is_none_or(|worst| worst > upper)
        {
            let message =
                format!("no case should measure over {upper}, yet in one {}", replayed.outcome);
            return Err(linemeet_core::Error::Disagreement(message).into());
        }

        let mut assumes = bound.assumes | replayed.assumes;
        let mut violation = None;
        // If the witness beats its bound itself, no second case is needed to show that.
        if let Some(suspect) = suspect
            && replayed.verdict != Verdict::Violated
        {
            let (suspect, its_replay) = shrink_and_replay(suspect)?;
            if its_replay.verdict == Verdict::Violated {
                assumes |= its_replay.assumes;
                violation = Some(suspect);
            }
        }
        let verdict = match replayed.verdict {
            _ if violation.is_some() => Verdict::Violated,
            // That one case keeps its bound says nothing about the others.
            Verdict::Holds if !bound.within_bounds => Verdict::Unknown,
            verdict => verdict,
        };

        // Whether the algorithm's claim applies depends on all delays of the space, and not on the witness's alone.
        let mut setting = witness.setting()?;
        setting.rules = setting.rules.with_delays(scope.delays()?);
        Ok(Self {
            distance: witness.distance()?,
            worst,
            upper,
            exact: worst.is_some() && worst == upper,
            bound: replayed.bound,
            verdict,
            open: bound.upper.err(),
            detail: None,
            outcome: replayed.outcome,
            replayed_by: replayed.replayed_by,
            witness,
            violation,
            claimed_under: Claim::of(algorithm, &setting)?.withheld,
            method: bound.method,
            assumes,
        })
    }
}
