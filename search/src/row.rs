//! What an adversary established at one distance.

use crate::error::Result;
use crate::shrink::{Scope, shrink};
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{
    Algorithm, Assumptions, Case, Claim, Distance, Limits, Outcome, ReplayedBy, Round, Rules,
    Verdict, replay,
};
use serde::{Deserialize, Serialize};

/// The result at one distance. The true maximum is at least `worst`, and at most `upper`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// D.
    pub distance: Distance,
    /// The witness's meeting time, or what else the rules measure; `None` if it does not meet.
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
    /// Shrinks and replays what an adversary found: its `slowest` case, and one that it takes to beat its
    /// bound. Every number of the row but `upper` comes from that replay.
    pub fn confirm(
        algorithm: &dyn Algorithm,
        slowest: &Case,
        suspect: Option<&Case>,
        ceiling: UpperBound,
        scope: &Scope,
        limits: Limits,
    ) -> Result<Self> {
        let mut witness = shrink(algorithm, slowest, scope, limits)?;
        let replayed = replay(algorithm, &witness, limits)?;
        let worst = replayed.measured;
        let upper = ceiling.upper.ok();
        witness.record(replayed.outcome);
        if let Some(upper) = upper.filter(|&upper| worst.is_none_or(|worst| worst > upper)) {
            let message =
                format!("no case should measure over {upper}, yet in one {}", replayed.outcome);
            return Err(linemeet_core::Error::Disagreement(message).into());
        }
        let mut assumes = ceiling.assumes | replayed.assumes;
        let mut violation = None;
        if let Some(suspect) = suspect.filter(|_| replayed.verdict != Verdict::Violated) {
            let mut suspect = shrink(algorithm, suspect, scope, limits)?;
            let replayed = replay(algorithm, &suspect, limits)?;
            if replayed.verdict == Verdict::Violated {
                suspect.record(replayed.outcome);
                assumes |= replayed.assumes;
                violation = Some(suspect);
            }
        }
        let mut setting = witness.setting()?;
        setting.rules = setting.rules.with_delays(scope.delays()?);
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
            detail: None,
            outcome: replayed.outcome,
            replayed_by: replayed.replayed_by,
            witness,
            violation,
            claimed_under: Claim::of(algorithm, &setting)?.withheld,
            method: ceiling.method,
            assumes,
        })
    }
}
