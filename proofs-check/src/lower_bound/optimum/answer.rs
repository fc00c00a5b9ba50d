//! The answer to a game. Both methods fill it in as they go, so that a run that is stopped still tells what it did.

use super::census::Census;
use super::replay::{Replayed, replay};
use super::strategy::Strategy;
use linemeet_search::sat::{Cnf, Refutation};
use linemeet_search::{Context, Result};
use serde::Serialize;

/// The answer to a [`Game`](super::Game).
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// Whether an algorithm exists; `None` if the budget ran out first.
    pub exists: Option<bool>,
    /// The strategies that the solver proposed.
    pub proposals: u64,
    /// The adversary's lines: the lost plays that were turned into clauses.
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

impl Optimum {
    /// Says yes, once the referee has confirmed that the strategy wins.
    pub(super) fn say_yes(&mut self, strategy: Strategy, context: Context<'_>) -> Result<()> {
        let replayed = context.timed("replaying the strategy", || replay(&strategy, context))?;
        self.replayed = Some(replayed);
        self.strategy = Some(strategy);
        self.exists = Some(true);
        Ok(())
    }

    /// Says no, with a checked proof that `self.formula` has no model.
    pub(super) fn say_no(&mut self, proof: Refutation) {
        self.proof = Some(proof);
        self.exists = Some(false);
    }
}
