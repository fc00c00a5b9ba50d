//! Rendezvous on the canonical line in 45 D rounds. docs/results/fast.md explains it.

use crate::Move::{Wait, Walk};
use crate::{Agent, Algorithm, Bound, Error, Knows, Result, Setting, Source, Stop, Topology};

/// Waits, and then sweeps twice as far as before. Bit i of the position says which way it sets out.
#[derive(Clone, Copy, Debug)]
pub struct CanonicalFast;

impl Algorithm for CanonicalFast {
    fn name(&self) -> &str {
        "canonical-fast"
    }

    fn source(&self) -> Option<Source> {
        Some(Source::new("canonical-fast.lua", include_str!("twins/canonical-fast.lua")))
    }

    fn knows(&self) -> Knows {
        Knows::Position
    }

    fn phase(&self, i: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let radius = 2 << i; // The horizon ends the walk long before this overflows.
        agent.wait(radius)?;
        // The pause is at the forward turn: agents that swap an edge one way then meet on the way back.
        let legs = match agent.position_bit(i)? {
            false => [Walk(radius), Wait(1), Walk(-2 * radius), Walk(radius)],
            true => [Walk(-radius), Walk(2 * radius), Wait(1), Walk(-radius)],
        };
        agent.repeat(1, &legs)
    }

    /// 45 D on the infinite line, which `prove` establishes.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if setting.topology != Topology::Line {
            return Ok(Bound::NONE);
        }
        setting.distance.get().checked_mul(45).map(Bound::within).ok_or(Error::Overflow)
    }
}
