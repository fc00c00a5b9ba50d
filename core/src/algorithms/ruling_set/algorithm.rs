//! The passes L = 1, 2, 4, ..., with and without CarefulWalk.

use super::members::{Members, level};
use super::plan::{KAPPA, Plan};
use crate::algorithms::careful::Careful;
use crate::{
    Agent, Algorithm, Bound, Crossing, Error, Limits, Result, Rules, Setting, Stop, Topology,
};

/// The budgets of adversaries count moves, and the work of this algorithm is in reading labels.
const READS_PER_MOVE: u64 = 32;

/// Bourreau, Narayanan and Nolin's algorithm without CarefulWalk. Its agents meet or swap the ends of an edge
/// in O(D log* l) rounds, so its bound is claimed under [`Crossing::Meet`]. Phase i is the pass L = 2^i.
#[derive(Clone, Copy, Debug)]
pub struct RulingSetPlain;

/// Bourreau, Narayanan and Nolin's rendezvous at an unknown distance in O(D log* l): [`RulingSetPlain`] with
/// each step taken carefully.
pub static RULING_SET: Careful<'static> = Careful::named("ruling-set", &RulingSetPlain);

impl Algorithm for RulingSetPlain {
    fn name(&self) -> &str {
        "ruling-set-plain"
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        // The horizon ends the walk long before a product with this can overflow.
        let pass = 1 << index.min(56);
        agent.sweep(pass)?;
        if pass >= KAPPA && (agent.cycle().is_some() || agent.visited() != (-pass..=pass)) {
            return Err(not_a_line().into());
        }
        let mut reads = 0;
        let plan = Plan::choose(pass, agent.limits(), &mut |offset| {
            reads += 1;
            agent.label(offset)
        })?;
        agent.cursor.moves += reads / READS_PER_MOVE;
        Plan::follow(plan, pass, agent)
    }

    /// Theorem 1.1, for the start of the lower level.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if setting.topology != Topology::Line {
            return Ok(Bound::NONE);
        }
        let factor = i128::from(896 * KAPPA + 14_336) * i128::from(lower_level(setting));
        let rounds =
            factor.checked_mul(setting.distance.get().into()).and_then(|all| all.try_into().ok());
        rounds.map(Bound::within).ok_or(Error::Overflow)
    }

    fn claimed_under(&self) -> Rules {
        Rules { crossing: Crossing::Meet, ..Rules::default() }
    }

    fn follows_plans(&self) -> bool {
        true
    }

    /// Agents that move in step need plans whose searches reach across D.
    fn check_size(&self, setting: &Setting, limits: Limits) -> Result<()> {
        if setting.topology != Topology::Line {
            return Err(not_a_line());
        }
        let mut spacing = 1;
        while 4 * spacing < setting.distance.get() {
            spacing *= 4;
        }
        Members::check_size(spacing, lower_level(setting), limits)
    }
}

/// A label that is a tower has one level more here than elsewhere. Each level has one such label.
fn lower_level(setting: &Setting) -> u32 {
    match &setting.labels {
        Some([early, late]) => level(early).min(level(late)),
        None => {
            let [early, late] = setting.levels;
            early.min(late).get() as u32 + u32::from(early != late)
        }
    }
}

fn not_a_line() -> Error {
    Error::Algorithm(
        "ruling-set is for the infinite line; on a path or cycle use unknown-distance-finite"
            .into(),
    )
}
