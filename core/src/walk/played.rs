//! One phase as legs, and whether the walk repeats from there on.

use super::phase::stuck;
use super::recurrence::Recurrence;
use super::segment::Segment;
use crate::agent::parts::{Briefing, Cursor, Endless, Itinerary};
use crate::world::{Step, World};
use crate::{Algorithm, Limit, Result};

/// How far beyond a repeating phase's successor the declaration is tested on every walk.
const PROBES: [u64; 4] = [0, 1, 61, 1_000_000_007];
/// A repeating phase with more steps than this, its loops written out, is run anew each time.
const MAX_PERIOD_STEPS: u64 = 4_000_000;

/// One phase, as legs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Played {
    /// Where the agent is during it.
    pub segment: Segment,
    /// The cursor for the next phase, or the limit at which the walk ends.
    pub next: Result<Cursor, Limit>,
    /// Present if the walk repeats this phase for ever, or a wait or a loop at its end.
    pub recurrence: Option<Recurrence>,
}

impl Cursor {
    /// Runs the next phase and turns it into legs. A phase that repeats in place becomes one segment
    /// that lasts to the horizon.
    pub fn segment(
        self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
    ) -> Result<Played> {
        let limits = &briefing.limits;
        let (itinerary, next) = self.play(algorithm, world, briefing)?;
        let recurrence = match next {
            Ok(after) => self.recurrence(algorithm, world, briefing, &itinerary, after)?,
            Err(_) => itinerary.endless.map(|Endless { from, period }| Recurrence {
                from,
                period,
                drift: 0,
                is_certain: true,
                after: self,
            }),
        };
        let repeats_in_place = next.is_ok() && recurrence.is_some_and(|found| found.drift == 0);
        let (mut segment, next) = if repeats_in_place
            && itinerary.written_len() <= limits.moves.min(MAX_PERIOD_STEPS)
        {
            let steps: Vec<Step> = itinerary.steps().collect();
            (Segment::endless(self, world.extent(), &steps, limits.horizon), Err(Limit::Horizon))
        } else {
            (Segment::new(self, world.extent(), itinerary.stretches(), limits.thresholds), next)
        };
        segment.tail = itinerary.endless;
        segment.memory = itinerary.memory;
        Ok(Played { segment, next, recurrence })
    }

    /// How the walk repeats the phase from `self` to `after`, if it is declared to and nothing that
    /// the algorithm can tell has changed.
    fn recurrence(
        self,
        algorithm: &dyn Algorithm,
        world: &mut dyn World,
        briefing: &Briefing,
        itinerary: &Itinerary,
        after: Self,
    ) -> Result<Option<Recurrence>> {
        let Some(first) = algorithm.repeats_from() else { return Ok(None) };
        if self.phase < first || after.memory != self.memory {
            return Ok(None);
        }
        let period = after.clock - self.clock;
        if period == 0 {
            return Err(stuck(algorithm, self.phase));
        }
        let drift = after.offset - self.offset;
        let is_certain = algorithm.repeats_surely();
        let may_look_later = !is_certain && algorithm.looks_around();
        let mut looks = itinerary.reads_locally || may_look_later;
        let found = Recurrence { from: self.clock, period, drift, is_certain, after };
        // Even a certain phase is compared with the next, which begins with more nodes visited. A
        // drifting phase is run anew each time, so then each is compared with the next only.
        let is_probed = !is_certain && (drift == 0 || first == self.phase && !looks);
        for &skip in if is_probed { &PROBES[..] } else { &PROBES[..1] } {
            let later = found.later(algorithm, world, briefing, skip)?;
            if !later.keeps_memory {
                return Ok(None);
            }
            later.compare(algorithm, itinerary)?;
            looks |= later.itinerary.reads_locally;
        }
        // An agent that drifts and can tell where it is may turn at any node.
        Ok(Some(found).filter(|_| drift == 0 || !looks))
    }
}
