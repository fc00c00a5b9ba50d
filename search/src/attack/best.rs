//! The worst real cases found so far.

use crate::shrink::Scope;
use crate::{Ceiling, Error, Peak, Result, Row};
use linemeet_core::{Algorithm, Case, Limits, Outcome, Round};

/// How bad an outcome is, from mild to bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Badness {
    Meets(Round),
    MissesLimits,
    NeverMeets,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Best {
    slowest: Option<(Badness, Case)>,
    /// A case that beats its bound.
    pub(crate) violation: Option<Case>,
}

impl Best {
    fn badness(&self) -> Option<Badness> {
        self.slowest.as_ref().map(|slowest| slowest.0)
    }

    /// Of two equally bad cases, the first is kept.
    pub(crate) fn offer(&mut self, case: Case, outcome: Outcome) {
        let badness = match outcome {
            Outcome::Met { time, .. } => Badness::Meets(time),
            Outcome::Never { .. } => Badness::NeverMeets,
            _ => Badness::MissesLimits,
        };
        if Some(badness) > self.badness() {
            self.slowest = Some((badness, case));
        }
    }

    pub(crate) fn merge(self, later: Self) -> Self {
        let slowest = if later.badness() > self.badness() { later.slowest } else { self.slowest };
        Self { slowest, violation: self.violation.or(later.violation) }
    }

    /// Whether a case without a meeting was found, so that no other can be slower.
    pub(crate) fn has_no_meeting(&self) -> bool {
        self.badness() >= Some(Badness::MissesLimits)
    }

    pub(crate) fn reaches(&self, peak: Peak) -> bool {
        self.has_no_meeting()
            || peak.open.is_none() && self.badness() >= Some(Badness::Meets(peak.time))
    }

    /// Whether more hunting could not change the answer.
    pub(crate) fn is_final(&self, ceiling: Ceiling) -> bool {
        let is_decided = ceiling.within_bounds || self.violation.is_some();
        self.has_no_meeting()
            || is_decided
                && ceiling.upper.is_ok_and(|upper| self.badness() >= Some(Badness::Meets(upper)))
    }

    pub(crate) fn confirm(
        self,
        algorithm: &dyn Algorithm,
        ceiling: Ceiling,
        scope: &Scope,
        limits: Limits,
    ) -> Result<Row> {
        let (_, slowest) = self.slowest.ok_or(Error::Interrupted)?;
        Row::confirm(algorithm, &slowest, self.violation.as_ref(), ceiling, scope, limits)
    }
}
