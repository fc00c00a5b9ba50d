//! The search for the worst order of some labels.
//!
//! Several steps of the lower bound need the order of a set of labels on which an algorithm is slowest. Five labels
//! have 120 orders, so a trial of 720 tries goes through them all. Twelve labels have too many, and then the trial is
//! *hill climbing with random restarts*. A climb begins at a random order, swaps two labels at a time, and keeps each
//! swap that does not lower the score. [`Coverage`] says which of the two was done.

use itertools::Itertools;
use linemeet_core::walk::Briefing;
use linemeet_core::{
    Algorithm, Assumption, Assumptions, Case, Distance, Graph, Kappa, Label, Limits, Position,
    Round, replay,
};
use linemeet_search::{Context, Error, Monitor, Result};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Every try copies the labels.
const MAX_LABELS: usize = 100_000;
/// The tries of one climb, which begins at a random order.
const TRIES_PER_CLIMB: u64 = 50;

/// How hard to look for a bad order of labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trial {
    /// The most orders to try. If there are no more than this, all are tried.
    pub tries: u64,
    /// The seed of the search among more.
    pub seed: u64,
    /// kappa.
    pub kappa: Kappa,
    /// How far each walk is followed.
    pub limits: Limits,
}

/// Which orders were tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Coverage {
    /// All of them.
    Exhaustive,
    /// Those that a local search visited.
    Searched,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Exhaustive { "exhaustive" } else { "searched" })
    }
}

/// How bad an order is.
pub(super) enum Score<S> {
    Of(S),
    /// Nothing is worse, so the search ends.
    Final(S),
}

/// The worst order that a trial found.
pub(super) struct Worst<S> {
    pub order: Vec<Label>,
    pub score: S,
    /// How many orders were tried in all.
    pub tried: u64,
    pub coverage: Coverage,
}

impl Trial {
    /// So many tries, with seed 0 and the default kappa and limits.
    pub fn new(tries: u64) -> Self {
        Self { tries, seed: 0, kappa: Kappa::default(), limits: Limits::default() }
    }

    pub(super) fn context<'a>(&self, monitor: &'a dyn Monitor) -> Context<'a> {
        Context::of(self.limits, monitor)
    }

    pub(super) fn briefing(&self, distance: Distance) -> Briefing {
        Briefing::new(distance, self.kappa, self.limits)
    }

    /// The orders of so many labels that are tried, and whether those are all.
    pub(super) fn orders(&self, labels: usize) -> (u64, Coverage) {
        let factorial = (1..=labels as u64).try_fold(1, u64::checked_mul);
        match factorial {
            Some(all) if all <= self.tries => (all, Coverage::Exhaustive),
            _ => (self.tries, Coverage::Searched),
        }
    }

    /// The first order with the highest score. The progress advances by one for each try.
    pub(super) fn worst<S: Ord + Copy>(
        &self,
        labels: &[Label],
        context: Context<'_>,
        mut score: impl FnMut(&[Label]) -> Result<Score<S>>,
    ) -> Result<Worst<S>> {
        let (tries, coverage) = self.orders(labels.len());
        let mut all_orders = labels.iter().cloned().permutations(labels.len());
        let mut climber = Climber { random: Pcg64::seed_from_u64(self.seed), current: None };
        let mut worst: Option<Worst<S>> = None;
        for tried in 1..=tries {
            context.check()?;
            let order = match coverage {
                // There are exactly `tries` of them.
                Coverage::Exhaustive => all_orders.next().unwrap_or_else(|| labels.to_vec()),
                Coverage::Searched => climber.propose(labels),
            };
            let score = match score(&order)? {
                Score::Of(score) => score,
                Score::Final(score) => {
                    // Orders that were left out make it a search, even if all were to be tried.
                    let coverage = if tried == tries { coverage } else { Coverage::Searched };
                    return Ok(Worst { order, score, tried, coverage });
                }
            };
            context.advanced(1);
            if worst.as_ref().is_none_or(|worst| score > worst.score) {
                worst = Some(Worst { order: order.clone(), score, tried: tries, coverage });
            }
            if tried % TRIES_PER_CLIMB == 0 {
                climber.restart();
            } else {
                climber.consider(order, score);
            }
        }
        worst.ok_or_else(|| Error::Space("0 tries find nothing; give at least 1".into()))
    }
}

/// The state of the hill climbing.
struct Climber<S> {
    random: Pcg64,
    /// The order that the climb has reached, with its score. It is `None` at the start of a climb.
    current: Option<(Vec<Label>, S)>,
}

impl<S: Ord> Climber<S> {
    /// The next order to try.
    fn propose(&mut self, labels: &[Label]) -> Vec<Label> {
        let Some((current, _)) = &self.current else {
            let mut order = labels.to_vec();
            order.shuffle(&mut self.random);
            return order;
        };
        let first = self.random.random_range(0..labels.len());
        let second = self.random.random_range(0..labels.len());
        let mut order = current.clone();
        order.swap(first, second);
        order
    }

    /// Moves to `order` unless it scores lower. Many orders tie, and moving on a tie lets the climb cross a plateau.
    fn consider(&mut self, order: Vec<Label>, score: S) {
        if self.current.as_ref().is_none_or(|(_, current)| score >= *current) {
            self.current = Some((order, score));
        }
    }

    fn restart(&mut self) {
        self.current = None;
    }
}

/// What a meeting time rests on if it was computed from the walks' legs, and not round by round.
///
/// That computation skips the phases that repeat, so it believes the algorithm's `repeats_from`.
pub(super) fn by_legs(algorithm: &dyn Algorithm) -> Assumptions {
    if algorithm.repeats_from().is_some() && !algorithm.repeats_surely() {
        Assumption::RepeatsFrom.into()
    } else {
        Assumptions::NONE
    }
}

/// The memory and the budget of `limits`, for a walk of so many rounds.
pub(super) fn until(horizon: Round, mut limits: Limits) -> Result<Limits> {
    // `Limits::new` checks the range.
    limits.horizon = Limits::new(horizon, 1)?.horizon;
    Ok(limits)
}

/// A case with no delay, and with the time that the referee sees.
pub(super) fn confirmed(
    algorithm: &dyn Algorithm,
    graph: Graph,
    starts: [Position; 2],
    trial: &Trial,
) -> Result<Case> {
    let mut case = Case::new(algorithm.name(), graph, starts);
    case.kappa = trial.kappa;
    case.record(replay(algorithm, &case, trial.limits)?.outcome);
    Ok(case)
}

/// The `count` consecutive labels from `first` on.
#[doc(hidden)]
pub fn consecutive(first: &Label, count: usize) -> Result<Vec<Label>> {
    if count > MAX_LABELS {
        return Err(Error::Space(format!(
            "{count} labels are too many; give at most {MAX_LABELS}"
        )));
    }
    Ok((0..count as u64).map(|i| Label::new(first.value().plus(i))).try_collect()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_orders_are_all_tried_and_many_are_searched() {
        let labels = consecutive(&Label::new(1).unwrap(), 4).unwrap();
        let descents = |order: &[Label]| {
            Ok(Score::Of(order.windows(2).filter(|pair| pair[0] > pair[1]).count()))
        };
        let all = Trial::new(100).worst(&labels, Context::new(), descents).unwrap();
        assert_eq!((all.tried, all.coverage, all.score), (24, Coverage::Exhaustive, 3));
        let some = Trial::new(23).worst(&labels, Context::new(), descents).unwrap();
        assert_eq!((some.tried, some.coverage), (23, Coverage::Searched));
    }
}
