//! An execution of EarlyStopCV, node by node.

use super::claim::Witness;
use linemeet_core::colouring::{NodeHistory, Phase1Colour};
use linemeet_core::{Label, Round, Topology};

pub(super) struct Run {
    pub(super) topology: Topology,
    pub(super) labels: Vec<Label>,
    pub(super) histories: Vec<NodeHistory>,
}

/// One node of a run.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    run: &'a Run,
    index: usize,
}

impl Run {
    /// The nodes that stopped, which should be all.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.histories.len()).map(|index| Node { run: self, index })
    }
}

impl<'a> Node<'a> {
    pub(super) fn label(self) -> &'a Label {
        &self.run.labels[self.index]
    }

    pub(super) fn history(self) -> &'a NodeHistory {
        &self.run.histories[self.index]
    }

    /// The node one step to a side, -1 or 1.
    fn beside(self, side: i64) -> Option<Self> {
        let (index, n) = (self.index as i64 + side, self.run.histories.len() as i64);
        let exists = self.run.topology == Topology::Cycle || (0..n).contains(&index);
        exists.then(|| Self { index: index.rem_euclid(n) as usize, ..self })
    }

    pub(super) fn neighbours(self) -> impl Iterator<Item = Self> {
        [-1, 1].into_iter().filter_map(move |side| self.beside(side))
    }

    pub(super) fn parent(self) -> Option<Self> {
        self.beside(self.history().parent?.sign())
    }

    pub(super) fn child(self) -> Option<Self> {
        self.beside(-self.history().parent?.sign())
    }

    pub(super) fn is(self, other: Option<Self>) -> bool {
        other.is_some_and(|other| other.index == self.index)
    }

    pub(super) fn is_minimum(self) -> bool {
        self.neighbours().all(|other| other.label() > self.label())
    }

    pub(super) fn is_maximum(self) -> bool {
        self.neighbours().all(|other| other.label() < self.label())
    }

    pub(super) fn is_extreme(self) -> bool {
        self.is_minimum() || self.is_maximum()
    }

    /// The last round before its Phase 2.
    pub(super) fn settles(self) -> Round {
        self.history().phase1.len() as Round + 1
    }

    pub(super) fn performs_phase_1(self, round: Round) -> bool {
        (3..=self.settles()).contains(&round)
    }

    /// Its Phase 1 colour at the end of a round from 2 on.
    pub(super) fn after(self, round: Round) -> &'a Phase1Colour {
        &self.history().phase1[(round.min(self.settles()) - 2) as usize]
    }

    pub(super) fn settled(self) -> &'a Phase1Colour {
        self.after(Round::MAX)
    }

    /// The arguments of `linemeet colour`, and the node's position.
    pub(super) fn at(self) -> Witness {
        values!("graph": self.run.topology, "labels": self.run.labels, "node": self.index)()
    }
}
