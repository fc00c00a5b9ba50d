//! The worst delay of one instance, taken from an earlier instance with the same two walks if there is one.
//!
//! An *instance* is a small graph with its labels, ports and two starts. To *sweep* its delays is to find the first
//! meeting at all of them at once.
//!
//! Sweeping the delays is the costly step, and its result depends only on the two walks and on the starts. Many
//! labelings give the same walks: an algorithm may read ten labels to find its colour, and then make one of only
//! three walks. So results are *memoised*, under a key that names the two walks.
//!
//! Walks have no end, so they are compared only up to a [`Prefix`]. A result is stored only if its sweep looked at
//! no more than that. If a sweep needed more, the prefix grows, and all is forgotten: walks that were equal in the
//! shorter prefix may differ in the longer one.

use super::family::Family;
use super::instance::{Instance, Node, Rank, Reads};
use super::walks::{Prefix, RecordedWalker, WalkId, WalkTree, recorded_walker};
use crate::delays::worst_delay_in;
use crate::error::Result;
use crate::execution::WorstExecution;
use crate::repeats::RepeatReliance;
use linemeet_core::{Assumptions, Outcome, Round, Threshold, replay_by_legs};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// A result that needs more phases than this is not stored. Such walks run to a limit, and would fill the memory.
const MAX_PHASES: usize = 256;
/// With more results than this, all are forgotten.
const MAX_RESULTS: usize = 1 << 18;
/// The same two in tests that force thresholds small.
const SMALL_MAX_PHASES: usize = 3;
const SMALL_MAX_RESULTS: usize = 5;

/// What all delays do to one instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct InstanceResult {
    pub(super) worst: WorstExecution,
    /// Whether the agents provably never meet at that execution's delay.
    pub(super) never_meets: bool,
    /// A delay at which the instance seems to beat its bound.
    pub(super) suspect_delay: Option<Round>,
    pub(super) assumes: Assumptions,
}

/// All that a result depends on, for the early and for the late agent.
type Key = [AgentKey; 2];

#[derive(PartialEq, Eq, Hash)]
struct AgentKey {
    walk: WalkId,
    /// These two say where the walk lies on the graph.
    start: Node,
    is_flipped: bool,
    /// The claimed bound may depend on the start's label.
    rank: Rank,
}

/// An instance that was really run.
struct Run {
    result: InstanceResult,
    reads: Reads,
    /// How much of the walks the result depends on.
    needed: Prefix,
}

/// The results for instances of one distance.
pub(super) struct Cache<'a> {
    family: &'a Family<'a>,
    walks: WalkTree<'a>,
    results: FxHashMap<Key, InstanceResult>,
    runs: u64,
}

impl<'a> Cache<'a> {
    pub(super) fn new(family: &'a Family<'a>) -> Self {
        let walks = WalkTree::new(family, Prefix::default());
        Self { family, walks, results: FxHashMap::default(), runs: 0 }
    }

    /// How many instances were really run.
    pub(super) fn runs(&self) -> u64 {
        self.runs
    }

    /// The result for `instance`. It holds for every instance with the same placement that agrees on the reads.
    pub(super) fn result_for(&mut self, instance: &Instance) -> Result<(InstanceResult, Reads)> {
        if !self.family.exhaust.reduce {
            // To say that everything was read makes each instance a class of its own.
            return Ok((self.run(instance)?.result, Reads::everything(self.family.nodes)));
        }
        let thresholds = self.family.limits.thresholds;
        let max_results = thresholds.pick(Threshold::Caches, MAX_RESULTS, SMALL_MAX_RESULTS);
        if self.walks.is_full() || self.results.len() > max_results {
            self.restart_with(self.walks.prefix());
        }

        let mut reads = Reads::default();
        let key = self.key(instance, &mut reads);
        if let Some(&result) = key.and_then(|key| self.results.get(&key)) {
            return Ok((result, reads));
        }

        let Run { result, reads, needed } = self.run(instance)?;
        if needed.phases <= thresholds.pick(Threshold::Budgets, MAX_PHASES, SMALL_MAX_PHASES) {
            self.store(instance, result, needed);
        }
        Ok((result, reads))
    }

