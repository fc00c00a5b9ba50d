//! Section 4.1 of the paper: rendezvous at a known distance in O(D log* l).

use crate::colouring::Colour;
use crate::{
    Agent, Algorithm, Bound, Knows, Move, Offset, Result, Setting, Source, Stop, Topology,
};

/// The paper's algorithm for agents that know their distance D.
///
/// Phase 0 is its Stage 1, and each later phase is one period of its Stage 2.
#[derive(Clone, Copy, Debug)]
pub struct KnownDistance;

/// One period of Stage 2, in 8 d rounds. Agents at distance d whose colours differ meet within 12 d rounds
/// once both repeat it.
pub(super) fn period(colour: Colour, d: Offset) -> [Move; 2] {
    let (search, wait) = (Move::Sweep(d), Move::Wait(4 * d));
    match colour {
        Colour::Zero => [wait, wait],
        Colour::One => [search, wait],
        Colour::Two => [search, search],
    }
}

impl Algorithm for KnownDistance {
    fn name(&self) -> &str {
        "known-distance"
    }

    /// On the infinite line.
    fn source(&self) -> Option<Source> {
        Some(Source::new("known-distance.lua", include_str!("twins/known-distance.lua")))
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
            let strides = agent.kappa().times(agent.level()?);
            return agent.sweep(d.saturating_mul(strides));
        }
        let colour = agent.colour(d)?;
        agent.repeat(1, &period(colour, d))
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
