//! The abstract search: every scenario, on all threads, and then the checks that an upper bound still needs.
//!
//! The search is *abstract* because it uses no labels. The adversary itself answers the algorithm's questions about
//! colours and position bits, in every possible way. That covers all real executions, and perhaps more.
//!
//! A *scenario* is a pair of starts and a frame, which says on which side the late agent is and how it faces. With
//! start labels up to 2^64 there are 5 levels, so 25 pairs, and with 4 frames 100 scenarios. The upper bound is the
//! worst execution of any of them.
//!
//! For most algorithms the scenarios are simply searched in order. For one with long loops it pays to prune delays
//! that cannot be the worst (see [`prune`]), which needs a slow execution to compare with. The highest levels tend
//! to be slowest, so then the scenarios are taken from the last to the first, in growing batches: the 4 scenarios of
//! the highest levels, then 16, then 64, then the rest. Each batch prunes by the worst that those before it found.

use super::findings::Findings;
use super::halt::Halt;
use super::levels;
use super::prune::{self, LoopPair, Pruning};
use super::scenarios::{ColourLemma, Scenarios};
use super::sweep;
use crate::parallel::{map_all, merge_until};
use linemeet_core::Round;
use linemeet_core::meeting::{Delays, Frame};

/// Each batch of a pruned search is about this many times as large as the one before.
const BATCH_GROWTH: usize = 4;

/// Searches all scenarios. Of several failures, it reports the first in the order of the search.
pub(super) fn run(scenarios: &Scenarios<'_>, lemma: ColourLemma) -> Result<Findings, Halt> {
    let search = AbstractSearch { scenarios, lemma, frames: scenarios.frames() };
    scenarios.context.planned(search.count() as u64);
    let mut findings = match search.prepare_pruning()? {
        Some(prepared) => search.with_pruning(prepared)?,
        None => search.in_order()?,
    };
    let Ok(upper) = findings.upper_bound().upper else { return Ok(findings) };

    // Only now is it known up to which round the bound relies on phases that are declared to repeat.
    let graphs: Vec<_> = scenarios.graphs().collect();
    let reliance = findings.reliance;
    let assumed_of_each = map_all(&graphs, |graph| {
        scenarios.context.check()?;
        graph.check_repeats(reliance)
    })?;
    for assumes in assumed_of_each {
        findings.assumes |= assumes;
    }

    if scenarios.is_canonical() {
        // The scenarios were compared with the claim for the usual levels only.
        let Scenarios { algorithm, space, context, .. } = *scenarios;
        let others =
            levels::check_claims(algorithm, space, upper, scenarios.bits_asked(), context)?;
        findings.has_open_claim = others.has_untestable_claim || others.suspect.is_some();
        findings.suspect_case = others.suspect;
    }
    Ok(findings)
}

struct AbstractSearch<'a> {
    scenarios: &'a Scenarios<'a>,
    lemma: ColourLemma,
    frames: Vec<Frame>,
}

/// What a pruned search starts from.
struct PreparedPruning {
    /// The measure of some execution.
    first_threshold: Round,
    /// For each frame, the pairs of endless loops in which the agents always meet.
    loop_pairs: Vec<Vec<LoopPair>>,
}

/// After one execution has run to the limit on moves there is no upper bound, and each further scenario might run
/// as far. So the search ends there.
fn ends_search(findings: &Findings) -> bool {
    findings.ran_out_of_moves
}

impl AbstractSearch<'_> {
    /// The number of scenarios.
    fn count(&self) -> usize {
        self.scenarios.pairs.count() * self.frames.len()
    }

    /// The numbers of the pair of starts and of the frame in the scenario number `index`.
    fn pair_and_frame(&self, index: usize) -> (usize, usize) {
        (index / self.frames.len(), index % self.frames.len())
    }

    fn in_order(&self) -> Result<Findings, Halt> {
        let search_one = |index| {
            let (pair, frame) = self.pair_and_frame(index);
            self.scenarios.search_one(pair, self.frames[frame], self.lemma, None)
        };
        // Most algorithms that cannot be searched show that in the first scenario, before any thread has started.
        let first = search_one(0)?;
        if ends_search(&first) {
            return Ok(first);
        }
        let others = 1..self.count();
        let rest = merge_until(others, |index, _| search_one(index), ends_search, Findings::merge)?;
        Ok(first.merge(rest))
    }

    fn with_pruning(&self, prepared: PreparedPruning) -> Result<Findings, Halt> {
        let count = self.count();
        let mut threshold = prepared.first_threshold;
        let mut findings = Findings::default();
        let mut done = 0;
        while done < count && !ends_search(&findings) {
            let batch = done..count.min(self.frames.len() + BATCH_GROWTH * done);
            done = batch.end;
            let search_one = |from_end: usize, _: &dyn Fn() -> bool| {
                let (pair, frame) = self.pair_and_frame(count - 1 - from_end);
                let pruning = Pruning { threshold, loop_pairs: &prepared.loop_pairs[frame] };
                self.scenarios.search_one(pair, self.frames[frame], self.lemma, Some(pruning))
            };
            let found = merge_until(batch, search_one, ends_search, Findings::merge)?;
            findings = findings.merge(found);
            // The threshold rises only between batches, so that the timing of threads cannot change what is found.
            threshold = threshold.max(findings.largest_measure());
        }
        Ok(findings)
    }

    /// Tries the highest levels at the two least delays. `None` if that shows no loops which are worth pruning by,
    /// or an execution without a meeting, which no threshold can describe.
    fn prepare_pruning(&self) -> Result<Option<PreparedPruning>, Halt> {
        let Scenarios { space, pairs, .. } = *self.scenarios;
        let least_delay = *space.delays.start();
        // Moving agents meet at every second delay and cross at the others, so one delay of each parity is tried.
        let second_delay = (least_delay + 1).min(*space.delays.end());
        let highest_pair = pairs.count() - 1;
        let constraint = self.scenarios.constraint(self.lemma);

        let mut prepared = PreparedPruning { first_threshold: 0, loop_pairs: Vec::new() };
        for &frame in &self.frames {
            let product = self.scenarios.product(highest_pair, frame, constraint);
            let worst = sweep::worst(&product, Delays::range(least_delay, second_delay))?.worst;
            if worst.open.is_some() {
                return Ok(None);
            }
            prepared.first_threshold = prepared.first_threshold.max(worst.measured);

            // Pairs of loops cost a sweep to find, and pay off only if other starts can use them too.
            let has_other_starts = pairs.count() > 1;
            let found = if has_other_starts { prune::loop_pairs(&product)? } else { Vec::new() };
            prepared.loop_pairs.push(found);
            let first_frame_has_loop_pairs = !prepared.loop_pairs[0].is_empty();
            if !first_frame_has_loop_pairs && !prune::has_long_loop(&product) {
                return Ok(None);
            }
        }
        Ok(Some(prepared))
    }
}
