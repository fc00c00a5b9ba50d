//! The game between a strategy and the adversary, who picks the labels, and if the rules allow, the delay
//! and the ports.

use crate::lower_bound::checks::{at_most, in_range, named};
use crate::lower_bound::linial::Words;
use linemeet_core::{
    Clock, Crossing, DelayRange, Measure, Offset, OptionOf, Round, Rules, Sleeper,
};
use linemeet_search::{Error, Result};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::fmt;
use std::str::FromStr;

/// By this round every game has too many histories, so the count stops.
const ROUNDS_COUNTED: Round = 64;
const MAX_DISTANCE: u32 = 1_000_000;
const MAX_LABELS: u32 = 2000;
const MAX_HISTORIES: f64 = 2e7;

/// Which labels an agent reads. It sees the ports of the nodes that it visits either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Sees {
    /// That of every node it visits.
    Visited,
    /// Only that of its start.
    Own,
}

impl fmt::Display for Sees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Own { "own" } else { "visited" })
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
    pub(super) distance: u32,
    pub(super) rounds: u32,
    pub(super) labels: u32,
    pub(super) sees: Sees,
    pub(super) rules: Rules,
}

/// What the adversary fixes before the first round, apart from the two starts' labels. The early agent starts
/// at 0, and faces the larger positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Opening {
    /// The late agent's start.
    pub late: Offset,
    /// 1 if it faces the same way, and else -1.
    pub facing: Offset,
    pub delay: Round,
}

/// How a play ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Met,
    /// The agents are too far apart for the rounds that are left.
    Lost,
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
            return Err(Error::Space("with --clock late a strategy lasts the delay longer; give a few delays, such as --delay 0..2".into()));
        }
        let game = Self { distance, rounds, labels, sees, rules };
        if u64::from(labels) < game.labels_seen() {
            return Err(Error::Space(format!(
                "the agents can see {0} nodes, so the adversary runs out of labels; give at least {0} labels",
                game.labels_seen()
            )));
        }
        let fix = "lower the rounds or the labels";
        at_most("the game", game.histories(), "histories", MAX_HISTORIES, fix)?;
        in_range("the number of labels", labels, MAX_LABELS)?;
        Ok(game)
    }

    /// The rules in words.
    #[doc(hidden)]
    pub fn setting(&self) -> String {
        let delays = match self.rules.delays {
            DelayRange::ALL => "any delay".into(),
            delays if delays.last() == 0 => "a simultaneous start".into(),
            delays => format!("the delay {delays}"),
        };
        let line = if self.rules.oriented { "on an oriented line" } else { "and any ports" };
        let mut others = self.rules.with_delays(DelayRange::ALL);
        others.oriented = false;
        let under = if others.is_default() { "" } else { ", under " };
        format!("with {delays} {line}{under}{others}")
    }

    /// The flags of `lower-bound optimum` for the rules, each after a space.
    pub(super) fn flags(&self) -> String {
        let together = Self::together();
        let differing =
            Rules::OPTIONS.iter().filter(|rule| rule.show(&self.rules) != rule.show(&together));
        let flag = |rule: &OptionOf<Rules>| match rule.value_name {
            Some(_) => format!(" {}", rule.flag(&self.rules)),
            None => " --any-ports".into(),
        };
        differing.map(flag).collect()
    }

    /// The last round of a play.
    pub(super) fn deadline(&self, delay: Round) -> Round {
        Round::from(self.rounds) + if self.rules.clock == Clock::Late { delay } else { 0 }
    }

    /// The most rounds for which an agent moves.
    pub(super) fn longest_walk(&self) -> Round {
        self.deadline(self.rules.delays.last())
    }

    /// All that differ. A mirror image is the same to the agents unless the line is oriented.
    pub(super) fn openings(&self) -> Vec<Opening> {
        // All delays that last beyond the deadline are alike.
        let longest = self.longest_walk() + Round::from(self.rules.sleeper == Sleeper::Absent);
        let delays = self.rules.delays.first().min(longest)..=self.rules.delays.last().min(longest);
        let facings = if self.rules.oriented { &[1][..] } else { &[1, -1] };
        let d = Offset::from(self.distance);
        itertools::iproduct!(delays, [d, -d], facings)
            .map(|(delay, late, &facing)| Opening { late, facing, delay })
            // Agents that start together and face one way can change names.
            .filter(|opening| opening.late > 0 || opening.delay > 0 || opening.facing < 0)
            .collect()
    }

    /// Each opening with each pair of start labels.
    pub(super) fn starts(&self) -> impl Iterator<Item = (Opening, [u32; 2])> + use<> {
        let all = itertools::iproduct!(self.openings(), 1..=self.labels, 1..=self.labels);
        all.filter(|(_, early, late)| early != late)
            .map(|(opening, early, late)| (opening, [early, late]))
    }

    /// The nodes from the first to the last that an agent can reach before its last round: 2T + D - 1.
    pub(super) fn nodes_seen(&self) -> u64 {
        let early = self.longest_walk() - 1;
        let late = Round::from(self.rounds) - 1;
        (early + early.max(Round::from(self.distance) + late) + 1) as u64
    }

    /// The nodes whose labels can matter.
    pub(super) fn labels_seen(&self) -> u64 {
        if self.sees == Sees::Own { 2 } else { self.nodes_seen() }
    }

    /// The histories after which an agent moves; a part of them if T is far too large.
    fn histories(&self) -> f64 {
        let mut walks = FxHashMap::from_iter([(Trail::default(), 1.0)]);
        let mut histories = 0.0;
        for _ in 0..self.longest_walk().min(ROUNDS_COUNTED) {
            let mut longer = FxHashMap::default();
            for (trail, count) in walks {
                let others = (trail.front - trail.back) as u32;
                let labels = if self.sees == Sees::Own { 1 } else { 1 + others };
                let ports = if self.rules.oriented { 1.0 } else { f64::from(others).exp2() };
                histories += count * ports * Words::Distinct.count(labels, self.labels);
                for step in STEPS {
                    *longer.entry(self.after(trail, step).0).or_default() += count;
                }
            }
            walks = longer;
        }
        histories
    }

    /// The trail after a step, and whether that step shows something new.
    pub(super) fn after(&self, Trail { at, back, front }: Trail, step: Step) -> (Trail, bool) {
        let at = at + Offset::from(step);
        let nodes_differ = self.sees == Sees::Visited || !self.rules.oriented;
        let is_new = nodes_differ && !(back..=front).contains(&at);
        (Trail { at, back: back.min(at), front: front.max(at) }, is_new)
    }

    /// How a play ends, if it does, in a round that takes the late agent from `before` to `after` nodes right of
    /// the early one.
    pub(super) fn end(
        &self,
        delay: Round,
        round: Round,
        before: Offset,
        after: Offset,
    ) -> Option<End> {
        let is_there = self.rules.sleeper == Sleeper::Present || round >= delay;
        let have_crossed = self.rules.crossing == Crossing::Meet && before * after < 0;
        let deadline = self.deadline(delay);
        let steps_left = deadline - round + (deadline - round.max(delay)).max(0);
        if after == 0 && is_there || have_crossed {
            return Some(End::Met);
        }
        (round == deadline || after.abs() > steps_left).then_some(End::Lost)
    }
}

