//! The baseline for finite graphs: see everything, then go to the smallest label. It takes O(n).

use crate::{Agent, Algorithm, Bound, Direction, Offset, Result, Round, Setting, Stop, Topology};
use std::ops::RangeInclusive;

/// Walks through the whole path or cycle, and then waits at the smallest label.
///
/// On the infinite line it walks forward for ever, and promises nothing.
#[derive(Clone, Copy, Debug)]
pub struct Explore;

impl Algorithm for Explore {
    fn name(&self) -> &str {
        "explore"
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let home = agent.label(0)?;
        for side in Direction::BOTH {
            while agent.end(side).is_none() {
                agent.walk(side.sign())?;
                let here = agent.offset();
                if here > 0 && agent.label(here)? == home {
                    return settle_on_cycle(agent, here);
                }
            }
        }
        settle_on_path(agent)
    }

    /// The late agent is found asleep, or it wakes before the early one has seen every node. Then it
    /// explores and goes to the smallest label.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        let Some(n) = setting.nodes.map(i128::from) else { return Ok(Bound::NONE) };
        let (exploring, returning) =
            if setting.topology == Topology::Cycle { (n, n / 2) } else { (2 * n - 3, n - 1) };
        Ok(Bound::within(super::rounds(2 * exploring + returning)?))
    }
}

/// Goes to the smallest label of a path whose two ends have been seen, and stays.
pub(super) fn settle_on_path(agent: &mut Agent<'_>) -> Result<(), Stop> {
    let smallest = smallest(agent, agent.visited())?;
    agent.walk(smallest - agent.offset())?;
    agent.wait(Round::MAX)
}

/// Goes the shorter way to the smallest label of a cycle of `n` nodes, all seen, and stays.
pub(super) fn settle_on_cycle(agent: &mut Agent<'_>, n: i64) -> Result<(), Stop> {
    let back = *agent.visited().start();
    let ahead = (smallest(agent, back..=back + n - 1)? - agent.offset()).rem_euclid(n);
    agent.walk(if 2 * ahead <= n { ahead } else { ahead - n })?;
    agent.wait(Round::MAX)
}

fn smallest(agent: &mut Agent<'_>, offsets: RangeInclusive<Offset>) -> Result<Offset, Stop> {
    let mut best = (agent.label(*offsets.start())?, *offsets.start());
    for offset in offsets.skip(1) {
        best = best.min((agent.label(offset)?, offset));
    }
    Ok(best.1)
}
