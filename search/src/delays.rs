//! The worst delay for fixed labels, ports and starts.
//!
//! The agents do not interact until they meet, so each walk is computed once, alone. A *sweep*
//! ([`linemeet_core::meeting::sweep`]) then slides one walk along the other in time, and finds the first meeting
//! at every delay at once.
//!
//! ```
//! use linemeet_core::{Case, Graph, Limits, algorithms::Canonical, replay};
//! use linemeet_search::worst_delay;
//!
//! let mut case = Case::new("canonical", Graph::default(), [0, 3]);
//! let worst = worst_delay(&Canonical, &case, Limits::default())?.peak;
//!
//! // A run at that delay takes the time that the sweep found.
//! case.delay = worst.delay;
//! assert_eq!(replay(&Canonical, &case, Limits::default())?.outcome.time(), Some(worst.time));
//! # Ok::<(), linemeet_search::Error>(())
//! ```

use crate::delay_ranges::cover_delays;
use crate::error::Result;
use crate::execution::{SweepSummary, WorstExecution};
use crate::repeats::RepeatReliance;
use crate::upper_bound::Open;
use linemeet_core::meeting::{Delays, Frame, Meetings, Odometer, Wanted, measured, sweep};
use linemeet_core::walk::{Segment, Walker};
use linemeet_core::{Algorithm, Bound, Case, Claim, DelayRange, Limits, Measure, Round, World};
use std::ops::RangeInclusive;

/// The memory that is reckoned for one part of a profile. The list needs room to grow and to be sorted.
const BYTES_PER_PART: u64 = 4 * size_of::<Meetings>() as u64;

/// What all delays do to one pair of walks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorstDelay {
    /// The slowest execution: the peak of the meeting time, as a function of the delay.
    pub peak: WorstExecution,
    /// A delay at which the agents meet later than the algorithm claims.
    pub beats_bound: Option<Round>,
    pub(crate) reliance: RepeatReliance,
}

/// The worst delay for the graph, starts and rules of `case`. Its own delay is ignored.
pub fn worst_delay(algorithm: &dyn Algorithm, case: &Case, limits: Limits) -> Result<WorstDelay> {
    let [mut early, mut late] = case.walkers(algorithm, limits)?;
    worst_delay_in(algorithm, case, &mut early, &mut late, DelayRange::ALL, limits)
}

/// The worst of `delays` for the walkers of `case`.
pub(crate) fn worst_delay_in<W: World>(
    algorithm: &dyn Algorithm,
    case: &Case,
    early: &mut Walker<'_, W>,
    late: &mut Walker<'_, W>,
    delays: DelayRange,
    limits: Limits,
) -> Result<WorstDelay> {
    // An algorithm may claim its bound only for some delays, so the claim must be told which are meant.
    let mut setting = case.setting()?;
    setting.rules = setting.rules.with_delays(delays);
    let bound = Claim::of(algorithm, &setting)?.bound;
    worst_delay_of(early, late, case.frame(), &bound, delays.range(), limits)
}

/// The worst of `delays` for two walks, under the rules of the frame.
pub fn worst_delay_of<A: World, B: World>(
    early: &mut Walker<'_, A>,
    late: &mut Walker<'_, B>,
    frame: Frame,
    bound: &Bound,
    delays: RangeInclusive<Round>,
    limits: Limits,
) -> Result<WorstDelay> {
    let coverage = cover_delays(frame.rules(), bound, delays.clone(), |first, last| {
        sweep_range(early, late, frame, Delays::range(first, last), limits)
    })?;
    let swept = coverage.ranges.iter().map(|range| range.worst);
    let unswept =
        coverage.cut_short.map(|cut| WorstExecution::for_unswept(cut.why, bound, &delays));
    let first_violation = coverage.ranges.iter().find(|range| range.beats_bound);
    Ok(WorstDelay {
        peak: swept.chain(unswept).max().unwrap_or(WorstExecution::NONE),
        beats_bound: first_violation.map(|range| range.worst.delay),
        reliance: coverage.reliance,
    })
}

/// Sweeps one range of delays, and measures each meeting as the rules say.
fn sweep_range<A: World, B: World>(
    early: &mut Walker<'_, A>,
    late: &mut Walker<'_, B>,
    frame: Frame,
    delays: Delays,
    limits: Limits,
) -> linemeet_core::Result<SweepSummary> {
    let rules = frame.rules();
    let horizon = limits.horizon;
    let measures_cost = rules.measure == Measure::Cost;
    let mut summary = SweepSummary::default();

    // A time can be measured at once. A cost is read off the walks, which the sweep borrows until it ends.
    let no_edges = |_| 0;
    let measure_time = |time, delay| measured(rules, time, delay, no_edges, no_edges);
    let mut awaiting_cost = Vec::new();
    let unmet = sweep(early, late, frame, Wanted::Latest, delays, horizon, |meetings| {
        if measures_cost {
            awaiting_cost.push(meetings);
        } else {
            summary.add_meetings(meetings, rules, horizon, measure_time);
        }
    })?;

    let (early_walk, late_walk) = (early.segments(), late.segments());
    let odometer = |walk| if measures_cost { Odometer::new(walk, 0) } else { Odometer::default() };
    let (early_odometer, late_odometer) = (odometer(early_walk), odometer(late_walk));
    let early_edges = |time| early_odometer.at(early_walk, time);
    let late_edges = |time| late_odometer.at(late_walk, time);
    let measure = |time, delay| measured(rules, time, delay, early_edges, late_edges);
    for meetings in awaiting_cost {
        summary.add_meetings(meetings, rules, horizon, measure);
    }
    if let Some(unmet) = unmet {
        let followed_until = unmet.within.min(horizon);
        summary.add_no_meeting(followed_until, unmet.delay, Open::from(unmet.limit), measure);
    }
    summary.early_repeats = early_walk.last().and_then(Segment::for_ever).is_some();
    Ok(summary)
}

/// The meeting time as a function of the delay, for the graph, starts and rules of `case`.
///
/// The function is linear in parts, which come in the order of their first delays. A delay that is in none of
/// the parts has no meeting within the limits.
pub fn delay_profile(
    algorithm: &dyn Algorithm,
    case: &Case,
    delays: RangeInclusive<Round>,
    limits: Limits,
) -> Result<Vec<Meetings>> {
    let [mut early, mut late] = case.walkers(algorithm, limits)?;
    let delays = Delays::range(*delays.start(), *delays.end());
    let parts_that_fit = (limits.memory.0 / BYTES_PER_PART) as usize;
    let mut parts = Vec::new();
    // Parts that do not fit are still counted, so that the refusal can say how much memory is needed.
    let mut parts_found = 0_u128;
    sweep(&mut early, &mut late, case.frame(), Wanted::All, delays, limits.horizon, |part| {
        parts_found += 1;
        if parts.len() < parts_that_fit {
            parts.push(part);
        }
    })?;
    limits.fit("the meeting times of all delays", parts_found * u128::from(BYTES_PER_PART))?;
    parts.sort_by_key(|part| part.first);
    Ok(parts)
}
