//! The question that the optimum answers, and how large it is.
//!
//! `Game::new(1, 4, 8, Sees::Visited)` asks: is there an algorithm with which agents at distance 1 meet within 4
//! rounds, on every line whose labels are distinct numbers from 1..8? Those agents start together on an oriented
//! line. Under other rules the adversary also chooses the delay and the ports.

use super::history::{Observation, STEPS, Step, Trail, UNREAD};
use crate::lower_bound::checks::{at_most, in_range, named};
use crate::lower_bound::linial::Words;
use itertools::Itertools;
use linemeet_core::{Clock, DelayRange, Measure, OptionOf, Round, Rules};
use linemeet_search::{Error, Result};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// By this round every game has too many histories, so the count stops.
const ROUNDS_COUNTED: Round = 64;
const MAX_DISTANCE: u32 = 1_000_000;
const MAX_LABELS: u32 = 2000;
const MAX_HISTORIES: f64 = 2e7;

/// Which labels an agent reads. It sees the ports of the nodes that it visits either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sees {
    /// That of every node it visits.
    Visited,
    /// Only that of its start.
    Own,
}

impl fmt::Display for Sees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Visited => "visited",
            Self::Own => "own",
        })
    }
}

impl FromStr for Sees {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        named(text, [Self::Visited, Self::Own])
    }
}

/// The question whether any deterministic algorithm meets within T rounds at distance D, for all distinct
/// labels from 1..N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Game {
    /// D.
    pub(super) distance: u32,
    /// T.
    pub(super) rounds: u32,
    /// N.
    pub(super) labels: u32,
    pub(super) sees: Sees,
    pub(super) rules: Rules,
}

/// The result of one agent's step.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub trail: Trail,
    /// Whether the agent makes an observation: the node is new to it, and nodes do not all look alike.
    pub observes: bool,
}

impl Game {
    /// The game of the paper's lower bound: the agents start together on an oriented line.
    pub fn new(distance: u32, rounds: u32, labels: u32, sees: Sees) -> Result<Self> {
        Self::under(Self::together(), distance, rounds, labels, sees)
    }

    /// The rules of [`Self::new`].
    pub fn together() -> Rules {
        let mut rules = Rules::default().with_delays(DelayRange::new(0, 0).unwrap_or_default());
        rules.oriented = true;
        rules
    }

    /// The game under any rules. Those of the paper's upper bounds are the default ones.
    ///
    /// It checks that the adversary has enough labels, and that the histories are few enough.
    pub fn under(
        rules: Rules,
        distance: u32,
        rounds: u32,
        labels: u32,
        sees: Sees,
    ) -> Result<Self> {
        in_range("the distance", distance, MAX_DISTANCE)?;
        in_range("the number of rounds", rounds, u32::MAX)?;
        if rules.measure == Measure::Cost {
            return Err(Error::Space(
                "the game has a deadline in rounds, so --measure cost has no meaning; leave it out"
                    .into(),
            ));
        }
        if rules.clock == Clock::Late && rules.delays.last() > ROUNDS_COUNTED {
            return Err(Error::Space(
                "with --clock late a strategy lasts the delay longer; give a few delays, such as --delay 0..2"
                    .into(),
            ));
        }
        let game = Self { distance, rounds, labels, sees, rules };
        let needed = game.labels_seen();
        if u64::from(labels) < needed {
            return Err(Error::Space(format!(
                "the agents can see {needed} nodes, so the adversary runs out of labels; give at least {needed} labels"
            )));
        }
        let fix = "lower the rounds or the labels";
        at_most("the game", game.count_histories(), "histories", MAX_HISTORIES, fix)?;
        in_range("the number of labels", labels, MAX_LABELS)?;
        Ok(game)
    }

    /// The rules in words, such as "with a simultaneous start on an oriented line".
    #[doc(hidden)]
    pub fn setting_of(rules: Rules) -> String {
        let delays = match rules.delays {
            DelayRange::ALL => "any delay".into(),
            delays if delays.last() == 0 => "a simultaneous start".into(),
            delays => format!("the delay {delays}"),
        };
        let line = if rules.oriented { "on an oriented line" } else { "and any ports" };
        // The delays and the ports have had their words, so they are reset to the defaults, which print as nothing.
        let mut other_rules = rules.with_delays(DelayRange::ALL);
        other_rules.oriented = false;
        let under = if other_rules.is_default() { "" } else { ", under " };
        format!("with {delays} {line}{under}{other_rules}")
    }

