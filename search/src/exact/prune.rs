//! A quick first sweep that drops the delays which cannot be the worst, so that only the rest are swept exactly.
//!
//! A *sweep* here is a search for the agents' first meeting at many delays at once. A delay is *live* until its meeting
//! is found, and the live delays are stored as *runs* of evenly spaced ones.
//!
//! Suppose that an agent runs a loop of a million laps, and that in each lap it meets the other agent at some
//! delays and not at others. An exact sweep must cut the live delays into a million runs. But suppose also that
//! all those delays meet by round 5000 anyway, on a plain leg after the loop, and that another execution is known
//! to take 9000 rounds. Then none of them can be the worst, and when exactly they meet does not matter.
//!
//! This is *branch and bound*. The quick sweep is the *relaxation*: it ignores meetings inside long loops, so it
//! can only overstate a meeting time, and it is as quick for a million laps as for ten. The *threshold* is the
//! measure of an execution that is known. A delay that stays below the threshold even so is dropped.
//!
//! A second shortcut is for endless loops. Starts of all levels tend to end in the same few of those. How soon two
//! agents in such loops must meet is found once, as a [`LoopPair`], and then looked up for every pair of levels.

use super::graph::WalkGraph;
use super::halt::{Halt, Obstacle};
use super::product::{BranchPair, Frontier, Product};
use crate::error::Error;
use crate::execution::counts_the_delay;
use itertools::iproduct;
use linemeet_core::meeting::{Delays, Meetings, Wanted, loops_meet_within};
use linemeet_core::walk::Segment;
use linemeet_core::{Measure, Round, Rules, Threshold};
use std::sync::Arc;

/// From this many laps on, a loop is worth a first sweep without it.
const MANY_LAPS: i64 = 32;
/// Only this many endless loops of each agent are paired in advance.
const MAX_ENDLESS_LOOPS: usize = 6;

/// What the delays of one scenario are pruned by.
#[derive(Clone, Copy)]
pub(super) struct Pruning<'a> {
    /// Delays that are sure to measure less than this are dropped.
    pub(super) threshold: Round,
    /// They must have been found in the scenario's frame.
    pub(super) loop_pairs: &'a [LoopPair],
}

/// An endless loop of each agent. At any delay, the agents meet `within` so many rounds after both are in them.
pub(super) struct LoopPair {
    early: Arc<Segment>,
    late: Arc<Segment>,
    within: Round,
}

/// What is left of some delays after pruning.
pub(super) struct Survivors {
    /// The delays that may reach the threshold.
    pub(super) delays: Delays,
    /// All the dropped ones have met by this round.
    pub(super) others_meet_by: Round,
}

impl Survivors {
    fn keep(&mut self, delays: &Delays) {
        self.delays.unite(delays);
    }

    fn drop_meeting_by(&mut self, time: Round) {
        self.others_meet_by = self.others_meet_by.max(time);
    }
}

/// Whether the early agent's phases so far have a loop that has many laps and then ends.
pub(super) fn has_long_loop(product: &Product<'_>) -> bool {
    let many_laps = product.limits.thresholds.pick(Threshold::Folds, MANY_LAPS, 2);
    let finite = product.early.explored_segments().filter(|segment| segment.for_ever().is_none());
    finite.flat_map(|segment| segment.pieces()).any(|piece| piece.times >= many_laps)
}

/// Of the endless loops that the two agents have reached so far, the pairs in which they always meet.
pub(super) fn loop_pairs(product: &Product<'_>) -> Result<Vec<LoopPair>, Halt> {
    let mut pairs = Vec::new();
    // A pair bounds the meeting time, and no other measure.
    if !counts_the_delay(product.frame.rules()) {
        return Ok(pairs);
    }
    for (early, late) in iproduct!(endless_loops(product.early), endless_loops(product.late)) {
        if let Some(within) = loops_meet_within(&early, &late, product.frame, &product.limits)? {
            pairs.push(LoopPair { early, late, within });
        }
    }
    Ok(pairs)
}

/// The first few different endless loops in a graph.
fn endless_loops(graph: &WalkGraph<'_>) -> Vec<Arc<Segment>> {
    let mut loops: Vec<Arc<Segment>> = Vec::new();
    for segment in graph.explored_segments().filter(|segment| segment.is_endless()) {
        if loops.len() == MAX_ENDLESS_LOOPS {
            break;
        }
        if !loops.iter().any(|known| known.is_same_loop(segment)) {
            loops.push(segment.clone());
        }
    }
    loops
}

