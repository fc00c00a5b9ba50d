//! The worst real cases found so far.

use crate::error::{Error, Result};
use crate::execution::WorstExecution;
use crate::row::Row;
use crate::space::Space;
use crate::trial::trial;
use crate::upper_bound::UpperBound;
use linemeet_core::{Algorithm, Case, Outcome, Round, Verdict};

/// How bad an outcome is, from mild to bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Badness {
    /// In the measure of the rules.
    Meets(Round),
    MissesLimits,
    NeverMeets,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Incumbent {
    slowest: Option<(Badness, Case)>,
    /// A case that beats its bound.
    pub(crate) violation: Option<Case>,
}

impl Incumbent {
    fn badness(&self) -> Option<Badness> {
        self.slowest.as_ref().map(|slowest| slowest.0)
    }

    /// Runs a case, and keeps it if it is the slowest or the first to beat its bound. One that reads
    /// a label above the space's limit is left out.
    pub(crate) fn offer(
        &mut self,
        algorithm: &dyn Algorithm,
        case: Case,
        space: &Space,
    ) -> Result<()> {
        let trial = trial(algorithm, &case, space.limits, space.all_labels.as_ref())?;
        if !trial.is_within {
            return Ok(());
        }
        let run = trial.run;
        if run.verdict == Verdict::Violated {
            self.violation.get_or_insert_with(|| case.clone());
        }
        let badness = match (run.measured, run.outcome) {
            (Some(measured), _) => Badness::Meets(measured),
            (_, Outcome::Never { .. }) => Badness::NeverMeets,
            _ => Badness::MissesLimits,
        };
        if Some(badness) > self.badness() {
            self.slowest = Some((badness, case));
        }
        Ok(())
    }

    pub(crate) fn into_slowest(self) -> Option<Case> {
        self.slowest.map(|slowest| slowest.1)
    }

    pub(crate) fn merge(self, later: Self) -> Self {
        let slowest = if later.badness() > self.badness() { later.slowest } else { self.slowest };
        Self { slowest, violation: self.violation.or(later.violation) }
    }

    /// Whether a case without a meeting was found, so that no other can be slower.
    pub(crate) fn has_no_meeting(&self) -> bool {
        self.badness() >= Some(Badness::MissesLimits)
    }

    pub(crate) fn reaches(&self, peak: WorstExecution) -> bool {
        self.has_no_meeting()
            || peak.open.is_none() && self.badness() >= Some(Badness::Meets(peak.measured))
    }

    /// Whether more hunting could not change the answer.
    pub(crate) fn is_final(&self, ceiling: UpperBound) -> bool {
        let is_decided = ceiling.within_bounds || self.violation.is_some();
        self.has_no_meeting()
            || is_decided
                && ceiling.upper.is_ok_and(|upper| self.badness() >= Some(Badness::Meets(upper)))
    }

    pub(crate) fn confirm(
        self,
        algorithm: &dyn Algorithm,
        ceiling: UpperBound,
        space: &Space,
    ) -> Result<Row> {
        let Some((_, slowest)) = self.slowest else {
            return Err(match &space.all_labels {
                Some(largest) if !space.limits.budget.is_wrapping_up() => Error::Space(format!(
                    "no case was found that reads only labels up to {largest}; raise --all-labels"
                )),
                _ => Error::Interrupted,
            });
        };
        let suspect = self.violation.as_ref();
        Row::confirm(algorithm, &slowest, suspect, ceiling, &space.scope(), space.limits)
    }
}
