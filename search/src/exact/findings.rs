//! What the abstract search found in some scenarios, and the upper bound that follows from it.
//!
//! The *abstract search* lets the adversary answer the algorithm's questions with no labels behind them, so its
//! executions need not be real. A *scenario* is one part of it: a pair of starts, with their sides and directions.
//!
//! Suppose that three scenarios have the worst times 700, 727 and 650, and that the algorithm claims 600 for the
//! third and 1000 for the others. The upper bound is then 727. All three are *candidates* for the slowest real
//! case, the second one first. The third is also a *suspect*: if real labels can be found for it, they violate the
//! claim. Until then it only keeps the verdict from being `holds`.

use super::product::Constraint;
use crate::execution::WorstExecution;
use crate::repeats::RepeatReliance;
use crate::upper_bound::{Open, UpperBound};
use linemeet_core::meeting::Frame;
use linemeet_core::{Assumptions, Case, Round};
use std::cmp::Reverse;

/// This many of the slowest candidates are kept, and as many suspects.
const MAX_CANDIDATES: usize = 8;

/// The slowest abstract execution of one scenario, with all that is needed to find it again. In the words of
/// abstraction refinement it is an *abstract counterexample*: some labeling may have it, or none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) execution: WorstExecution,
    /// The number of the pair of starts.
    pub(super) pair: usize,
    pub(super) frame: Frame,
    pub(super) constraint: Constraint,
    /// Whether the scenario let the agents have equal colours, because one sees too little for Lemma 4.1.
    pub(super) lacked_lemma: bool,
}

/// The worst candidates of some scenarios.
#[derive(Default)]
pub(super) struct Findings {
    /// The worst comes first.
    pub(super) slowest: Vec<Candidate>,
    /// Those that are slower than the algorithm claims for them. The worst comes first.
    pub(super) suspects: Vec<Candidate>,
    /// Whether some execution reached the limit on moves without a meeting.
    pub(super) ran_out_of_moves: bool,
    pub(super) reliance: RepeatReliance,
    pub(super) assumes: Assumptions,
    /// On the canonical line, a real case near position 0 that seems to beat its claim.
    pub(super) suspect_case: Option<Case>,
    /// On the canonical line, whether the claim for some unusual level is not known to hold.
    pub(super) has_open_claim: bool,
}

impl Findings {
    /// The findings of both sets of scenarios together.
    pub(super) fn merge(mut self, other: Self) -> Self {
        self.slowest.extend(other.slowest);
        self.suspects.extend(other.suspects);
        self.keep_worst();
        self.ran_out_of_moves |= other.ran_out_of_moves;
        self.reliance = self.reliance.join(other.reliance);
        self.assumes |= other.assumes;
        self.suspect_case = self.suspect_case.or(other.suspect_case);
        self.has_open_claim |= other.has_open_claim;
        self
    }

    /// Sorts the candidates, and drops all but the worst few.
    pub(super) fn keep_worst(&mut self) {
        for candidates in [&mut self.slowest, &mut self.suspects] {
            // Ties are broken by the scenario, so the result does not depend on how threads shared the work.
            candidates.sort_by_key(|Candidate { execution, pair, frame, .. }| {
                (Reverse(*execution), *pair, frame.facing(), Reverse(frame.gap()))
            });
            candidates.truncate(MAX_CANDIDATES);
        }
    }

    /// The largest measure of a candidate that meets, or 0.
    pub(super) fn largest_measure(&self) -> Round {
        let executions = self.slowest.iter().map(|candidate| candidate.execution);
        let meetings = executions.filter(|execution| execution.open.is_none());
        meetings.map(|execution| execution.measured).max().unwrap_or(0)
    }

    /// What is known about all cases, if these are the findings of all scenarios.
    pub(super) fn upper_bound(&self) -> UpperBound {
        let Some(worst) = self.slowest.first() else { return UpperBound::open(Open::Sampled) };
        match worst.execution.open {
            None => {
                let within_bounds = self.suspects.is_empty() && !self.has_open_claim;
                UpperBound::at(worst.execution.measured, within_bounds).assuming(self.assumes)
            }
            // Agents with equal colours tend to move in step for ever, so a higher limit would not help.
            Some(Open::Horizon | Open::Moves) if worst.lacked_lemma => {
                UpperBound::open(Open::SmallKappa)
            }
            Some(why) => UpperBound::open(why),
        }
    }
}
