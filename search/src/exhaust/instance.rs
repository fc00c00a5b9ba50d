//! One instance in a few bytes, and the parts of it that an agent can ask about.

use super::space::MAX_NODES;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// A position in 0..n-1.
pub(super) type Node = u8;

/// Labels, ports and starts. Of equally slow instances, the least is the witness.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Instance {
    /// For each node, the index of its label among the sorted labels.
    pub(super) ranks: Vec<u8>,
    /// A bit for each node.
    pub(super) flipped: u32,
    pub(super) starts: [Node; 2],
}

impl Instance {
    pub(super) fn is_flipped(&self, node: Node) -> bool {
        self.flipped >> node & 1 == 1
    }
}

/// What the adversary chooses at one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    Label(Node),
    Port(Node),
}

impl Question {
    /// The same question about another node.
    pub(super) fn map(self, to: impl FnOnce(Node) -> Node) -> Self {
        match self {
            Self::Label(node) => Self::Label(to(node)),
            Self::Port(node) => Self::Port(to(node)),
        }
    }
}

/// A set of questions.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Questions {
    labels: u32,
    ports: u32,
}

impl Questions {
    pub(super) fn contains(self, question: Question) -> bool {
        match question {
            Question::Label(node) => self.labels >> node & 1 == 1,
            Question::Port(node) => self.ports >> node & 1 == 1,
        }
    }

    pub(super) fn with(self, question: Question) -> Self {
        match question {
            Question::Label(node) => Self { labels: self.labels | 1 << node, ..self },
            Question::Port(node) => Self { ports: self.ports | 1 << node, ..self },
        }
    }

    /// How many labels it holds.
    pub(super) fn labels(self) -> u32 {
        self.labels.count_ones()
    }

    /// In how many ways the other questions about `nodes` nodes can be answered.
    pub(super) fn completions(self, nodes: Node) -> u128 {
        let orders: u128 = (1..=u32::from(nodes) - self.labels()).map(u128::from).product();
        orders << (u32::from(nodes) - self.ports.count_ones())
    }
}

/// The questions on which something depends, in the order in which they were first asked.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    pub(super) order: SmallVec<[Question; 2 * MAX_NODES.next_power_of_two()]>,
    pub(super) set: Questions,
}

impl Reads {
    pub(super) fn everything(nodes: Node) -> Self {
        let mut reads = Self::default();
        let all = (0..nodes).map(Question::Label).chain((0..nodes).map(Question::Port));
        all.for_each(|question| reads.note(question));
        reads
    }

    pub(super) fn note(&mut self, question: Question) {
        if !self.set.contains(question) {
            self.set = self.set.with(question);
            self.order.push(question);
        }
    }
}
