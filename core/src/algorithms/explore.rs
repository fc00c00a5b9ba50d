//! The baseline for finite graphs: see everything, then go to the smallest label. It takes O(n).

use crate::{Agent, Algorithm, Bound, Direction, Result, Round, Setting, Stop, Topology};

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
        for side in Direction::BOTH {
            while agent.end(side).is_none() && agent.cycle().is_none() {
                agent.walk(side.sign())?;
            }
        }
        settle(agent)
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

/// Whether the agent knows that it has visited every node.
pub(super) fn has_seen_all(agent: &mut Agent<'_>) -> bool {
    agent.cycle().is_some() || Direction::BOTH.into_iter().all(|side| agent.end(side).is_some())
}

/// Goes the shortest way to the smallest label that the agent has seen, and stays for ever.
pub(super) fn settle(agent: &mut Agent<'_>) -> Result<(), Stop> {
    let (back, front) = agent.visited().into_inner();
    let cycle = agent.cycle();
    let mut smallest = (agent.label(back)?, back);
    for offset in back + 1..=cycle.map_or(front, |n| back + n - 1) {
        smallest = smallest.min((agent.label(offset)?, offset));
    }
    let ahead = smallest.1 - agent.offset();
    agent.walk(cycle.map_or(ahead, |n| (ahead + n / 2).rem_euclid(n) - n / 2))?;
    agent.wait(Round::MAX)
}
