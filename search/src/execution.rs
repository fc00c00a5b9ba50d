//! The worst of a set of executions, and which ranges of delays must be swept to find it.

use crate::upper_bound::Open;
use linemeet_core::meeting::Meetings;
use linemeet_core::walk::Recurrence;
use linemeet_core::{
    Assumption, Assumptions, Bound, Clock, MAX_ROUNDS, Measure, Round, Rules, Sleeper,
};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// Where not all delays can be swept, so many small ones still are, in the hope of one that never meets.
pub(crate) const FEW_DELAYS: Round = 64;
/// Repeats that stand for delays up to this are run and compared, and not assumed.
const MAX_DELAY_CHECKED: Round = 100_000;

/// The slowest of a set of executions. The order is from mild to bad, and of two equally slow ones,
/// that with the smaller delay counts as worse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorstExecution {
    /// The meeting time, or with `open`, the time up to which there is none.
    pub time: Round,
    /// The delay.
    pub delay: Round,
    /// Why it has no meeting time.
    pub open: Option<Open>,
    /// What the rules count up to `time`. By default that is the time.
    #[serde(default)]
    pub measured: Round,
}

impl WorstExecution {
    pub(crate) const NONE: Self = Self { time: 0, delay: 0, open: None, measured: 0 };

    /// The stand-in for delays that were not swept. If they have no end, it is one at which an early
    /// agent that does not find the sleeper cannot meet within its bound.
    pub(crate) fn stand_in(why: Open, bound: &Bound, delays: &RangeInclusive<Round>) -> Self {
        let delay = match why {
            Open::TooManyDelays => 0,
            Open::SleeperAbsent => bound.at(MAX_ROUNDS).unwrap_or(FEW_DELAYS).saturating_add(1),
            _ => bound.at(MAX_ROUNDS).unwrap_or(1_000_000),
        };
        let delay = delay.clamp(*delays.start(), *delays.end());
        Self { time: delay, delay, open: Some(why), measured: 0 }
    }

    fn key(&self) -> impl Ord {
        // A case that may never meet is worse than one that is merely asleep for long.
        let (rank, size) = match self.open {
            None => (0, self.measured),
            Some(open) if open.is_about_delays() => (1, self.time),
            Some(_) => (2, self.time),
        };
        (rank, size, Reverse(self.delay), self.open, self.time, self.measured)
    }
}

impl Ord for WorstExecution {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for WorstExecution {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// What a sweep of one range of delays found.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Swept {
    pub(crate) peak: WorstExecution,
    /// The time of the last meeting, which need not be the worst.
    pub(crate) latest: Round,
    /// Whether the early agent came to repeat for ever.
    pub(crate) early_repeats: bool,
}

/// Whether the measure is the meeting time, which is at least the delay unless the sleeper is found.
pub(crate) fn counts_the_delay(rules: Rules) -> bool {
    rules.clock == Clock::Early && rules.measure == Measure::Time
}

impl Swept {
    /// Takes in some meetings. One past the horizon counts as none.
    #[inline]
    pub(crate) fn add(
        &mut self,
        met: Meetings,
        rules: Rules,
        horizon: Round,
        measure: impl Fn(Round, Round) -> Round,
    ) {
        let (mut time, mut delay) = met.latest();
        self.latest = self.latest.max(time);
        if time > horizon {
            return self.add_unmet(horizon, delay, Open::Horizon, measure);
        }
        // Along a run, a larger delay leaves the sum of the edges walked as it is, and leaves less to
        // count after the late wake-up.
        if !counts_the_delay(rules) {
            (time, delay) = (met.time, met.first);
        }
        let measured = measure(time, delay);
        if measured >= self.peak.measured && self.peak.open.is_none() {
            let peak = WorstExecution { time, delay, open: None, measured };
            // A measure of 0 is a meeting too, and its delay must be one of those swept.
            self.peak = if self.peak == WorstExecution::NONE { peak } else { self.peak.max(peak) };
        }
    }

