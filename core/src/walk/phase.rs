//! Running one phase of an algorithm.

use crate::agent::Agent;
use crate::agent::parts::{Briefing, Cursor, Itinerary, Watcher};
use crate::world::{Stop, World};
use crate::{Algorithm, Error, Limit, Result};

/// What a phase costs against the limit on moves, so that tiny phases cannot fill the memory.
const MOVES_PER_PHASE: u64 = 16;
/// So many phases in a row that take no time mean that the algorithm is stuck.
const MAX_EMPTY_PHASES: u32 = 1000;

impl Cursor {
    /// Runs the next phase: its moves, and the cursor after it or the limit that cut it short.
    pub fn play(
        self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
    ) -> Result<(Itinerary, Result<Self, Limit>)> {
        self.play_watched(algorithm, world, briefing, None)
    }

    pub(crate) fn play_watched(
        self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        watcher: Option<&dyn Watcher>,
    ) -> Result<(Itinerary, Result<Self, Limit>)> {
        briefing.limits.budget.check()?;
        let mut agent = Agent::new(world, briefing, algorithm.knows(), self);
        agent.watcher = watcher;
        let ended = algorithm.phase(self.phase, &mut agent);
        let Agent { cursor: mut next, mut itinerary, has_read_locally, .. } = agent;
        itinerary.reads_locally = has_read_locally.get();
        next.phase += 1;
        next.moves += MOVES_PER_PHASE;
        next.empty_phases = if next.clock == self.clock { self.empty_phases + 1 } else { 0 };
        match ended {
            Err(Stop::Failed(error)) => Err(*error),
            Err(Stop::Limit(limit)) => Ok((itinerary, Err(limit))),
            Ok(()) if next.empty_phases > MAX_EMPTY_PHASES => {
                Err(stuck(algorithm, next.phase - u64::from(next.empty_phases)))
            }
            Ok(()) if next.moves > briefing.limits.moves => Ok((itinerary, Err(Limit::Moves))),
            Ok(()) => Ok((itinerary, Ok(next))),
        }
    }
}

pub(super) fn stuck(algorithm: &dyn Algorithm, phase: u64) -> Error {
    Error::Algorithm(format!(
        "{}: from phase {phase} on, no phase takes any time; make each one walk or wait",
        algorithm.name()
    ))
}
