//! The game between a strategy and the adversary who labels the line.

use crate::lower_bound::checks::{at_most, in_range, named};
use crate::lower_bound::linial::Words;
use linemeet_core::Offset;
use linemeet_search::{Error, Result};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::fmt;
use std::str::FromStr;

/// By this round every game has too many histories, so the count stops.
const ROUNDS_COUNTED: u32 = 64;
const MAX_DISTANCE: u32 = 1_000_000;
const MAX_LABELS: u32 = 2000;
const MAX_HISTORIES: f64 = 2e7;

/// Which labels an agent reads.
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

/// The question whether any deterministic algorithm meets within T rounds at distance D, with a simultaneous
/// start on an oriented line, for all distinct labels from 1..N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Game {
    pub(super) distance: u32,
    pub(super) rounds: u32,
    pub(super) labels: u32,
    pub(super) sees: Sees,
}

impl Game {
    /// Checks that the adversary has enough labels, and that the histories are few enough.
    pub fn new(distance: u32, rounds: u32, labels: u32, sees: Sees) -> Result<Self> {
        in_range("the distance", distance, MAX_DISTANCE)?;
        in_range("the number of rounds", rounds, u32::MAX)?;
        let game = Self { distance, rounds, labels, sees };
        if u64::from(labels) < game.nodes_seen() {
            return Err(Error::Space(format!(
                "the agents can see {0} nodes, so the adversary runs out of labels; give at least {0} labels",
                game.nodes_seen()
            )));
        }
        let fix = "lower the rounds or the labels";
        at_most("the game", game.histories(), "histories", MAX_HISTORIES, fix)?;
        in_range("the number of labels", labels, MAX_LABELS)?;
        Ok(game)
    }

    /// The nodes whose labels can matter: 2T + D - 1, or the two starts.
    pub(super) fn nodes_seen(&self) -> u64 {
        match self.sees {
            Sees::Visited => 2 * u64::from(self.rounds) + u64::from(self.distance) - 1,
            Sees::Own => 2,
        }
    }

    /// The histories after which an agent moves; a part of them if T is far too large.
    fn histories(&self) -> f64 {
        let (mut walks, mut histories) = (FxHashMap::from_iter([(Trail::default(), 1.0)]), 0.0);
        for _ in 0..self.rounds.min(ROUNDS_COUNTED) {
            let mut longer = FxHashMap::default();
            for (trail, count) in walks {
                let seen = if self.sees == Sees::Own { 1 } else { trail.front - trail.back + 1 };
                histories += count * Words::Distinct.count(seen as u32, self.labels);
                for step in STEPS {
                    *longer.entry(self.after(trail, step).0).or_default() += count;
                }
            }
            walks = longer;
        }
        histories
    }

    /// The trail after a step, and whether that step shows a new label.
    pub(super) fn after(&self, Trail { at, back, front }: Trail, step: Step) -> (Trail, bool) {
        let at = at + Offset::from(step);
        let is_new = self.sees == Sees::Visited && !(back..=front).contains(&at);
        (Trail { at, back: back.min(at), front: front.max(at) }, is_new)
    }

    /// Whether agents `gap` apart after `done` rounds can no longer meet in time.
    pub(super) fn is_lost(&self, gap: Offset, done: u32) -> bool {
        gap.abs() > 2 * Offset::from(self.rounds - done)
    }
}

/// -1 left, 0 stay, 1 right.
pub(super) type Step = i8;
pub(super) const STEPS: [Step; 3] = [-1, 0, 1];

/// Where an agent is and has been, from its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Trail {
    pub at: Offset,
    pub back: Offset,
    pub front: Offset,
}

/// All that an agent has done and seen, as a number.
pub(super) type History = u32;

/// The histories that have come up. Those of the labels 1..N, before any move, are 0..N-1.
#[derive(Clone, Debug, Default)]
pub(super) struct Histories {
    /// By the history before, the step, and the new label or 0.
    pub next: FxHashMap<(History, Step, u32), History>,
}
