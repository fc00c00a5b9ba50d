//! Rendezvous on the canonical line in 46 D rounds. docs/fast.md explains it.

use crate::{Agent, Algorithm, Bound, Error, Knows, Result, Setting, Source, Stop, Topology};

/// Goes to one side in each phase, twice as far as before and the other way. Bit i of the position says
/// whether the agent hurries there and back and then waits at home, or lingers on the way.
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
        let unit = 1 << i; // The horizon ends the walk long before this overflows.
        let is_odd = i % 2 == 1;
        let out = if is_odd { -unit } else { unit };
        // One round at every second turn: agents that cross on the way out then meet on the way back.
        let pause = i64::from(!is_odd);
        if agent.position_bit(i)? == is_odd {
            agent.walk(out)?;
            agent.wait(3 * unit)?;
            agent.walk(out)?;
            agent.wait(unit + pause)?;
            agent.walk(-2 * out)
        } else {
            agent.walk(2 * out)?;
            agent.wait(pause)?;
            agent.walk(-2 * out)?;
            agent.wait(4 * unit)
        }
    }

    /// 46 D on the infinite line, which `prove` establishes.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if setting.topology != Topology::Line {
            return Ok(Bound::NONE);
        }
        setting.distance.get().checked_mul(46).map(Bound::within).ok_or(Error::Overflow)
    }
}
