//! The slowest execution of all walks of one agent against all walks of the other, at all delays.
//!
//! An agent has many walks, one for each way in which the adversary can answer its questions about colours and position
//! bits. A *frontier* is the set of pairs of phases, one of each agent, that the search has reached in one step.
//!
//! This is a breadth-first search of the [`Product`]. In each pair of phases, the delays at which the agents meet
//! are measured and dropped, and the others pass on. Take agents that sweep to radius 1 (4 rounds), and then sweep
//! again if the lowest bit of their position is 1, or else wait. With the late agent one node to the right, and only
//! the delay 0, the search goes like this:
//!
//! | frontier | pair (the bit that each agent heard) | what happens to the delay 0 |
//! |---|---|---|
//! | 1 | (0, asleep) and (1, asleep) | it passes on, as the late agent wakes at once |
//! | 2 | (0, 1) | the agents meet in round 7 |
//! | | (1, 0) | the agents meet in round 5 |
//! | 3 | none, so the search ends | |
//!
//! The search also ends as soon as a delay reaches a limit without a meeting, since nothing can be worse.
//!
//! A first search, over many delays, finds only how slow the worst execution is and at which delay. A second one,
//! at that delay alone, keeps a pointer from each pair to its parent. Following those back gives the answers that
//! the agents got, from which a real labeling is then built.

use super::halt::Halt;
use super::oracle::Transcript;
use super::product::{BranchPair, Frontier, Product};
use crate::execution::{SweepSummary, WorstExecution};
use crate::upper_bound::Open;
use linemeet_core::Round;
use linemeet_core::meeting::{Delays, Wanted};

/// Once a frontier has been too wide, only this many pairs of each are followed. That is a *beam search*: it gives
/// no upper bound, but may still find a slow witness.
const BEAM_WIDTH: usize = 32;
/// At most this many ways to the slowest meeting are kept. Several help, as some may fit no real labeling.
const MAX_TRANSCRIPTS: usize = 6;

/// The pairs that a search has visited, each with a pointer to its parent.
#[derive(Default)]
struct SearchTree<'a> {
    pairs: Vec<BranchPair<'a>>,
    /// The numbers of the pairs in which the worst execution so far ends.
    worst_ends: Vec<usize>,
}

impl<'a> SearchTree<'a> {
    /// Adds a pair, and returns its number.
    fn visit(&mut self, pair: BranchPair<'a>) -> usize {
        self.pairs.push(pair);
        self.pairs.len() - 1
    }

    /// Notes that the pair which was visited last ends an execution that is worse than all before, or as bad.
    fn mark_last_as_worst(&mut self, is_tie: bool) {
        if !is_tie {
            self.worst_ends.clear();
        }
        if self.worst_ends.len() < MAX_TRANSCRIPTS {
            self.worst_ends.push(self.pairs.len() - 1);
        }
    }

    /// The answers that each agent got on the way to the pair with the number `end`.
    fn transcript(&self, end: usize) -> Transcript {
        let (mut early_choices, mut late_choices) = (Vec::new(), Vec::new());
        let mut current = Some(end);
        while let Some(index) = current {
            let pair = self.pairs[index];
            early_choices.extend(&pair.early.choices);
            if let Some(late) = pair.late {
                late_choices.extend(&late.choices);
            }
            current = pair.parent;
        }
        // A phase is in several pairs of the path, as it overlaps several phases of the other agent.
        [early_choices, late_choices].map(|mut choices| {
            choices.sort_unstable();
            choices.dedup();
            choices
        })
    }
}

/// The slowest execution over some delays.
pub(super) fn worst(product: &Product<'_>, delays: Delays) -> Result<SweepSummary, Halt> {
    explore(product, &delays, None)
}

/// The answers in some of the executions that are slowest at one delay.
pub(super) fn worst_transcripts(
    product: &Product<'_>,
    delay: Round,
) -> Result<Vec<Transcript>, Halt> {
    let mut tree = SearchTree::default();
    explore(product, &Delays::range(delay, delay), Some(&mut tree))?;
    Ok(tree.worst_ends.iter().map(|&end| tree.transcript(end)).collect())
}

/// The breadth-first search. If there is a `tree`, the visited pairs are recorded in it.
fn explore<'a>(
    product: &Product<'a>,
    delays: &Delays,
    mut tree: Option<&mut SearchTree<'a>>,
) -> Result<SweepSummary, Halt> {
    let mut frontier = product.first_frontier(delays)?;
    let mut next = Frontier::new();
    let mut total = SweepSummary::default();
    let mut was_too_wide = false;
    while !frontier.is_empty() && total.worst.open.is_none() {
        product.context.check()?;
        was_too_wide |= frontier.len() > product.max_width();
        let width = if was_too_wide { BEAM_WIDTH } else { frontier.len() };
        for (pair, live) in frontier.drain().take(width) {
            // The pairs that follow are made from this one, and so inherit its number as their parent.
            let number = tree.as_mut().map(|tree| tree.visit(pair));
            let mut as_parent = pair;
            as_parent.parent = number;
            let found = step(product, as_parent, live, &mut next)?;

            total.latest_meeting = total.latest_meeting.max(found.latest_meeting);
            total.early_repeats |= pair.early.segment.for_ever().is_some();
            let found_any = found.worst != WorstExecution::NONE;
            if found_any && (total.worst == WorstExecution::NONE || found.worst >= total.worst) {
                if let Some(tree) = &mut tree {
                    tree.mark_last_as_worst(found.worst == total.worst);
                }
                total.worst = found.worst;
            }
        }
        std::mem::swap(&mut frontier, &mut next);
    }
    if was_too_wide {
        total.worst.open = Some(Open::TooManyBranches);
    }
    Ok(total)
}

/// Measures the executions that end within one pair, and passes the other delays on to `next`.
fn step<'a>(
    product: &Product<'a>,
    pair: BranchPair<'a>,
    mut live: Delays,
    next: &mut Frontier<'a>,
) -> Result<SweepSummary, Halt> {
    let rules = product.frame.rules();
    let horizon = product.limits.horizon;
    let measure = |time, delay| pair.measure(rules, time, delay);
    let mut found = SweepSummary::default();
    product.find_meetings(pair, Wanted::Latest, &mut live, |meetings| {
        found.add_meetings(meetings, rules, horizon, measure);
    })?;
    product.pass_on(pair, live, next, |unmet, time, limit| {
        let least_delay = unmet.hull().map_or(0, |(least, _)| least);
        found.add_no_meeting(time.min(horizon), least_delay, Open::from(limit), measure);
    })?;
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::example::with_product;
    use crate::exact::oracle::Choice;

    #[test]
    fn the_example_meets_last_if_the_late_agent_is_the_odd_one() {
        with_product(|product| {
            let slowest = worst(product, Delays::range(0, 0)).unwrap().worst;
            assert_eq!((slowest.time, slowest.open), (7, None));

            let heard = |value| vec![Choice::Bit { index: 0, value }];
            assert_eq!(worst_transcripts(product, 0).unwrap(), [[heard(false), heard(true)]]);
        });
    }
}