    fn store(&mut self, instance: &Instance, result: InstanceResult, needed: Prefix) {
        let prefix = self.walks.prefix().extended_to(needed);
        if prefix != self.walks.prefix() {
            self.restart_with(prefix);
        }
        // The key is made anew, as the prefix may have changed.
        if let Some(key) = self.key(instance, &mut Reads::default()) {
            self.results.insert(key, result);
        }
    }

    /// Forgets all walks and results.
    fn restart_with(&mut self, prefix: Prefix) {
        self.walks = WalkTree::new(self.family, prefix);
        self.results.clear();
    }

    /// The key of an instance. The variables on which its walks depend are added to `reads`.
    ///
    /// It is `None` if the algorithm fails within the prefix. That is no error yet, as the agents may meet before
    /// they get so far. A real run decides.
    fn key(&mut self, instance: &Instance, reads: &mut Reads) -> Option<Key> {
        let [early, late] = instance.starts.map(|start| {
            let walk = self.walks.walk_from(instance, start, reads).ok()?;
            let (is_flipped, rank) = (instance.is_flipped(start), instance.rank(start));
            Some(AgentKey { walk, start, is_flipped, rank })
        });
        Some([early?, late?])
    }

    /// Sweeps the delays of an instance.
    fn run(&mut self, instance: &Instance) -> Result<Run> {
        self.runs += 1;
        let Family { algorithm, limits, exhaust, .. } = *self.family;
        let case = self.family.case(instance)?;
        let reads = RefCell::default();
        let mut early = recorded_walker(self.family, &case, instance.starts[0], &reads)?;
        let mut late = recorded_walker(self.family, &case, instance.starts[1], &reads)?;
        let swept =
            worst_delay_in(algorithm, &case, &mut early, &mut late, exhaust.rules.delays, limits)?;
        let worst = swept.peak;

        // An upper bound must not rest unsaid on the algorithm's word that its phases repeat. Without a meeting
        // there is no upper bound, and nothing to check.
        let reliance =
            if worst.open.is_none() { swept.reliance } else { RepeatReliance::default() };
        let assumes = check_repeats(&mut early, reliance)? | check_repeats(&mut late, reliance)?;

        let mut suspect_delay = swept.beats_bound;
        let mut never_meets = false;
        if let Some(why) = worst.open {
            let mut at_worst_delay = case.clone();
            at_worst_delay.delay = worst.delay;
            if why.is_about_delays() {
                // The time may grow with the delay, and so may beat any bound that is claimed for long delays.
                let has_claim = at_worst_delay.bound(algorithm)?.is_some();
                suspect_delay = suspect_delay.or(has_claim.then_some(worst.delay));
            } else if early.recurrence().is_some() && late.recurrence().is_some() {
                // Only for two periodic walks can "not yet" be turned into "never".
                let run =
                    replay_by_legs(algorithm, &at_worst_delay, &mut early, &mut late, limits)?;
                never_meets = matches!(run.outcome, Outcome::Never { .. });
            }
        }

        let phases = early.segments().len().max(late.segments().len());
        Ok(Run {
            result: InstanceResult { worst, never_meets, suspect_delay, assumes },
            reads: reads.take(),
            needed: Prefix { phases, checked_until: reliance.until },
        })
    }
}

/// Runs the phases of one walk that were taken to repeat, and returns what remains assumed.
fn check_repeats(walker: &mut RecordedWalker<'_>, reliance: RepeatReliance) -> Result<Assumptions> {
    let recurrence = walker.recurrence();
    Ok(reliance.check(recurrence, |until| walker.check_recurrence(until, 0))?)
}
