//! Walks that repeat for ever, and the check that they do.

use crate::agent::parts::{Briefing, Cursor, Itinerary};
use crate::world::World;
use crate::{Algorithm, Assumption, Assumptions, Error, MAX_ROUNDS, Offset, Result, Round};

/// So many phases of a drifting walk are run ahead, to see whether one looks where it is.
const PHASES_AHEAD: u64 = 1000;

/// From round `from` of its own clock on, an agent is `drift` further forward every `period` rounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recurrence {
    /// When the first period begins.
    pub from: Round,
    /// Its length.
    pub period: Round,
    /// Its displacement.
    pub drift: Offset,
    /// Whether that is established for all time: the agent waits or loops for ever, or
    /// [`Algorithm::repeats_surely`]. If not, it is the algorithm's word, which [`Self::check`] tests.
    pub is_certain: bool,
    /// The agent after the first period.
    pub(super) after: Cursor,
}

/// A later phase, run as if it came next, with no limit used up.
pub(super) struct Later {
    phase: u64,
    pub(super) itinerary: Itinerary,
    pub(super) keeps_memory: bool,
    /// What it cost, against the limit on moves.
    moves: u64,
}

impl Later {
    /// Checks that it is a repeat of the phase that made the `expected` moves.
    pub(super) fn compare(&self, algorithm: &dyn Algorithm, expected: &Itinerary) -> Result<()> {
        let difference = match (self.itinerary.same_moves(expected), self.keeps_memory) {
            (true, true) => return Ok(()),
            (true, false) => "changes agent.memory",
            (false, _) => "moves differently",
        };
        Err(Error::Algorithm(format!(
            "{}: repeats_from = {} is false, as phase {} {difference}; raise it or remove it",
            algorithm.name(),
            algorithm.repeats_from().unwrap_or_default(),
            self.phase
        )))
    }
}

impl Recurrence {
    /// Runs every phase that begins before round `until`, as far as the limit on moves allows, and checks
    /// that it makes the same moves. If some were not run, the walk up to then rests on `repeats_from`.
    pub fn check(
        &self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        until: Round,
    ) -> Result<Assumptions> {
        if self.is_certain {
            return Ok(Assumptions::NONE);
        }
        let expected = self.later(algorithm, world, briefing, 0)?.itinerary;
        let needed = (until.saturating_sub(self.from) / self.period).max(0).unsigned_abs();
        let affordable = briefing.limits.moves / (1 + expected.len() as u64);
        for skip in 1..needed.min(affordable) {
            self.later(algorithm, world, briefing, skip)?.compare(algorithm, &expected)?;
        }
        let has_run_all = needed <= affordable.max(1);
        Ok(if has_run_all { Assumptions::NONE } else { Assumption::RepeatsFrom.into() })
    }

    /// [`Self::check`], without what is assumed.
    pub fn check_until(
        &self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        until: Round,
    ) -> Result<()> {
        self.check(algorithm, world, briefing, until).map(drop)
    }

    /// Whether the algorithm is seen to look where it is, further on.
    pub(super) fn will_look(
        &self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
    ) -> Result<bool> {
        if self.is_certain {
            return Ok(false);
        }
        let mut moves = 0;
        for skip in 1..PHASES_AHEAD {
            let later = self.later(algorithm, world, briefing, skip)?;
            moves += later.moves;
            if later.itinerary.reads_locally || moves > briefing.limits.moves {
                return Ok(later.itinerary.reads_locally);
            }
        }
        Ok(false)
    }

    /// The phase `skip` after the second period.
    pub(super) fn later(
        &self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        skip: u64,
    ) -> Result<Later> {
        let phase = self.after.phase + skip;
        let cursor = Cursor { phase, clock: 0, moves: 0, ..self.after };
        let mut briefing = *briefing;
        briefing.limits.horizon = MAX_ROUNDS;
        let (itinerary, next) = cursor.play(algorithm, world, &briefing)?;
        Ok(Later {
            phase,
            itinerary,
            keeps_memory: next.ok().is_none_or(|next| next.memory == cursor.memory),
            moves: next.map_or(briefing.limits.moves, |next| next.moves),
        })
    }
}