    /// The flags of `lower-bound optimum` for the rules, each after a space.
    pub(super) fn flags(&self) -> String {
        let default = Self::together();
        let differs = |rule: &&OptionOf<Rules>| rule.show(&self.rules) != rule.show(&default);
        let flag = |rule: &OptionOf<Rules>| match rule.value_name {
            Some(_) => format!(" {}", rule.flag(&self.rules)),
            // The one rule with no value is --oriented. Here it is the default, and has an opposite.
            None => " --any-ports".into(),
        };
        Rules::OPTIONS.iter().filter(differs).map(flag).collect()
    }

    /// The last round of a play with this delay, counted from the early agent's wake-up.
    pub(super) fn deadline(&self, delay: Round) -> Round {
        let rounds_not_counted = if self.rules.clock == Clock::Late { delay } else { 0 };
        rounds_not_counted + Round::from(self.rounds)
    }

    /// The most rounds for which an agent moves.
    pub(super) fn longest_walk(&self) -> Round {
        self.deadline(self.rules.delays.last())
    }

    /// How many nodes the two agents can see between them: 2 T + D - 1 under the default clock.
    ///
    /// What an agent sees in its last round changes none of its steps, so that round does not count.
    pub(super) fn nodes_seen(&self) -> u64 {
        // The early agent starts at 0, and the late one at D.
        let early_reach = self.longest_walk() - 1;
        let late_reach = Round::from(self.rounds) - 1;
        let leftmost = -early_reach;
        let rightmost = early_reach.max(Round::from(self.distance) + late_reach);
        (rightmost - leftmost + 1) as u64
    }

    /// How many nodes have a label that can matter.
    pub(super) fn labels_seen(&self) -> u64 {
        match self.sees {
            Sees::Own => 2,
            Sees::Visited => self.nodes_seen(),
        }
    }

    /// Takes one step of an agent.
    pub(super) fn arrive(&self, before: Trail, step: Step) -> Arrival {
        let trail = before.after(step);
        let nodes_look_alike = self.sees == Sees::Own && self.rules.oriented;
        Arrival { trail, observes: !nodes_look_alike && !before.has_visited(trail.at) }
    }

    /// All that a new node can show.
    pub(super) fn observations(&self) -> impl Iterator<Item = Observation> + use<> {
        let labels = match self.sees {
            Sees::Own => UNREAD..=UNREAD,
            Sees::Visited => 1..=self.labels,
        };
        let flips: &[bool] = if self.rules.oriented { &[false] } else { &[false, true] };
        let pairs = labels.cartesian_product(flips);
        pairs.map(|(label, &is_flipped)| Observation { label, is_flipped })
    }

    /// The number of histories after which an agent takes a step. If T is far too large, it is a part of them.
    ///
    /// A history is a walk, with labels and ports on the nodes that the walk visits. How many ways there are to
    /// choose those depends only on the trail, so dynamic programming counts the walks by their trails.
    fn count_histories(&self) -> f64 {
        let mut walks_by_trail = FxHashMap::from_iter([(Trail::default(), 1.0)]);
        let mut histories = 0.0;
        for _ in 0..self.longest_walk().min(ROUNDS_COUNTED) {
            let mut longer_walks = FxHashMap::default();
            for (trail, walks) in walks_by_trail {
                let others = trail.other_nodes();
                let labels_read = if self.sees == Sees::Own { 1 } else { 1 + others };
                let labelings = Words::Distinct.count(labels_read, self.labels);
                let port_choices = if self.rules.oriented { 1.0 } else { f64::from(others).exp2() };
                histories += walks * port_choices * labelings;
                for step in STEPS {
                    *longer_walks.entry(trail.after(step)).or_default() += walks;
                }
            }
            walks_by_trail = longer_walks;
        }
        histories
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_of_a_game_of_two_rounds() {
        let game = Game::new(1, 2, 5, Sees::Visited).unwrap();
        // The two starts, and the outer neighbour of each.
        assert_eq!(game.nodes_seen(), 4);
        // Before round 1 an agent knows one of 5 labels. Before round 2 it has stayed, or has stepped to one of 2
        // sides and read one of the 4 other labels.
        assert_eq!(game.count_histories(), f64::from(5 + 5 * (1 + 2 * 4)));
    }
}
