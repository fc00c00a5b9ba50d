//! The *incumbent*, as in branch and bound: the worst real case that a search has found so far.
//!
//! Suppose that an engine shows that no case takes more than 727 rounds, and offers cases that take 700, 727 and
//! 650. The incumbent is then the second. It reaches the upper bound, so the search is over and its answer is exact.
//!
//! No engine is taken at its word: each case that is offered is run here. Beside the slowest case, the first one
//! that beats the algorithm's claimed bound is kept. The two can differ, as the claim depends on labels and delay.

use crate::context::Context;
use crate::error::{Error, Result};
use crate::execution::WorstExecution;
use crate::row::Row;
use crate::space::Space;
use crate::trial::trial;
use crate::upper_bound::UpperBound;
use linemeet_core::{Algorithm, Case, Outcome, Round, Verdict};

/// How bad an outcome is for the agents, from mild to bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Badness {
    /// With the meeting time, or what else the rules measure.
    Meets(Round),
    NoMeetingWithinLimits,
    NeverMeets,
}

/// The worst real cases found so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Incumbent {
    slowest: Option<(Badness, Case)>,
    /// The first case that beat its claimed bound.
    pub(crate) violation: Option<Case>,
}

impl Incumbent {
    /// That of the slowest case. `None`, for no case yet, compares as milder than any.
    fn badness(&self) -> Option<Badness> {
        self.slowest.as_ref().map(|(badness, _)| *badness)
    }

    /// Runs a case, and keeps it if it is the slowest so far or the first to beat its bound.
    pub(crate) fn offer(
        &mut self,
        algorithm: &dyn Algorithm,
        case: Case,
        space: &Space,
    ) -> Result<()> {
        let trial = trial(algorithm, &case, space.limits, space.all_labels.as_ref())?;
        if trial.read_too_large_label {
            // The case is not in the space.
            return Ok(());
        }
        let run = trial.run;
        if run.verdict == Verdict::Violated && self.violation.is_none() {
            self.violation = Some(case.clone());
        }
        let badness = match (run.measured, run.outcome) {
            (Some(measured), _) => Badness::Meets(measured),
            (None, Outcome::Never { .. }) => Badness::NeverMeets,
            (None, _) => Badness::NoMeetingWithinLimits,
        };
        if Some(badness) > self.badness() {
            self.slowest = Some((badness, case));
        }
        Ok(())
    }

    pub(crate) fn into_slowest(self) -> Option<Case> {
        self.slowest.map(|(_, case)| case)
    }

    /// The incumbent of two searches together. Ties go to the earlier one.
    pub(crate) fn merge(self, later: Self) -> Self {
        let slowest = if later.badness() > self.badness() { later.slowest } else { self.slowest };
        Self { slowest, violation: self.violation.or(later.violation) }
    }

    /// Whether a case without a meeting was found, so that no other can be slower.
    pub(crate) fn has_no_meeting(&self) -> bool {
        self.badness() >= Some(Badness::NoMeetingWithinLimits)
    }

    fn measures_at_least(&self, measured: Round) -> bool {
        self.badness() >= Some(Badness::Meets(measured))
    }

    /// Whether the slowest real case is as bad as `execution`.
    pub(crate) fn reaches(&self, execution: WorstExecution) -> bool {
        match execution.open {
            None => self.measures_at_least(execution.measured),
            Some(_) => self.has_no_meeting(),
        }
    }

    /// Whether further cases could change neither the worst time nor the verdict.
    pub(crate) fn is_final(&self, bound: UpperBound) -> bool {
        let knows_verdict = bound.within_bounds || self.violation.is_some();
        let knows_maximum = bound.upper.is_ok_and(|upper| self.measures_at_least(upper));
        self.has_no_meeting() || (knows_verdict && knows_maximum)
    }

    /// Shrinks and replays the cases, and makes the answer from them and the upper bound.
    pub(crate) fn confirm(
        self,
        algorithm: &dyn Algorithm,
        bound: UpperBound,
        space: &Space,
        context: Context<'_>,
    ) -> Result<Row> {
        let Some((_, slowest)) = self.slowest else {
            // A search that runs to its end finds some case, unless the limit on labels rules them all out.
            return Err(match &space.all_labels {
                Some(largest) if !space.limits.budget.is_wrapping_up() => Error::Space(format!(
                    "no case was found that reads only labels up to {largest}; raise --all-labels"
                )),
                _ => Error::Interrupted,
            });
        };
        let suspect = self.violation.as_ref();
        context.timed(
            format_args!("D = {}: shrinking and replaying the witness", space.distance),
            || Row::confirm(algorithm, &slowest, suspect, bound, &space.scope(), space.limits),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::Graph;

    /// An incumbent whose case can be told by its delay.
    fn incumbent(badness: Badness, delay: Round) -> Incumbent {
        let mut case = Case::new("any", Graph::default(), [0, 1]);
        case.delay = delay;
        Incumbent { slowest: Some((badness, case)), violation: None }
    }

    #[test]
    fn a_search_ends_when_both_the_maximum_and_the_verdict_are_known() {
        let found = incumbent(Badness::Meets(727), 0);
        assert!(found.is_final(UpperBound::at(727, true)));
        assert!(!found.is_final(UpperBound::at(728, true)));
        assert!(!found.is_final(UpperBound::at(727, false)));
        assert!(incumbent(Badness::NeverMeets, 0).is_final(UpperBound::at(728, false)));
    }

    #[test]
    fn a_tie_goes_to_the_earlier_case() {
        let merged = incumbent(Badness::Meets(5), 1).merge(incumbent(Badness::Meets(5), 2));
        assert_eq!(merged.into_slowest().map(|case| case.delay), Some(1));
    }
}
