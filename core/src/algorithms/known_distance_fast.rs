//! Rendezvous at a known distance in (4 level + 27) D rounds. docs/results/fast.md explains it.

use super::known_distance::period;
use crate::colouring::QUICK_REACH;
use crate::{Agent, Algorithm, Bound, Knows, Result, Setting, Source, Stop, Topology};

/// [`KnownDistance`](super::KnownDistance) with two changes: it looks for a sleeper first, and it takes
/// its colour from [`quick_colour`](crate::colouring::quick_colour), which sees far fewer nodes.
#[derive(Clone, Copy, Debug)]
pub struct KnownDistanceFast;

impl Algorithm for KnownDistanceFast {
    fn name(&self) -> &str {
        "known-distance-fast"
    }

    fn source(&self) -> Option<Source> {
        Some(Source::new("known-distance-fast.lua", include_str!("twins/known-distance-fast.lua")))
    }

    fn knows(&self) -> Knows {
        Knows::Distance
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(1)
    }

    fn repeats_surely(&self) -> bool {
        true
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let d = agent.distance()?;
        if index == 0 {
            // A sleeper behind is found by time D, and one in front by 3 D.
            agent.walk(-d)?;
            agent.walk(d)?;
            let strides = agent.level()?.get() + QUICK_REACH;
            return agent.sweep(d.saturating_mul(strides));
        }
        let colour = agent.quick_colour(d)?;
        agent.repeat(1, &period(colour, d))
    }

    /// (4 level + 27) D on the infinite line, which `prove` establishes.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if setting.topology != Topology::Line {
            return Ok(Bound::NONE);
        }
        let per_distance = i128::from(4 * setting.level().get() + 27);
        Ok(Bound::within(super::rounds(per_distance * i128::from(setting.distance.get()))?))
    }
}