/// Drops those of `delays` that are sure to measure less than the threshold.
pub(super) fn prune(
    product: &Product<'_>,
    delays: Delays,
    pruning: Pruning<'_>,
) -> Result<Survivors, Halt> {
    match relaxed_sweep(product, &delays, pruning) {
        Ok(survivors) => Ok(survivors),
        Err(stop @ Halt::Error(Error::Interrupted)) => Err(stop),
        // The relaxation ignores meetings, so it may reach a phase that no real execution does. A failure there
        // means nothing. All delays are kept, and the exact sweep meets the failure again if it is real.
        Err(_) => Ok(Survivors { delays, others_meet_by: 0 }),
    }
}

/// A breadth-first search of the product like the exact one, which counts only the meetings that are sure without
/// a look at each lap of a long loop.
fn relaxed_sweep(
    product: &Product<'_>,
    delays: &Delays,
    pruning: Pruning<'_>,
) -> Result<Survivors, Halt> {
    let mut survivors = Survivors { delays: Delays::default(), others_meet_by: 0 };
    let mut frontier = product.first_frontier(delays)?;
    let mut next = Frontier::new();
    while !frontier.is_empty() {
        product.context.check()?;
        if frontier.len() > product.max_width() {
            return Err(Halt::Obstacle(Obstacle::TooManyBranches));
        }
        for (pair, live) in frontier.drain() {
            relaxed_step(product, pair, live, pruning, &mut survivors, &mut next)?;
        }
        std::mem::swap(&mut frontier, &mut next);
    }
    Ok(survivors)
}

/// Keeps each of the `live` delays of one pair, drops it, or passes it on to `next`.
fn relaxed_step<'a>(
    product: &Product<'a>,
    pair: BranchPair<'a>,
    mut live: Delays,
    Pruning { threshold, loop_pairs }: Pruning<'_>,
    survivors: &mut Survivors,
    next: &mut Frontier<'a>,
) -> Result<(), Halt> {
    let Some((least_delay, _)) = live.hull() else { return Ok(()) };
    let rules = product.frame.rules();
    let horizon = product.limits.horizon;
    let (early, late) = pair.segments();
    let both_begun = |delay: Round| early.start().max(late.start() + delay);

    // If the threshold is reached before the pair even begins, there is no point in following it.
    if pair.measure(rules, both_begun(least_delay), least_delay) >= threshold {
        survivors.keep(&live);
        return Ok(());
    }

    // In known endless loops, the agents meet by `both_begun(delay) + within`. That is too late only for the
    // largest delays. A meeting after the horizon counts as none, so it must not be dropped either.
    let too_late = threshold.min(horizon);
    let known_loops = loop_pairs
        .iter()
        .find(|known| known.early.is_same_loop(early) && known.late.is_same_loop(late));
    if let Some(&LoopPair { within, .. }) = known_loops
        && early.start() + within < too_late
    {
        let first_kept_delay = too_late - within - late.start();
        survivors.keep(&live.split_off(first_kept_delay));
        if let Some((_, largest_dropped)) = live.hull() {
            survivors.drop_meeting_by(both_begun(largest_dropped) + within);
        }
        return Ok(());
    }

    product.find_meetings(pair, Wanted::Sure, &mut live, |meetings| {
        let (latest_time, _) = meetings.latest();
        if largest_measure(pair, rules, meetings) >= threshold || latest_time > horizon {
            survivors.keep(&Delays::of_run(meetings.first, meetings.last));
        } else {
            survivors.drop_meeting_by(latest_time);
        }
    })?;
    // A delay that reaches a limit may have no meeting at all, which is worse than any threshold.
    product.pass_on(pair, live, next, |unmet, _, _| survivors.keep(unmet))
}

/// A measure that no delay in a run of `meetings` exceeds.
fn largest_measure(pair: BranchPair<'_>, rules: Rules, meetings: Meetings) -> Round {
    let (latest_time, its_delay) = meetings.latest();
    match rules.measure {
        // A time is linear along the run, so it is largest at one of the two ends.
        Measure::Time => {
            let at_first = pair.measure(rules, meetings.time, meetings.first);
            at_first.max(pair.measure(rules, latest_time, its_delay))
        }
        // A cost grows with the time and falls with the delay, so this combination is at least any real one.
        Measure::Cost => pair.measure(rules, latest_time, meetings.first),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::example::with_product;

    /// From the delay 1 on, the early agent's first step finds the other one asleep, in round 1. At the delay 0
    /// they can take 7 rounds.
    #[test]
    fn only_delays_that_may_reach_the_threshold_survive() {
        with_product(|product| {
            let survivors = |threshold| {
                let pruning = Pruning { threshold, loop_pairs: &[] };
                let survivors = prune(product, Delays::range(0, 100), pruning).unwrap();
                (survivors.delays.hull(), survivors.others_meet_by)
            };
            assert_eq!(survivors(7), (Some((0, 0)), 5));
            assert_eq!(survivors(8), (None, 7));
        });
    }
}
