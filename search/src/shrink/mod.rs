//! Making a witness small enough to read: *shrinking*, as in property-based testing.
//!
//! A search may find its slowest case on a line with 200 placed labels and a delay of 5000, though only six labels
//! matter and the delay 3 is just as slow. The shrinker tries one simplification after another. It keeps each one
//! after which the case still has the same measure and verdict:
//!
//! 1. a smaller delay;
//! 2. fewer flipped ports;
//! 3. starts nearer to position 0;
//! 4. fewer placed labels (the other nodes take the graph's default labels);
//! 5. smaller labels.
//!
//! It repeats these until none helps, or its allowance of work is used up. So the result is small, but it need not
//! be the smallest. Ports and labels are removed in ever smaller groups, as in Zeller and Hildebrandt's delta
//! debugging.
//!
//! ```
//! use linemeet_core::{Case, Graph, Limits, algorithms::KnownDistance, replay};
//! use linemeet_search::{Labels, Scope, shrink};
//!
//! let mut case = Case::new("known-distance", Graph::default(), [0, 1]);
//! case.delay = 5000;
//! let small = shrink(&KnownDistance, &case, &Scope::new(Labels::Free), Limits::default())?;
//!
//! let time = |case| replay(&KnownDistance, case, Limits::default()).map(|run| run.measured);
//! assert!(small.delay < case.delay);
//! assert_eq!(time(&small)?, time(&case)?);
//! # Ok::<(), linemeet_search::Error>(())
//! ```

mod candidates;
mod scope;

pub use scope::{Labels, Scope};

use crate::delays::{delay_profile, worst_delay_in};
use crate::error::{Error, Result};
use crate::execution::FEW_DELAYS;
use crate::trial::trial;
use linemeet_core::{
    Algorithm, Case, Graph, Knows, Limits, Outcome, Position, Round, Threshold, Topology, Verdict,
};
use std::cmp::Reverse;

/// The moves that all trial runs of one shrinking may take together. Counting moves and not seconds makes the
/// result the same on every machine.
const MAX_WORK: u64 = 3_000_000;
/// The same in tests that force thresholds small.
const SMALL_MAX_WORK: u64 = MAX_WORK / 200;
/// What a trial costs beside its moves, in moves.
const WORK_PER_TRIAL: u64 = 400;
/// If groups of nodes cannot be removed, the next groups are this many times smaller.
const GROUP_DIVISOR: usize = 4;

/// What a case does. A simpler case takes its place only if it does the same.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Behaviour {
    Meets {
        measured: Round,
        verdict: Verdict,
    },
    NeverMeets,
    NoMeetingWithinLimits {
        verdict: Verdict,
    },
    /// The case has left the searched space. No case that an engine offers does that.
    ReadsTooLargeLabel,
}

/// A simpler case that has the measure and verdict of `case`, or like it has no meeting.
///
/// It has as few and as small labels, as few flips and as small a delay as a fixed amount of work finds. When it
/// is time to wrap up, the result is the simplest case so far.
pub fn shrink(
    algorithm: &dyn Algorithm,
    case: &Case,
    scope: &Scope,
    limits: Limits,
) -> Result<Case> {
    let mut shrinker = Shrinker {
        algorithm,
        scope,
        limits: limits.for_searching(),
        simplest: case.clone(),
        wanted: None,
        work_done: 0,
    };
    match shrinker.run() {
        Ok(()) | Err(Error::Interrupted) => Ok(shrinker.simplest),
        Err(error) => Err(error),
    }
}

struct Shrinker<'a> {
    algorithm: &'a dyn Algorithm,
    scope: &'a Scope,
    limits: Limits,
    /// The simplest case so far that has the wanted behaviour.
    simplest: Case,
    /// The behaviour of the original case, once that has been run.
    wanted: Option<Behaviour>,
    /// In moves.
    work_done: u64,
}