    /// Takes in a delay that has no meeting up to `time`.
    pub(crate) fn add_unmet(
        &mut self,
        time: Round,
        delay: Round,
        why: Open,
        measure: impl Fn(Round, Round) -> Round,
    ) {
        let peak = WorstExecution { time, delay, open: Some(why), measured: measure(time, delay) };
        self.peak = self.peak.max(peak);
    }
}

/// What all delays of a range do.
#[derive(Default)]
pub(crate) struct OverDelays {
    /// The worst of each range that has a claim of its own, and whether it beats that claim.
    pub(crate) peaks: SmallVec<[(WorstExecution, bool); 4]>,
    /// Why only [`FEW_DELAYS`] were swept, and what ended the search for the sleeper.
    pub(crate) cut_short: Option<(Open, Option<Open>)>,
    pub(crate) relied: Reliance,
}

/// How far an answer relies on phases that are declared to repeat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reliance {
    /// Up to this round they are worth running.
    pub(crate) until: Round,
    /// Whether they also stand for delays that lie far beyond.
    pub(crate) goes_beyond: bool,
}

impl Reliance {
    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            until: self.until.max(other.until),
            goes_beyond: self.goes_beyond || other.goes_beyond,
        }
    }

    /// What remains assumed of a recurrence, once `check` has run its phases up to a round.
    pub(crate) fn assumes<E>(
        self,
        recurrence: Option<Recurrence>,
        check: impl FnOnce(Round) -> Result<Assumptions, E>,
    ) -> Result<Assumptions, E> {
        let mut assumes = check(self.until)?;
        if self.goes_beyond && recurrence.is_some_and(|recurrence| !recurrence.is_certain) {
            assumes.insert(Assumption::RepeatsFrom);
        }
        Ok(assumes)
    }
}

/// An error that may be a lack of memory.
pub(crate) trait Failure {
    fn is_too_large(&self) -> bool;
}

impl Failure for linemeet_core::Error {
    fn is_too_large(&self) -> bool {
        matches!(self, Self::TooLarge { .. })
    }
}

/// Has `sweep(first, last)` cover `delays`, or a few of them where all cannot be covered.
pub(crate) fn over_delays<E: Failure>(
    rules: Rules,
    bound: &Bound,
    delays: RangeInclusive<Round>,
    mut sweep: impl FnMut(Round, Round) -> Result<Swept, E>,
) -> Result<OverDelays, E> {
    let (first, last) = delays.into_inner();
    let are_many = last - first > FEW_DELAYS;
    let are_endless = are_many && last == MAX_ROUNDS;
    let is_absent = rules.sleeper == Sleeper::Absent;
    let unreached = if is_absent { Open::SleeperAbsent } else { Open::SleeperUnreached };

    // Delays beyond the early agent's visit to the sleeper all end alike. Without a visit, they can still
    // be covered if that agent comes to repeat, and the measure does not grow with the delay.
    let mut probe = Swept::default();
    if if counts_the_delay(rules) { are_endless && !is_absent } else { first < last } {
        probe = sweep(last, last)?;
    }
    let is_visited = !is_absent && probe.peak.open.is_none() && probe.latest <= last;
    let can_fold = !is_visited && probe.early_repeats && !counts_the_delay(rules);
    let why = if are_endless && !is_visited && !can_fold {
        unreached
    } else {
        match by_claims(bound, first, last, &mut sweep) {
            Err(error) if are_many && error.is_too_large() => Open::TooManyDelays,
            Err(error) => return Err(error),
            Ok(all) if are_endless && !is_visited && all.peaks.iter().any(is_out_of_time) => {
                unreached
            }
            Ok(mut all) => {
                if can_fold && last <= MAX_DELAY_CHECKED {
                    all.relied.until += last;
                } else if can_fold {
                    all.relied.goes_beyond = true;
                }
                return Ok(all);
            }
        }
    };
    let few = by_claims(bound, first, first + FEW_DELAYS, &mut sweep)?;
    Ok(OverDelays {
        cut_short: Some((why, probe.peak.open.filter(|_| why != Open::TooManyDelays))),
        ..few
    })
}

/// Whether the execution has no meeting only because it begins near the end of time.
fn is_out_of_time((peak, _): &(WorstExecution, bool)) -> bool {
    peak.open.is_some() && peak.delay > peak.time / 2
}

fn by_claims<E>(
    bound: &Bound,
    first: Round,
    last: Round,
    sweep: &mut impl FnMut(Round, Round) -> Result<Swept, E>,
) -> Result<OverDelays, E> {
    let mut all = OverDelays::default();
    for (first, last) in bound.pieces(first, last) {
        let Swept { peak, latest, .. } = sweep(first, last)?;
        all.peaks.push((peak, bound.at(first).is_some_and(|bound| peak.measured > bound)));
        all.relied.until = all.relied.until.max(latest);
    }
    Ok(all)
}

/// Another name for [`WorstExecution`].
pub type Peak = WorstExecution;
