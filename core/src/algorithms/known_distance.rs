//! Section 4.1 of the paper: rendezvous at a known distance in O(D log* l).

use crate::colouring::Colour;
use crate::{Agent, Algorithm, Bound, Knows, Result, Setting, Stop, Topology};

/// The paper's algorithm for agents that know their distance D.
///
/// Phase 0 is its Stage 1, and each later phase is one period of its Stage 2.
#[derive(Clone, Copy, Debug)]
pub struct KnownDistance;

impl Algorithm for KnownDistance {
    fn name(&self) -> &str {
        "known-distance"
    }

    fn knows(&self) -> Knows {
        Knows::Distance
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(1)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let d = agent.distance()?;
        if index == 0 {
            let strides = agent.kappa().times(agent.level()?);
            return agent.sweep(d.saturating_mul(strides));
        }
        let searches = match agent.colour(d)? {
            Colour::Zero => [false, false],
            Colour::One => [true, false],
            Colour::Two => [true, true],
        };
        searches
            .into_iter()
            .try_for_each(|search| if search { agent.sweep(d) } else { agent.wait(4 * d) })
    }

    /// 8 D kappa log* l + 12 D, from the proof of Theorem 4.2, which is about the infinite line.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if setting.topology != Topology::Line {
            return Ok(Bound::NONE);
        }
        let (d, strides) =
            (i128::from(setting.distance.get()), i128::from(setting.kappa.times(setting.level())));
        Ok(Bound::within(super::rounds(8 * d * strides + 12 * d)?))
    }
}
