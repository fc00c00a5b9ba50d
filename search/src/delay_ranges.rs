//! Which ranges of delays must be swept to cover all delays, of which there are infinitely many.
//!
//! To *sweep* a range of delays is to find the agents' first meeting at all of them at once.
//!
//! Suppose that the early agent first visits the other's start in round 40. At every delay from 40 on it finds the
//! other agent asleep there, in round 40. So all those delays end alike, and a sweep of "all delays" ends too.
//!
//! If the early agent never makes that visit, the meeting time grows with the delay and has no maximum. A sweep of
//! all delays would then only run into a limit. So the largest delay is tried alone first, as a *probe*:
//!
//! | the probe shows that | then |
//! |---|---|
//! | the sleeper is found | all delays are swept |
//! | the early agent repeats for ever, and the measure leaves out the delay | all are swept, as delays a period apart are alike |
//! | neither | only [`FEW_DELAYS`] are swept, and there is no upper bound |
//!
//! An algorithm may claim different bounds for different delays. Each range with a bound of its own is swept
//! separately, so that its worst execution can be compared with that bound.

use crate::execution::{FEW_DELAYS, SweepSummary, WorstExecution, counts_the_delay};
use crate::repeats::RepeatReliance;
use crate::upper_bound::Open;
use linemeet_core::{Bound, MAX_ROUNDS, Round, Rules, Sleeper};
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// Repeating phases that stand for delays up to this are run and compared, and not assumed.
const MAX_DELAY_CHECKED: Round = 100_000;

/// What was found for a set of delays.
#[derive(Default)]
pub(crate) struct DelayCoverage {
    /// One entry for each range of delays that has a claimed bound of its own.
    pub(crate) ranges: SmallVec<[WorstInRange; 4]>,
    /// Present if only [`FEW_DELAYS`] were swept.
    pub(crate) cut_short: Option<CutShort>,
    pub(crate) reliance: RepeatReliance,
}

/// The worst execution in a range of delays on which the algorithm's claim is constant.
#[derive(Clone, Copy)]
pub(crate) struct WorstInRange {
    pub(crate) worst: WorstExecution,
    pub(crate) beats_bound: bool,
}

/// Why not all delays were swept.
#[derive(Clone, Copy)]
pub(crate) struct CutShort {
    pub(crate) why: Open,
    /// The limit at which the probe stopped looking for the sleeper, if it ran into one.
    pub(crate) probe_ended: Option<Open>,
}

/// An error of a sweep. After a lack of memory, fewer delays are worth a try.
pub(crate) trait SweepError {
    fn is_out_of_memory(&self) -> bool;
}

impl SweepError for linemeet_core::Error {
    fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::TooLarge { .. })
    }
}

/// Calls `sweep(first, last)` on ranges that cover `delays`, or on a few delays if not all can be covered.
pub(crate) fn cover_delays<E: SweepError>(
    rules: Rules,
    bound: &Bound,
    delays: RangeInclusive<Round>,
    mut sweep: impl FnMut(Round, Round) -> Result<SweepSummary, E>,
) -> Result<DelayCoverage, E> {
    let (first, last) = delays.into_inner();
    let are_many = last - first > FEW_DELAYS;
    let are_endless = are_many && last == MAX_ROUNDS;
    let sleeper_is_absent = rules.sleeper == Sleeper::Absent;

    // If the delay counts, only a visit to the sleeper can end the delays. Otherwise the probe also tells
    // whether the sweep will lean on the early agent's repeats, which matters for a finite range too.
    let needs_probe =
        if counts_the_delay(rules) { are_endless && !sleeper_is_absent } else { first < last };
    let probe = if needs_probe { sweep(last, last)? } else { SweepSummary::default() };
    let finds_sleeper =
        !sleeper_is_absent && probe.worst.open.is_none() && probe.latest_meeting <= last;
    let is_periodic = !finds_sleeper && probe.early_repeats && !counts_the_delay(rules);

    let sleeper_not_found = CutShort {
        why: if sleeper_is_absent { Open::SleeperAbsent } else { Open::SleeperUnreached },
        probe_ended: probe.worst.open,
    };
    let large_delays_matter = are_endless && !finds_sleeper;
    if large_delays_matter && !is_periodic {
        return sweep_a_few(bound, first, sleeper_not_found, &mut sweep);
    }

    let mut coverage = match sweep_each_claim(bound, first, last, &mut sweep) {
        Ok(coverage) => coverage,
        Err(error) if are_many && error.is_out_of_memory() => {
            let too_scattered = CutShort { why: Open::TooManyDelays, probe_ended: None };
            return sweep_a_few(bound, first, too_scattered, &mut sweep);
        }
        Err(error) => return Err(error),
    };
    if large_delays_matter && coverage.ranges.iter().any(|range| wakes_too_late(range.worst)) {
        return sweep_a_few(bound, first, sleeper_not_found, &mut sweep);
    }
    if is_periodic {
        // One period of delays stood for all the others, so the repeats must hold up to the last of those.
        if last <= MAX_DELAY_CHECKED {
            coverage.reliance.until += last;
        } else {
            coverage.reliance.goes_beyond = true;
        }
    }
    Ok(coverage)
}

