//! Rendezvous at an unknown distance on a path or cycle, in O(min(n, D^2 + D log* l)).
//!
//! That is within the O(min(n, D^2 (log* l)^3)) that the paper states. docs/results/finite.md has the argument.

use super::explore::{has_seen_all, settle};
use super::known_distance::period;
use super::power_of_two_from;
use crate::{Agent, Algorithm, Bound, Offset, Result, Setting, Stop, Topology};

/// The periods of one guess g. Their 40 g rounds outlast a delay below 22 g by the 12 g that a meeting needs.
const PERIODS: i64 = 5;

/// Tries the guesses g = 1, 2, ... for D as [`UnknownDistance`](super::UnknownDistance) does, between sweeps
/// of doubling radius that find out whether the graph is small.
///
/// The stage of radius R = 1, 2, 4, ... takes 8 R rounds whatever the labels, so the delay between the agents
/// never changes. Each part of a stage is a phase. The agent knows neither n nor the kind of graph.
#[derive(Clone, Copy, Debug)]
pub struct UnknownDistanceFinite;

/// The largest G whose guesses 1..=G fit in 4 * radius rounds: 5 G (G + 1) <= radius.
fn guesses(radius: Offset) -> i64 {
    ((4 * (radius / PERIODS) + 1).isqrt() - 1) / 2
}

impl Algorithm for UnknownDistanceFinite {
    fn name(&self) -> &str {
        "unknown-distance-finite"
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        // The horizon ends the walk before the radius overflows.
        let (mut radius, mut g) = (1, index as i64);
        while g > guesses(radius) + 1 {
            (radius, g) = (2 * radius, g - guesses(radius) - 2);
        }
        let last = guesses(radius);

        if g == 0 {
            agent.sweep(radius)?;
            // The partner never waits for good before it has seen everything too, so it will come.
            if has_seen_all(agent) { settle(agent) } else { Ok(()) }
        } else if g > last {
            agent.wait(4 * (radius - PERIODS * last * (last + 1)))
        } else if agent.kappa().times(agent.level()?) > radius / g {
            // Too little has been seen for a colour at this stride.
            agent.wait(PERIODS * 8 * g)
        } else {
            let colour = agent.colour(g)?;
            agent.repeat(PERIODS, &period(colour, g))
        }
    }

    /// With p(x) the least power of two from x on, the guess D succeeds at the radius
    /// R = p(max(5 D (D + 1), D kappa log* l)), and all is seen at N = p(n - 1) on a path and p(n / 2) on a cycle.
    /// The bound is 16 R if N > 2 R, and else 11 p(D) + 13 N.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        let d = i128::from(setting.distance.get());
        let strides = i128::from(setting.kappa.times(setting.level()));
        let succeeds = power_of_two_from(d * strides.max(i128::from(PERIODS) * (d + 1)));
        let furthest = |n| if setting.topology == Topology::Cycle { (n + 1) / 2 } else { n - 1 };
        let rounds = match setting.nodes.map(|n| power_of_two_from(furthest(i128::from(n)))) {
            Some(sees_all) if sees_all <= 2 * succeeds => 11 * power_of_two_from(d) + 13 * sees_all,
            _ => 16 * succeeds,
        };
        Ok(Bound::within(super::rounds(rounds)?))
    }
}
