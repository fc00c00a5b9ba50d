//! Comparing executions: which of several delays is the worst for the agents.
//!
//! Suppose that two fixed walks meet in round 10 at the delay 0, and in round 14 at the delays 3 and 5. The
//! [`WorstExecution`] is then round 14 at the delay 3, as a tie goes to the smaller delay. If the walks had no
//! meeting at some delay, that delay would be the worst instead.
//!
//! A *sweep* ([`linemeet_core::meeting::sweep`]) finds the meetings of a whole range of delays at once.
//! [`SweepSummary`] folds them into the worst one as they are reported.

use crate::upper_bound::Open;
use linemeet_core::meeting::Meetings;
use linemeet_core::{Bound, Clock, MAX_ROUNDS, Measure, Round, Rules};
use serde::{Deserialize, Serialize};
use std::cmp::{Ordering, Reverse};
use std::ops::RangeInclusive;

/// Where not all delays can be swept, this many small ones still are, in the hope of one that never meets.
pub(crate) const FEW_DELAYS: Round = 64;
/// The delay that illustrates a sleeper who is never reached, if the algorithm claims no bound to exceed.
const LONG_DELAY: Round = 1_000_000;

/// The worst of a set of executions.
///
/// Values are ordered from mild to bad. An execution without a meeting is worse than any with one. Of two that
/// are equally slow, the one with the smaller delay counts as worse, as it makes the simpler witness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorstExecution {
    /// The meeting time. If `open` is set, it is the time up to which there is no meeting.
    pub time: Round,
    /// The rounds by which the late agent wakes after the early one.
    pub delay: Round,
    /// Why it has no meeting time.
    pub open: Option<Open>,
    /// What the rules count up to `time`. By default that is the time.
    #[serde(default)]
    pub measured: Round,
}

/// Another name for [`WorstExecution`].
pub type Peak = WorstExecution;

/// The kinds of execution, from mild to bad.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Severity {
    Meets,
    /// It stands for delays that were not swept. The late agent may merely be asleep for long.
    NotSwept,
    /// It was followed to a limit, and may never meet.
    NoMeeting,
}

impl WorstExecution {
    /// The worst of no executions.
    pub(crate) const NONE: Self = Self { time: 0, delay: 0, open: None, measured: 0 };

    /// The execution that stands for `delays`, which could not all be swept for the reason `why`.
    ///
    /// Its delay is as long as the algorithm's bound for long delays. An early agent that does not find the
    /// sleeper cannot keep the bound then, so a replay at this delay may show a violation.
    pub(crate) fn for_unswept(why: Open, bound: &Bound, delays: &RangeInclusive<Round>) -> Self {
        let bound_for_long_delays = bound.at(MAX_ROUNDS);
        let delay = match why {
            Open::TooManyDelays => 0,
            // An absent agent can be met in the very round in which it appears, so one more is needed.
            Open::SleeperAbsent => bound_for_long_delays.unwrap_or(FEW_DELAYS).saturating_add(1),
            _ => bound_for_long_delays.unwrap_or(LONG_DELAY),
        };
        let delay = delay.clamp(*delays.start(), *delays.end());
        Self { time: delay, delay, open: Some(why), measured: 0 }
    }

    fn sort_key(&self) -> impl Ord {
        let (severity, size) = match self.open {
            None => (Severity::Meets, self.measured),
            Some(why) if why.is_about_delays() => (Severity::NotSwept, self.time),
            Some(_) => (Severity::NoMeeting, self.time),
        };
        // The last three only make the order agree with `==`.
        (severity, size, Reverse(self.delay), self.open, self.time, self.measured)
    }
}

impl Ord for WorstExecution {
    fn cmp(&self, other: &Self) -> Ordering {
        self.sort_key().cmp(&other.sort_key())
    }
}

impl PartialOrd for WorstExecution {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Whether the rules measure the meeting time from the early agent's wake-up. That is at least the delay,
/// unless the early agent finds the other one asleep.
pub(crate) fn counts_the_delay(rules: Rules) -> bool {
    rules.clock == Clock::Early && rules.measure == Measure::Time
}

/// What a sweep of one range of delays found.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SweepSummary {
    pub(crate) worst: WorstExecution,
    /// The time of the last meeting. If the rules measure something else than time, it need not be the worst.
    pub(crate) latest_meeting: Round,
    /// Whether the early agent entered a loop that it repeats for ever.
    pub(crate) early_repeats: bool,
}

impl SweepSummary {
    /// Takes in the meetings of a run of delays. A meeting after the horizon counts as none.
    ///
    /// `measure(time, delay)` is what the rules count for a meeting at that time and delay.
    #[inline]
    pub(crate) fn add_meetings(
        &mut self,
        meetings: Meetings,
        rules: Rules,
        horizon: Round,
        measure: impl Fn(Round, Round) -> Round,
    ) {
        let (latest_time, its_delay) = meetings.latest();
        self.latest_meeting = self.latest_meeting.max(latest_time);
        if latest_time > horizon {
            self.add_no_meeting(horizon, its_delay, Open::Horizon, measure);
            return;
        }
        let (time, delay) = if counts_the_delay(rules) {
            (latest_time, its_delay)
        } else {
            // Under the other measures the run's least delay is its worst. A larger one leaves the sum of the
            // edges walked as it is, and leaves less to count after the late wake-up.
            (meetings.time, meetings.first)
        };
        let measured = measure(time, delay);
        if measured < self.worst.measured || self.worst.open.is_some() {
            return;
        }
        let execution = WorstExecution { time, delay, open: None, measured };
        // `NONE` would win a tie against a real meeting of measure 0, though its delay 0 may not have been swept.
        let is_first = self.worst == WorstExecution::NONE;
        self.worst = if is_first { execution } else { self.worst.max(execution) };
    }

    /// Takes in a delay that has no meeting up to `time`.
    pub(crate) fn add_no_meeting(
        &mut self,
        time: Round,
        delay: Round,
        why: Open,
        measure: impl Fn(Round, Round) -> Round,
    ) {
        let measured = measure(time, delay);
        self.worst = self.worst.max(WorstExecution { time, delay, open: Some(why), measured });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn executions_are_ordered_from_mild_to_bad() {
        let meets = |time, delay| WorstExecution { time, delay, open: None, measured: time };
        let open = |time, why| WorstExecution { open: Some(why), ..meets(time, 0) };
        let mild_to_bad = [
            meets(10, 0),
            meets(14, 5),
            meets(14, 3),
            open(9, Open::SleeperUnreached),
            open(2, Open::Moves),
        ];
        assert!(mild_to_bad.is_sorted_by(|milder, worse| milder < worse));
    }
}