/// Whether an execution has no meeting only because the late agent wakes near the last round that is looked at.
fn wakes_too_late(execution: WorstExecution) -> bool {
    execution.open.is_some() && execution.delay > execution.time / 2
}

/// Gives up on an upper bound, and looks for a slow execution among the delays just from `first` on.
fn sweep_a_few<E>(
    bound: &Bound,
    first: Round,
    cut_short: CutShort,
    sweep: &mut impl FnMut(Round, Round) -> Result<SweepSummary, E>,
) -> Result<DelayCoverage, E> {
    let few = sweep_each_claim(bound, first, first + FEW_DELAYS, sweep)?;
    Ok(DelayCoverage { cut_short: Some(cut_short), ..few })
}

/// Sweeps `first..=last`, in one range for each value of the claimed bound.
fn sweep_each_claim<E>(
    bound: &Bound,
    first: Round,
    last: Round,
    sweep: &mut impl FnMut(Round, Round) -> Result<SweepSummary, E>,
) -> Result<DelayCoverage, E> {
    let mut coverage = DelayCoverage::default();
    for (first, last) in bound.pieces(first, last) {
        let SweepSummary { worst, latest_meeting, .. } = sweep(first, last)?;
        let beats_bound = bound.at(first).is_some_and(|claimed| worst.measured > claimed);
        coverage.ranges.push(WorstInRange { worst, beats_bound });
        coverage.reliance.until = coverage.reliance.until.max(latest_meeting);
    }
    Ok(coverage)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Covers all delays, with a sweep that always finds `worst`. Also returns the ranges that were swept.
    fn cover_all(worst: WorstExecution) -> (DelayCoverage, Vec<(Round, Round)>) {
        let mut swept = Vec::new();
        let sweep = |first, last| -> linemeet_core::Result<SweepSummary> {
            swept.push((first, last));
            Ok(SweepSummary { worst, latest_meeting: worst.time, early_repeats: false })
        };
        let coverage = cover_delays(Rules::default(), &Bound::within(39), 0..=MAX_ROUNDS, sweep);
        (coverage.unwrap(), swept)
    }

    #[test]
    fn all_delays_are_swept_if_the_probe_finds_the_sleeper() {
        let (coverage, swept) =
            cover_all(WorstExecution { time: 40, delay: 40, open: None, measured: 40 });
        assert_eq!(swept, [(MAX_ROUNDS, MAX_ROUNDS), (0, MAX_ROUNDS)]);
        assert!(coverage.cut_short.is_none());
        assert!(coverage.ranges[0].beats_bound);
    }

    #[test]
    fn only_a_few_delays_are_swept_if_it_does_not() {
        let (coverage, swept) =
            cover_all(WorstExecution { open: Some(Open::Moves), ..WorstExecution::NONE });
        assert_eq!(swept, [(MAX_ROUNDS, MAX_ROUNDS), (0, FEW_DELAYS)]);
        assert_eq!(coverage.cut_short.map(|cut| cut.why), Some(Open::SleeperUnreached));
    }
}