/// -1 backward, 0 stay, 1 forward.
pub(super) type Step = i8;
pub(super) const STEPS: [Step; 3] = [-1, 0, 1];

/// How many labels take each first step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Census {
    /// A step forward.
    pub forward: u32,
    /// None.
    pub stay: u32,
    /// A step backward.
    pub backward: u32,
}

impl Census {
    /// Those of so many labels. A strategy's mirror image wins too, so forward may be the commoner direction.
    pub(super) fn all(labels: u32) -> impl Iterator<Item = Self> {
        itertools::iproduct!(0..=labels, 0..=labels)
            .filter(move |&(forward, backward)| backward <= forward && forward + backward <= labels)
            .map(move |(forward, backward)| Self {
                forward,
                stay: labels - forward - backward,
                backward,
            })
    }

    /// The best strategies known have about a third of the labels stay, and the others go one way.
    pub(super) fn likely(labels: u32) -> Self {
        Self { forward: labels - labels / 3, stay: labels / 3, backward: 0 }
    }

    pub(super) fn contains(self, part: Self) -> bool {
        self.forward >= part.forward && self.stay >= part.stay && self.backward >= part.backward
    }

    /// The first step of each label.
    pub(super) fn first_steps(self) -> Vec<Step> {
        let counts = [(1, self.forward), (0, self.stay), (-1, self.backward)];
        counts.into_iter().flat_map(|(step, count)| vec![step; count as usize]).collect()
    }
}

/// Where an agent is and has been, from its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Trail {
    pub at: Offset,
    pub back: Offset,
    pub front: Offset,
}

/// What an agent sees of a node that is new to it. The default also stands for no new node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Sight {
    /// 0 if the agent does not read it.
    pub label: u32,
    /// Whether port 0 leads backward.
    pub is_flipped: bool,
}

/// All that an agent has done and seen, as a number.
pub(super) type History = u32;

/// The histories that have come up. Those of the labels 1..N, before any move, are 0..N-1.
#[derive(Clone, Debug, Default)]
pub(super) struct Histories {
    /// By the history before, the step, and what that showed.
    pub next: FxHashMap<(History, Step, Sight), History>,
}
