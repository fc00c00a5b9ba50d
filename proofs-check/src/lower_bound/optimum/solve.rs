//! Deciding a game: the solver proposes, and the adversary answers.

use super::adversary::{End, Play, plays};
use super::encoding::Encoding;
use super::game::Game;
use super::strategy::Strategy;
use crate::lower_bound::checks::agree;
use crate::lower_bound::linial::Effort;
use crate::lower_bound::oriented::small_label;
use itertools::Itertools;
use linemeet_core::{Algorithm, Case, Graph, Round, Topology, referee};
use linemeet_search::sat::{Cnf, Refutation, Solved, Solver};
use linemeet_search::{Error, Monitor, Result};
use num_bigint::BigUint;
use rayon::prelude::*;
use serde::Serialize;
use std::ops::ControlFlow;

/// The adversary's lines for each pair of start labels, in one answer.
const LINES_PER_PAIR: usize = 64;
/// About 4 GB in the solver.
const MAX_CLAUSES: usize = 40_000_000;

/// The answer to a [`Game`].
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// Whether an algorithm exists; `None` if the budget ran out first.
    pub exists: Option<bool>,
    /// The strategies that the solver proposed.
    pub proposals: u64,
    /// The adversary's lines.
    pub lines: u64,
    /// The histories that occur on them.
    pub histories: usize,
    /// For yes, how the strategy was replayed.
    pub replayed: Option<Replayed>,
    /// For no, the refutation of `formula`.
    pub proof: Option<Refutation>,
    /// For yes, the algorithm.
    #[serde(skip)]
    pub strategy: Option<Strategy>,
    /// What the lines demand of a strategy.
    #[serde(skip)]
    pub formula: Cnf,
}

/// A strategy's replay by the referee.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Replayed {
    /// One execution for each labeling of the nodes that the agents read before they meet.
    pub executions: u64,
    /// The labelings that these stand for, in decimal. They are all that the game has.
    pub labelings: String,
}

impl Game {
    /// Decides the game. Each call of the solver has the budget [`Effort::conflicts`]. If that or the monitor
    /// stops it, the answer is unknown.
    pub fn solve(&self, effort: &Effort, monitor: &dyn Monitor) -> Result<Optimum> {
        let mut encoding = Encoding::new(*self, effort.symmetry);
        // Histories that need not occur should not, and each model should stay near the one before.
        let mut solver = Solver::new(&[(c"phase", 0), (c"lucky", 0), (c"elim", 0)]);
        let (mut proposals, mut lines, mut replayed, mut proof) = (0, 0, None, None);
        let mut decide = || {
            while encoding.formula.clauses() <= MAX_CLAUSES {
                match solver.solve(
                    &encoding.formula,
                    &[],
                    Some(effort.conflicts),
                    effort.limits,
                    monitor,
                )? {
                    Solved::Model(values) => encoding.adopt(&values),
                    Solved::NoModel { .. } => {
                        proof = Some(encoding.formula.refute(effort.limits, monitor)?);
                        return Ok(Some(false));
                    }
                    Solved::Unknown => break,
                }
                proposals += 1;
                let lost = self.lost_plays(&encoding.strategy, monitor)?;
                if lost.is_empty() {
                    replayed = Some(self.replay(&encoding.strategy, monitor)?);
                    return Ok(Some(true));
                }
                lines += lost.len() as u64;
                lost.iter().for_each(|play| encoding.exclude(play));
            }
            Ok(None)
        };
        let exists = match decide() {
            Err(Error::Interrupted) => None,
            exists => exists?,
        };
        Ok(Optimum {
            exists,
            proposals,
            lines,
            histories: encoding.histories(),
            strategy: replayed.is_some().then_some(encoding.strategy),
            replayed,
            proof,
            formula: encoding.formula,
        })
    }

    fn start_labels(&self) -> Vec<[u32; 2]> {
        (1..=self.labels).permutations(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    fn lost_plays(&self, strategy: &Strategy, monitor: &dyn Monitor) -> Result<Vec<Play>> {
        let lost_from = |starts| {
            let mut lost = Vec::new();
            plays(strategy, starts, &mut |play, end| {
                if end == End::Lost {
                    lost.push(play.clone());
                }
                go_on(lost.len() < LINES_PER_PAIR && !monitor.should_stop())
            });
            lost
        };
        let lost = self.start_labels().into_par_iter().flat_map_iter(lost_from).collect();
        monitor.check().map(|()| lost)
    }

    /// Has the referee run every play, and checks by counting that the plays cover all labelings.
    fn replay(&self, strategy: &Strategy, monitor: &dyn Monitor) -> Result<Replayed> {
        let confirm = |play: &Play| {
            monitor.check()?;
            let labels = play.labels.iter().map(|&(at, label)| (at, small_label(label.into())));
            let graph = Graph::sparse(Topology::Line, labels)?;
            let case = Case::new(strategy.name(), graph, [0, self.distance.into()]);
            let met = referee::first_meeting(strategy, &case, self.rounds.into())?;
            agree("a strategy's time", Some(play.steps.len() as Round), met.map(|(time, _)| time))
        };
        // The plays from two start labels, by the number of labels that they fix.
        let count_from = |starts| {
            let (mut counts, mut outcome) = (vec![0u64; 2 * self.rounds as usize + 1], Ok(()));
            plays(strategy, starts, &mut |play, _| {
                counts[play.labels.len()] += 1;
                outcome = confirm(play);
                go_on(outcome.is_ok())
            });
            monitor.advanced(1);
            outcome.map(|()| counts)
        };
        let add = |a: Vec<u64>, b: Vec<u64>| Ok(a.iter().zip(b).map(|(a, b)| a + b).collect());
        monitor.planned(u64::from(self.labels) * u64::from(self.labels - 1));
        let counts = self.start_labels().into_par_iter().map(count_from).try_reduce_with(add);
        let counts = counts.transpose()?.unwrap_or_default();

        let completions = |fixed: u64| -> BigUint {
            (fixed..self.nodes_seen()).map(|used| u64::from(self.labels) - used).product()
        };
        let covered: BigUint = (0..).zip(&counts).map(|(fixed, &n)| completions(fixed) * n).sum();
        agree("the number of labelings", &completions(0), &covered)?;
        Ok(Replayed { executions: counts.iter().sum(), labelings: covered.to_string() })
    }
}

fn go_on(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
