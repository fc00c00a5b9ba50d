//! The worst delay for fixed labels, ports and starts.

use crate::{Open, Result};
use linemeet_core::meeting::{Delays, Frame, Meetings, Wanted, sweep};
use linemeet_core::walk::Walker;
use linemeet_core::{Algorithm, Bound, Case, Limits, MAX_ROUNDS, Round, World};
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// Where the early agent never visits the sleeper, there is no largest delay that matters. So many
/// small ones are still tried, in the hope of one that never meets.
pub(crate) const DELAYS_TRIED_WITHOUT_END: Round = 64;

/// The slowest of a set of executions. The order is from mild to bad, and of two equally slow ones,
/// that with the smaller delay counts as worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Peak {
    /// The meeting time, or with `open`, the time up to which there is none.
    pub time: Round,
    /// The delay.
    pub delay: Round,
    /// Why it has no meeting time.
    pub open: Option<Open>,
}

impl Peak {
    pub(crate) const NONE: Self = Self { time: 0, delay: 0, open: None };

    /// The latest of some meetings, which counts as none if it is past the horizon.
    pub(crate) fn of(meetings: Meetings, limits: Limits) -> Self {
        let (time, delay) = meetings.latest();
        Self {
            time: time.min(limits.horizon),
            delay,
            open: (time > limits.horizon).then_some(Open::Horizon),
        }
    }

    /// The stand-in for all large delays when the early agent does not visit the sleeper: one at which
    /// it cannot meet within its bound.
    pub(crate) fn of_sleeper(bound: &Bound, delays: &RangeInclusive<Round>) -> Self {
        let delay = bound.at(MAX_ROUNDS).unwrap_or(1_000_000).clamp(*delays.start(), *delays.end());
        Self { time: delay, delay, open: Some(Open::SleeperUnreached) }
    }

    fn key(&self) -> impl Ord {
        // A case that may never meet is worse than one that is merely asleep for long.
        let rank = self.open.map_or(0, |open| if open == Open::SleeperUnreached { 1 } else { 2 });
        (rank, self.time, Reverse(self.delay), self.open)
    }
}

impl Ord for Peak {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Peak {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// What all delays do to one pair of walks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorstDelay {
    /// The slowest.
    pub peak: Peak,
    /// A delay at which the agents meet later than the algorithm claims.
    pub beats_bound: Option<Round>,
}

/// The worst delay for the graph and starts of `case`. Its own delay is ignored.
pub fn worst_delay(algorithm: &dyn Algorithm, case: &Case, limits: Limits) -> Result<WorstDelay> {
    let [mut early, mut late] = case.walkers(algorithm, limits)?;
    let (frame, bound) = (Frame::of(&case.graph, case.starts), algorithm.bound(&case.setting()?)?);
    worst_delay_of(&mut early, &mut late, frame, &bound, 0..=MAX_ROUNDS, limits)
}

/// The worst of `delays` for two walks.
pub fn worst_delay_of<A: World, B: World>(
    early: &mut Walker<'_, A>,
    late: &mut Walker<'_, B>,
    frame: Frame,
    bound: &Bound,
    delays: RangeInclusive<Round>,
    limits: Limits,
) -> Result<WorstDelay> {
    let (first, mut last) = delays.clone().into_inner();
    let mut worst = WorstDelay { peak: Peak::NONE, beats_bound: None };
    if last - first > DELAYS_TRIED_WITHOUT_END {
        let mut visit = None;
        sweep(
            early,
            late,
            frame,
            Wanted::Latest,
            Delays::range(MAX_ROUNDS, MAX_ROUNDS),
            limits.horizon,
            |met| visit = Some(met.time),
        )?;
        if visit.is_none_or(|time| time > limits.horizon) {
            (worst.peak, last) =
                (Peak::of_sleeper(bound, &delays), first + DELAYS_TRIED_WITHOUT_END);
        }
    }
    for (first, last) in bound.pieces(first, last) {
        let mut peak = Peak::NONE;
        let unmet = sweep(
            early,
            late,
            frame,
            Wanted::Latest,
            Delays::range(first, last),
            limits.horizon,
            |met| peak = peak.max(Peak::of(met, limits)),
        )?;
        if let Some(unmet) = unmet {
            peak = peak.max(Peak {
                time: unmet.within.min(limits.horizon),
                delay: unmet.delay,
                open: Some(unmet.limit.into()),
            });
        }
        if bound.at(first).is_some_and(|bound| peak.time > bound) {
            worst.beats_bound.get_or_insert(peak.delay);
        }
        worst.peak = worst.peak.max(peak);
    }
    Ok(worst)
}

/// The meeting time as a function of the delay, for the graph and starts of `case`, by rising first delay.
/// A delay that is in none of the parts has no meeting within the limits.
pub fn delay_profile(
    algorithm: &dyn Algorithm,
    case: &Case,
    delays: RangeInclusive<Round>,
    limits: Limits,
) -> Result<Vec<Meetings>> {
    let [mut early, mut late] = case.walkers(algorithm, limits)?;
    let (frame, alive) =
        (Frame::of(&case.graph, case.starts), Delays::range(*delays.start(), *delays.end()));
    let mut parts = Vec::new();
    sweep(&mut early, &mut late, frame, Wanted::All, alive, limits.horizon, |met| parts.push(met))?;
    parts.sort_by_key(|part| part.first);
    Ok(parts)
}
