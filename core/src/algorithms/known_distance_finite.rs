//! Rendezvous at a known distance on a path or cycle, in O(min(n, D log* l)).
//!
//! docs/results/finite.md has the argument for the bound.

use super::known_distance::period;
use crate::colouring::{Colour, centre_colour};
use crate::{Agent, Algorithm, Bound, Direction, Knows, Offset, Result, Setting, Stop};

/// [`KnownDistance`](super::KnownDistance), whose Stage 1 turns back where there is nothing more to see.
///
/// The agent knows neither n nor the kind of graph. Until it meets an end or a label for the second time, it
/// moves as the paper's algorithm does.
#[derive(Clone, Copy, Debug)]
pub struct KnownDistanceFinite;

impl Algorithm for KnownDistanceFinite {
    fn name(&self) -> &str {
        "known-distance-finite"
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
        let (d, strides) = (agent.distance()?, agent.kappa().times(agent.level()?));
        if index == 0 {
            return look_around(agent, d.saturating_mul(strides));
        }
        let colour = colour(agent, d, strides)?;
        agent.repeat(1, &period(colour, d))
    }

    /// 8 min(n, D kappa log* l) + 12 D.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        let d = i128::from(setting.distance.get());
        let radius = d * i128::from(setting.kappa.times(setting.level()));
        let seen = setting.nodes.map_or(radius, |n| radius.min(n.into()));
        Ok(Bound::within(super::rounds(8 * seen + 12 * d)?))
    }
}

/// Visits every node within `radius` and returns, in at most 4 min(n, radius) rounds.
fn look_around(agent: &mut Agent<'_>, radius: Offset) -> Result<(), Stop> {
    for side in Direction::BOTH {
        // Looking up only at doubling distances keeps the number of moves logarithmic in the radius.
        let mut reached: Offset = 0;
        while reached < radius && agent.end(side).is_none() && agent.cycle().is_none() {
            let further = reached.clamp(1, radius - reached);
            agent.walk(side.sign() * further)?;
            reached += further;
        }
        agent.walk(-agent.offset())?;
    }
    Ok(())
}

/// The colour that the full sweep would give. An agent that has been round a cycle works it out from memory.
fn colour(agent: &mut Agent<'_>, d: Offset, strides: i64) -> Result<Colour, Stop> {
    let Some(n) = agent.cycle() else { return agent.colour(d) };
    let back = *agent.visited().start();
    centre_colour(-strides..=strides, |k| agent.label(back + (k * d - back).rem_euclid(n)))
}
