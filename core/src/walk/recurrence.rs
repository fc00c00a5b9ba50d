//! Walks that repeat for ever, and the check that they do.

use super::{Briefing, Cursor, Itinerary};
use crate::{Algorithm, Error, MAX_ROUNDS, Offset, Result, Round, World};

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
    /// The agent after the first period.
    pub(super) after: Cursor,
}

impl Recurrence {
    /// Runs every phase that begins before round `until`, as far as the limit on moves allows, and checks
    /// that it makes the same moves. What happens by then does not rest on the algorithm's word.
    pub fn check_until(
        &self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        until: Round,
    ) -> Result<()> {
        let expected = self.moves_of(algorithm, world, briefing, 0)?;
        let needed = (until.saturating_sub(self.from) / self.period).max(0).unsigned_abs();
        let affordable = briefing.limits.moves / (1 + expected.len() as u64);
        self.compare(algorithm, world, briefing, &expected, 1..needed.min(affordable))
    }

    /// Checks that the phases `skips` after the second period make the `expected` moves.
    pub(super) fn compare(
        &self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        expected: &Itinerary,
        skips: impl Iterator<Item = u64>,
    ) -> Result<()> {
        for skip in skips {
            if !self.moves_of(algorithm, world, briefing, skip)?.same_moves(expected) {
                let (name, from) = (algorithm.name(), algorithm.repeats_from().unwrap_or_default());
                let phase = self.after.phase + skip;
                return Err(Error::Algorithm(format!(
                    "{name}: repeats_from = {from} is false, as phase {phase} moves differently; raise it or remove it"
                )));
            }
        }
        Ok(())
    }

    /// A later phase, run as if it came next, with no limit used up.
    fn moves_of(
        &self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        skip: u64,
    ) -> Result<Itinerary> {
        let (mut cursor, mut briefing) = (self.after, *briefing);
        (cursor.phase, cursor.clock, cursor.moves) = (cursor.phase + skip, 0, 0);
        briefing.limits.horizon = MAX_ROUNDS;
        Ok(cursor.play(algorithm, world, &briefing)?.0)
    }
}
