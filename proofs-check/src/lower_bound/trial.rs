//! The orders of a set of labels on which a construction is run.

use itertools::Itertools;
use linemeet_core::walk::Briefing;
use linemeet_core::{
    Algorithm, Assumption, Assumptions, Case, Distance, Graph, Kappa, Label, Limits, Position,
    Round, replay,
};
use linemeet_search::{Error, Monitor, Result};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use serde::Serialize;
use std::fmt;

/// Every try copies the labels.
const MAX_LABELS: usize = 100_000;
/// The tries of one climb, which begins at a random order.
const CLIMB: u64 = 50;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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

pub(super) struct Worst<S> {
    pub order: Vec<Label>,
    pub score: S,
    pub tried: u64,
    pub coverage: Coverage,
}

impl Trial {
    /// So many tries, with seed 0 and the default kappa and limits.
    pub fn new(tries: u64) -> Self {
        Self { tries, seed: 0, kappa: Kappa::default(), limits: Limits::default() }
    }

    pub(super) fn briefing(&self, distance: Distance) -> Briefing {
        Briefing::new(distance, self.kappa, self.limits)
    }

    /// The orders of so many labels that are tried, and whether those are all.
    pub(super) fn orders(&self, labels: usize) -> (u64, Coverage) {
        match (1..=labels as u64).try_fold(1, u64::checked_mul) {
            Some(all) if all <= self.tries => (all, Coverage::Exhaustive),
            _ => (self.tries, Coverage::Searched),
        }
    }

    /// The order with the highest score. The monitor advances by one for each try.
    pub(super) fn worst<S: Ord + Copy>(
        &self,
        labels: &[Label],
        monitor: &dyn Monitor,
        mut score: impl FnMut(&[Label]) -> Result<Score<S>>,
    ) -> Result<Worst<S>> {
        let (tries, coverage) = self.orders(labels.len());
        let mut all = labels.iter().cloned().permutations(labels.len());
        let mut random = rand_pcg::Pcg64::seed_from_u64(self.seed);
        let (mut worst, mut climber) = (None::<Worst<S>>, None::<(Vec<Label>, S)>);
        for tried in 1..=tries {
            monitor.check()?;
            let mut order = climber.as_ref().map_or(labels, |(order, _)| order).to_vec();
            match (coverage, &climber) {
                (Coverage::Exhaustive, _) => order = all.next().unwrap_or(order),
                (_, None) => order.shuffle(&mut random),
                _ => order.swap(
                    random.random_range(0..labels.len()),
                    random.random_range(0..labels.len()),
                ),
            }
            let score = match score(&order)? {
                Score::Of(score) => score,
                Score::Final(score) => {
                    let coverage = if tried == tries { coverage } else { Coverage::Searched };
                    return Ok(Worst { order, score, tried, coverage });
                }
            };
            monitor.advanced(1);
            if worst.as_ref().is_none_or(|worst| score > worst.score) {
                worst = Some(Worst { order: order.clone(), score, tried: tries, coverage });
            }
            if tried % CLIMB == 0 {
                climber = None;
            } else if climber.as_ref().is_none_or(|&(_, known)| score >= known) {
                climber = Some((order, score));
            }
        }
        worst.ok_or_else(|| Error::Space("0 tries find nothing; give at least 1".into()))
    }
}

/// What a meeting time by legs rests on.
pub(super) fn by_legs(algorithm: &dyn Algorithm) -> Assumptions {
    let declared = algorithm.repeats_from().filter(|_| !algorithm.repeats_surely());
    declared.map(|_| Assumption::RepeatsFrom).into_iter().collect()
}

/// The memory and the budget of `limits`, for a walk of so many rounds.
pub(super) fn until(horizon: Round, mut limits: Limits) -> Result<Limits> {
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
