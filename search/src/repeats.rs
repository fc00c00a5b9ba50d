//! How far an answer relies on an algorithm's word that its phases repeat.
//!
//! An algorithm may declare `repeats_from = 3`: every phase from the third on makes the same moves. The engines
//! then run that phase once and treat it as an endless loop. The declaration may be false. So if the last meeting
//! is in round 500, the phases up to round 500 are afterwards run for real and compared. Whatever is not
//! compared in this way is listed as an assumption of the answer.

use linemeet_core::walk::Recurrence;
use linemeet_core::{Assumption, Assumptions, Round};

/// The part of the repeating phases on which an answer depends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RepeatReliance {
    /// The phases up to this round are to be run and compared.
    pub(crate) until: Round,
    /// Whether the answer also covers delays far beyond that round, by taking the walk to be periodic.
    pub(crate) goes_beyond: bool,
}

impl RepeatReliance {
    /// What two answers rely on together.
    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            until: self.until.max(other.until),
            goes_beyond: self.goes_beyond || other.goes_beyond,
        }
    }

    /// Has `check_until` run and compare one walk's phases up to a round, and returns what remains assumed.
    pub(crate) fn check<E>(
        self,
        recurrence: Option<Recurrence>,
        check_until: impl FnOnce(Round) -> Result<Assumptions, E>,
    ) -> Result<Assumptions, E> {
        let mut assumes = check_until(self.until)?;
        let is_only_declared = recurrence.is_some_and(|recurrence| !recurrence.is_certain);
        if self.goes_beyond && is_only_declared {
            assumes.insert(Assumption::RepeatsFrom);
        }
        Ok(assumes)
    }
}