impl Shrinker<'_> {
    fn run(&mut self) -> Result<()> {
        let original = self.simplest.clone();
        self.wanted = Some(self.behaviour_of(&original)?);
        // One simplification can make room for another, so all are tried again after any change.
        loop {
            let before = self.simplest.clone();
            self.lower_delay()?;
            self.drop_flips();
            if self.scope.labels != Labels::Fixed {
                self.move_to_origin();
                self.drop_labels();
                self.lower_labels();
            }
            if self.simplest == before || self.must_stop() {
                return Ok(());
            }
        }
    }

    fn must_stop(&self) -> bool {
        let max_work = self.limits.thresholds.pick(Threshold::Budgets, MAX_WORK, SMALL_MAX_WORK);
        self.work_done > max_work || self.limits.budget.is_spent()
    }

    fn behaviour_of(&mut self, case: &Case) -> Result<Behaviour> {
        // Each trial copies the placed labels.
        self.work_done += WORK_PER_TRIAL + case.graph.placed().len() as u64;
        let trial = trial(self.algorithm, case, self.limits, self.scope.all_labels.as_ref())?;
        self.work_done += trial.moves;
        if trial.read_too_large_label {
            return Ok(Behaviour::ReadsTooLargeLabel);
        }
        let verdict = trial.run.verdict;
        Ok(match (trial.run.measured, trial.run.outcome) {
            (Some(measured), _) => Behaviour::Meets { measured, verdict },
            (None, Outcome::Never { .. }) => Behaviour::NeverMeets,
            (None, _) => Behaviour::NoMeetingWithinLimits { verdict },
        })
    }

    /// Tries a change, and keeps it if the case behaves as before. Returns whether it was kept.
    fn try_change(&mut self, change: impl FnOnce(&mut Case)) -> bool {
        if self.must_stop() {
            return false;
        }
        let mut changed = self.simplest.clone();
        change(&mut changed);
        if changed == self.simplest {
            return false;
        }
        // A change may leave no valid case, or one on which the algorithm fails. That is no error of the witness.
        let is_kept = self.behaviour_of(&changed).ok() == self.wanted;
        if is_kept {
            self.simplest = changed;
        }
        is_kept
    }

    /// Tries the candidates in order, until one is kept.
    fn try_until_kept<T>(
        &mut self,
        candidates: impl IntoIterator<Item = T>,
        apply: impl Fn(&mut Case, T),
    ) {
        for candidate in candidates {
            if self.try_change(|case| apply(case, candidate)) {
                return;
            }
        }
    }

    fn lower_delay(&mut self) -> Result<()> {
        let (least, current) = (self.scope.least_delay, self.simplest.delay);
        if current <= least || self.try_change(|case| case.delay = least) {
            return Ok(());
        }
        let set_delay = |case: &mut Case, delay| case.delay = delay;
        let Some(Behaviour::Meets { measured, .. }) = self.wanted else {
            // Without a meeting time to aim at, a smaller delay can only be guessed.
            self.try_until_kept(candidates::smaller_delays(least, current), set_delay);
            return Ok(());
        };
        match self.least_delay_that_measures(measured) {
            Ok(delay) => self.try_until_kept(delay, set_delay),
            // The delay that the case has will do.
            Err(Error::Model(linemeet_core::Error::TooLarge { .. })) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// The least delay at which the simplest case seems to measure `measured`, found by sweeping the delays.
    fn least_delay_that_measures(&self, measured: Round) -> Result<Option<Round>> {
        let (algorithm, case, limits) = (self.algorithm, &self.simplest, self.limits);
        let delays = self.scope.delays()?;

        // Most witnesses are at their worst delay, and a sweep reports the least of the worst delays.
        let [mut early, mut late] = case.walkers(algorithm, limits)?;
        let worst = worst_delay_in(algorithm, case, &mut early, &mut late, delays, limits)?.peak;
        if worst.open.is_none() && worst.measured == measured {
            return Ok(Some(worst.delay));
        }

        // If no delay is the worst, those that matter may have no end. Then only nearby ones are looked at.
        let first = match worst.open {
            Some(_) => delays.first().max(case.delay - FEW_DELAYS),
            None => delays.first(),
        };
        // If the rules measure something else than time this is only a guess, which the caller tries out.
        let time = measured;
        let mut until_then = limits;
        until_then.horizon = time.clamp(1, limits.horizon);
        let profile = delay_profile(algorithm, case, first..=case.delay, until_then)?;
        Ok(profile.into_iter().filter_map(|part| candidates::delay_meeting_at(part, time)).min())
    }

    fn drop_flips(&mut self) {
        let flipped = self.simplest.graph.flipped().iter().copied().collect();
        self.remove_in_groups(flipped, |graph, node| _ = graph.flip(node));
    }

    fn drop_labels(&mut self) {
        let Case { graph, starts, .. } = &self.simplest;
        // On a path or cycle, every node needs its label.
        if graph.topology() != Topology::Line {
            return;
        }
        let mut nodes: Vec<Position> =
            graph.placed().keys().copied().filter(|node| !starts.contains(node)).collect();
        // The farthest nodes are the least likely to matter, so they are grouped together.
        nodes.sort_by_key(|node| Reverse((node - starts[0]).abs()));
        self.remove_in_groups(nodes, |graph, node| _ = graph.unplace(node));
    }

    /// Applies `remove` to as many of `nodes` as it can: first to all at once, and at last to each one alone.
    fn remove_in_groups(
        &mut self,
        mut nodes: Vec<Position>,
        remove: impl Fn(&mut Graph, Position),
    ) {
        let mut group_size = nodes.len();
        while group_size > 0 {
            let mut still_there = Vec::new();
            for group in nodes.chunks(group_size) {
                let was_removed = self.try_change(|case| {
                    for &node in group {
                        remove(&mut case.graph, node);
                    }
                });
                if !was_removed {
                    still_there.extend_from_slice(group);
                }
            }
            if group_size == 1 {
                return;
            }
            nodes = still_there;
            group_size = group_size.div_ceil(GROUP_DIVISOR);
        }
    }

    fn move_to_origin(&mut self) {
        let Case { graph, starts, .. } = &self.simplest;
        if graph.topology() != Topology::Line {
            return;
        }
        if self.algorithm.knows() == Knows::Position {
            // The labels of the canonical line are fixed, so only the agents can move.
            let nearer = candidates::starts_without_high_bits(*starts);
            self.try_until_kept(nearer, |case, starts| case.starts = starts);
        } else if let Some((graph, starts)) = candidates::slid_to_origin(graph, *starts) {
            self.try_change(|case| (case.graph, case.starts) = (graph, starts));
        }
    }

    fn lower_labels(&mut self) {
        // The smallest label goes first, which frees its value for the next one.
        let placed = self.simplest.graph.placed().iter();
        let mut by_label: Vec<_> = placed.map(|(&node, label)| (label.clone(), node)).collect();
        by_label.sort();
        for (label, node) in by_label {
            if self.must_stop() {
                return;
            }
            let mut smaller = candidates::smaller_labels(&self.simplest.graph, &label);
            if self.scope.labels == Labels::KeepLevels && self.simplest.starts.contains(&node) {
                smaller.retain(|smaller| smaller.level() == label.level());
            }
            self.try_until_kept(smaller, |case, smaller| _ = case.graph.place(node, smaller));
        }
    }
}
