//! Running one phase of an algorithm.

use super::{Itinerary, Recurrence, Segment, Step};
use crate::{
    Agent, Algorithm, Distance, Error, Kappa, Limit, Limits, Offset, Result, Round, Stop, World,
};

/// What a phase costs against [`Limits::moves`], so that tiny phases cannot fill the memory.
const MOVES_PER_PHASE: u64 = 16;
/// So many phases in a row that take no time mean that the algorithm is stuck.
const MAX_EMPTY_PHASES: u32 = 1000;

/// What holds for both agents throughout a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Briefing {
    /// D. Only an algorithm that knows the distance is told.
    pub distance: Distance,
    /// kappa.
    pub kappa: Kappa,
    /// How far to follow a walk.
    pub limits: Limits,
}

impl Briefing {
    /// Puts the three together.
    pub fn new(distance: Distance, kappa: Kappa, limits: Limits) -> Self {
        Self { distance, kappa, limits }
    }
}

/// All that an agent carries from one phase to the next. The default is the agent that just woke.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cursor {
    /// The phase to run next.
    pub phase: u64,
    /// Rounds since it woke.
    pub clock: Round,
    /// Where it is.
    pub offset: Offset,
    /// The least offset reached.
    pub back: Offset,
    /// The largest offset reached.
    pub front: Offset,
    /// What it has used of [`Limits::moves`].
    pub moves: u64,
    empty_phases: u32,
}

impl Cursor {
    pub(crate) fn advance(&mut self, step: Step) {
        self.clock += step.rounds;
        self.offset += step.displacement();
        self.back = self.back.min(self.offset);
        self.front = self.front.max(self.offset);
    }

    /// Runs the next phase: its moves, and the cursor after it or the limit that cut it short.
    pub fn play(
        self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
    ) -> Result<(Itinerary, Result<Self, Limit>)> {
        let mut agent = Agent::new(world, briefing, algorithm.knows(), self);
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

    /// Runs the next phase and turns it into legs. A phase that repeats in place becomes one segment
    /// that lasts to the horizon.
    pub fn segment(
        self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
    ) -> Result<Played> {
        let (itinerary, next) = self.play(algorithm, world, briefing)?;
        let mut recurrence = None;
        if let Ok(after) = next
            && let Some(first) = algorithm.repeats_from().filter(|&first| first <= self.phase)
        {
            let (period, drift) = (after.clock - self.clock, after.offset - self.offset);
            if period == 0 {
                return Err(stuck(algorithm, self.phase));
            }
            let found = Recurrence { from: self.clock, period, drift, after };
            // A drifting phase is run anew each time, so then each is compared with the next only.
            let probes = if first == self.phase { &PROBES[..] } else { &PROBES[..1] };
            found.compare(algorithm, world, briefing, &itinerary, probes.iter().copied())?;
            recurrence = (drift == 0 || !itinerary.reads_locally).then_some(found);
            if drift == 0 && itinerary.steps().nth(briefing.limits.moves as usize).is_none() {
                let steps: Vec<Step> = itinerary.steps().collect();
                let segment =
                    Segment::endless(self, world.extent(), &steps, briefing.limits.horizon);
                return Ok(Played { segment, next: Err(Limit::Horizon), recurrence });
            }
        }
        let segment = Segment::new(self, world.extent(), itinerary.stretches());
        Ok(Played { segment, next, recurrence })
    }
}

/// How far beyond a repeating phase's successor the declaration is tested on every walk.
const PROBES: [u64; 4] = [0, 1, 61, 1_000_000_007];

fn stuck(algorithm: &dyn Algorithm, phase: u64) -> Error {
    Error::Algorithm(format!(
        "{}: from phase {phase} on, no phase takes any time; make each one walk or wait",
        algorithm.name()
    ))
}

/// One phase, as legs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Played {
    /// Where the agent is during it.
    pub segment: Segment,
    /// The cursor for the next phase, or the limit at which the walk ends.
    pub next: Result<Cursor, Limit>,
    /// Present if the walk repeats this phase for ever.
    pub recurrence: Option<Recurrence>,
}
