//! The answer to a game, and the replay that a yes must pass.

use super::adversary::{Against, PAIRS_AT_ONCE, Play, go_on, plays};
use super::game::{Census, Game};
use super::strategy::Strategy;
use crate::lower_bound::checks::agree;
use crate::lower_bound::oriented::small_label;
use itertools::Itertools;
use linemeet_core::{Algorithm, Case, Graph, Round, Topology, referee};
use linemeet_search::parallel::map_all;
use linemeet_search::sat::{Cnf, Refutation};
use linemeet_search::{Monitor, Result};
use num_bigint::BigUint;
use serde::Serialize;

/// The answer to a [`Game`].
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// Whether an algorithm exists; `None` if the budget ran out first.
    pub exists: Option<bool>,
    /// The strategies that the solver proposed.
    pub proposals: u64,
    /// The adversary's lines.
    pub lines: u64,
    /// The histories that occur on them; with cases, in the largest.
    pub histories: usize,
    /// For yes, how the strategy was replayed.
    pub replayed: Option<Replayed>,
    /// For no, the refutation of `formula`.
    pub proof: Option<Refutation>,
    /// For a no by cases, the first steps that no strategy has. Every strategy, or its mirror image, would have at least
    /// the labels of one of them. `formula` says that one of these cases has a strategy.
    pub cases: Vec<Census>,
    /// What the formula needed, if it outgrew the memory.
    #[serde(skip)]
    pub too_large: Option<String>,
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
    /// One execution for each delay, and each way to label the nodes that the agents see before they meet.
    pub executions: u64,
    /// The labelings, with their ports and delays, that these stand for, in decimal. They are all that the game has.
    pub labelings: String,
}

impl Optimum {
    /// Says yes, once the referee has replayed the strategy.
    pub(super) fn accept(&mut self, strategy: Strategy, monitor: &dyn Monitor) -> Result<()> {
        self.replayed = Some(strategy.game.replay(&strategy, monitor)?);
        self.strategy = Some(strategy);
        self.exists = Some(true);
        Ok(())
    }
}

impl Game {
    /// Has the referee run every play, and checks by counting that the plays cover all lines.
    fn replay(&self, strategy: &Strategy, monitor: &dyn Monitor) -> Result<Replayed> {
        let confirm = |play: &Play| {
            monitor.check()?;
            let labelled = play.nodes.iter().filter(|(_, node)| node.label > 0);
            let labels = labelled.map(|&(at, node)| (at, small_label(node.label.into())));
            let mut graph = Graph::sparse(Topology::Line, labels)?;
            let mut flipped = play.nodes.iter().filter(|(_, node)| node.is_flipped);
            flipped.try_for_each(|&(at, _)| graph.flip(at))?;
            let mut case = Case::new(strategy.name(), graph, [0, play.opening.late]);
            case.delay = play.opening.delay;
            case.set_rules(self.rules);
            let met = referee::first_meeting(strategy, &case, self.deadline(case.delay))?;
            agree("a strategy's time", Some(play.steps.len() as Round), met.map(|(time, _)| time))
        };
        let none = vec![0u64; 2 * self.longest_walk() as usize + 1];
        // The plays from one start, by the number of nodes that they fix.
        let count_from = |&(opening, labels): &_| {
            let mut counts = none.clone();
            let mut outcome = Ok(());
            plays(strategy, Against::Strategy, opening, labels, &mut |play, _| {
                counts[play.nodes.len()] += 1;
                outcome = confirm(play);
                go_on(outcome.is_ok())
            });
            monitor.advanced(1);
            outcome.map(|()| counts)
        };
        let starts = self.starts().count() as u64;
        monitor.planned(starts);
        let mut counts = none.clone();
        for some in &self.starts().chunks(PAIRS_AT_ONCE) {
            for more in map_all(&some.collect_vec(), count_from)? {
                counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
            }
        }

        let completions = |fixed: u64| -> BigUint {
            let labels = (fixed..self.labels_seen()).map(|used| u64::from(self.labels) - used);
            let ports =
                if self.rules.oriented { 0 } else { self.nodes_seen().saturating_sub(fixed) };
            labels.product::<BigUint>() << ports
        };
        let covered: BigUint = (0..).zip(&counts).map(|(fixed, &n)| completions(fixed) * n).sum();
        agree("the number of labelings", &(completions(2) * starts), &covered)?;
        Ok(Replayed { executions: counts.iter().sum(), labelings: covered.to_string() })
    }
}
