//! The worst delay for fixed labels, ports and starts.

use crate::error::Result;
use crate::execution::{Reliance, Swept, WorstExecution, over_delays};
use crate::upper_bound::Open;
use linemeet_core::meeting::{Delays, Frame, Meetings, Odometer, Wanted, measured, sweep};
use linemeet_core::walk::{Segment, Walker};
use linemeet_core::{Algorithm, Bound, Case, Claim, DelayRange, Limits, Measure, Round, World};
use std::ops::RangeInclusive;

/// What all delays do to one pair of walks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorstDelay {
    /// The slowest.
    pub peak: WorstExecution,
    /// A delay at which the agents meet later than the algorithm claims.
    pub beats_bound: Option<Round>,
    pub(crate) relied: Reliance,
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
    let all = over_delays(frame.rules(), bound, delays.clone(), |first, last| {
        sweep_range(early, late, frame, Delays::range(first, last), limits)
    })?;
    let stand_in = all.cut_short.map(|(why, _)| WorstExecution::stand_in(why, bound, &delays));
    let peaks = all.peaks.iter().map(|(peak, _)| *peak);
    Ok(WorstDelay {
        peak: peaks.chain(stand_in).max().unwrap_or(WorstExecution::NONE),
        beats_bound: all.peaks.iter().find(|(_, beats)| *beats).map(|(peak, _)| peak.delay),
        relied: all.relied,
    })
}

fn sweep_range<A: World, B: World>(
    early: &mut Walker<'_, A>,
    late: &mut Walker<'_, B>,
    frame: Frame,
    delays: Delays,
    limits: Limits,
) -> linemeet_core::Result<Swept> {
    let rules = frame.rules();
    let is_cost = rules.measure == Measure::Cost;
    let mut swept = Swept::default();
    // A cost is read off the walks, which the sweep holds until it ends.
    let mut to_cost = Vec::new();
    let unmet = sweep(early, late, frame, Wanted::Latest, delays, limits.horizon, |met| {
        if is_cost {
            to_cost.push(met);
        } else {
            swept.add(met, rules, limits.horizon, |time, delay| {
                measured(rules, time, delay, |_| 0, |_| 0)
            });
        }
    })?;
    let walks = [early.segments(), late.segments()];
    let odometers = walks.map(|walk| Odometer::new(if is_cost { walk } else { &[] }, 0));
    let measure = |time, delay| {
        let early = |time| odometers[0].at(walks[0], time);
        measured(rules, time, delay, early, |time| odometers[1].at(walks[1], time))
    };
    to_cost.into_iter().for_each(|met| swept.add(met, rules, limits.horizon, measure));
    if let Some(unmet) = unmet {
        let time = unmet.within.min(limits.horizon);
        swept.add_unmet(time, unmet.delay, Open::from(unmet.limit), measure);
    }
    swept.early_repeats = walks[0].last().and_then(Segment::for_ever).is_some();
    Ok(swept)
}

/// The meeting time as a function of the delay, for the graph, starts and rules of `case`, by rising first
/// delay. A delay that is in none of the parts has no meeting within the limits.
pub fn delay_profile(
    algorithm: &dyn Algorithm,
    case: &Case,
    delays: RangeInclusive<Round>,
    limits: Limits,
) -> Result<Vec<Meetings>> {
    let [mut early, mut late] = case.walkers(algorithm, limits)?;
    let alive = Delays::range(*delays.start(), *delays.end());
    let most = (limits.memory.0 / (4 * size_of::<Meetings>() as u64)) as usize;
    let mut parts = Vec::new();
    let mut count = 0_u128;
    sweep(&mut early, &mut late, case.frame(), Wanted::All, alive, limits.horizon, |met| {
        count += 1;
        if parts.len() < most {
            parts.push(met);
        }
    })?;
    limits.fit("the meeting times of all delays", count * 4 * size_of::<Meetings>() as u128)?;
    parts.sort_by_key(|part| part.first);
    Ok(parts)
}
