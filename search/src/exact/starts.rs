//! The pairs of starts over which the abstract search ranges. There may be millions, so they are numbered.

use super::oracle::Start;
use crate::space::Space;
use linemeet_core::{Label, Level};

pub(super) struct Pairs {
    /// What the early and the late agent's start may be.
    pub(super) starts: [Vec<Start>; 2],
    /// Whether a start is not paired with itself.
    are_distinct: bool,
    count: usize,
}

impl Pairs {
    fn one(pair: [Start; 2]) -> Self {
        Self { starts: pair.map(|start| vec![start]), are_distinct: false, count: 1 }
    }

    /// Any two nodes of the canonical line.
    pub(super) fn of_positions() -> Self {
        Self::one([Start::Position, Start::Position])
    }

    /// The pairs of levels that two different start labels can have.
    pub(super) fn of_levels(space: &Space) -> Self {
        if let Some(levels) = space.levels {
            return Self::one(levels.map(Start::Level));
        }
        let top = space.max_label.level();
        let all = Vec::from_iter((1..=top.get()).flat_map(Level::new).map(Start::Level));
        // The last pair needs two labels of the top level.
        let count = all.len().pow(2) - usize::from(space.max_label == Label::least_of(top));
        Self { starts: [all.clone(), all], are_distinct: false, count }
    }

    /// Any two labels up to `largest`.
    pub(super) fn of_labels(largest: u64) -> Self {
        let all = Vec::from_iter((1..=largest).flat_map(Label::new).map(Start::Label));
        let count = all.len() * (all.len() - 1);
        Self { starts: [all.clone(), all], are_distinct: true, count }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn get(&self, index: usize) -> [&Start; 2] {
        let partners = self.starts[1].len() - usize::from(self.are_distinct);
        let early = index / partners;
        let late = index % partners;
        let late = late + usize::from(self.are_distinct && late >= early);
        [&self.starts[0][early], &self.starts[1][late]]
    }
}
