//! What `run`, `replay` and `trace` all say of an execution.

use crate::error::{Error, ErrorKind, Status};
use linemeet_core::{Assumptions, Outcome, Position, Replay, ReplayedBy, Round, Rules, Verdict};
use linemeet_figures::words;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// How one execution ends. The referee has confirmed it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExecutionSummary {
    /// The round of the meeting, counted from the first wake-up; `None` without a meeting.
    pub time: Option<Round>,
    /// The node of the meeting.
    pub position: Option<Position>,
    /// Whether the algorithm keeps its bound in this case.
    pub verdict: Verdict,
    /// What the algorithm claims for this case.
    pub bound: Option<Round>,
    /// A meeting, a proof that there is none, or the limit that was reached.
    pub outcome: Outcome,
    /// How the outcome was confirmed.
    pub replayed_by: ReplayedBy,
    /// The meeting in the measure of the rules, which by default is its time.
    pub measured: Option<Round>,
    /// The rules under which the algorithm claims a bound, if that is not applied because of them.
    pub claimed_under: Option<Rules>,
    /// What the outcome rests on.
    pub assumes: Assumptions,
}

impl ExecutionSummary {
    pub(super) fn of(replay: &Replay) -> Self {
        let position = match replay.outcome {
            Outcome::Met { position, .. } => Some(position),
            _ => None,
        };
        Self {
            time: replay.outcome.time(),
            position,
            verdict: replay.verdict,
            bound: replay.bound,
            outcome: replay.outcome,
            replayed_by: replay.replayed_by,
            measured: replay.measured,
            claimed_under: replay.claimed_under,
            assumes: replay.assumes,
        }
    }

    /// What other `rules` than the paper's add to a row of the table.
    pub(super) fn remarks(&self, rules: Rules) -> Vec<String> {
        let mut remarks = Vec::new();
        let unit = words::measure(rules);
        if let Some(measured) = self.measured.filter(|_| unit != words::measure(Rules::default())) {
            remarks.push(format!("in {unit}, the meeting takes {measured}"));
        }
        remarks.extend(self.claimed_under.map(words::not_applied));
        remarks
    }
}

/// A case file that gave no execution. One such file does not hide the results of the others.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailedCase {
    /// The file.
    pub file: String,
    /// The rows of `replay` have this key, and here it is false.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) ok: Option<bool>,
    /// Why.
    pub error: String,
    #[serde(skip)]
    pub(super) kind: ErrorKind,
}

impl FailedCase {
    pub(super) fn new(file: &Path, error: &Error) -> Self {
        let file = file.display().to_string();
        Self { file, ok: None, error: error.to_string(), kind: error.kind() }
    }

    pub(super) fn status(&self) -> Status {
        self.kind.into()
    }
}
