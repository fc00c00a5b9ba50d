//! One instance in a few bytes, and the variables that it consists of.
//!
//! An *instance* is a small graph with its labels, ports and two starts: a case without its delay.
//!
//! With the labels 3, 17 and 40, the instance `{ ranks: [2, 0, 1], flipped: 0b010, starts: [0, 2] }` has the labels
//! 40, 3, 17 from left to right. The ports of its middle node are flipped, and the agents start on the outer nodes.
//!
//! Beside the starts, an instance on n nodes is a value for each of 2 n *variables*: a label and a port orientation
//! at each node. An execution depends only on the variables that its agents read.

use super::settings::MAX_NODES;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// A position in 0..n-1.
pub(super) type Node = u8;

/// The index of a label among the sorted labels.
pub(super) type Rank = u8;

/// Labels, ports and starts. Of equally slow instances, the least in this type's order is the witness.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Instance {
    /// For each node, the rank of its label.
    pub(super) ranks: Vec<Rank>,
    /// A bit for each node, which is set if its ports are flipped.
    pub(super) flipped: u32,
    /// Of the early and of the late agent.
    pub(super) starts: [Node; 2],
}

impl Instance {
    pub(super) fn rank(&self, node: Node) -> Rank {
        self.ranks[usize::from(node)]
    }

    pub(super) fn is_flipped(&self, node: Node) -> bool {
        has_bit(self.flipped, node)
    }

    pub(super) fn flip(&mut self, node: Node) {
        self.flipped ^= 1 << node;
    }

    pub(super) fn swap_labels(&mut self, one: Node, other: Node) {
        self.ranks.swap(one.into(), other.into());
    }
}

fn has_bit(mask: u32, node: Node) -> bool {
    (mask >> node) & 1 == 1
}

/// One thing that the adversary chooses, and that an agent can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    Label(Node),
    Port(Node),
}

impl Variable {
    /// The same kind of variable at another node.
    pub(super) fn map_node(self, to: impl FnOnce(Node) -> Node) -> Self {
        match self {
            Self::Label(node) => Self::Label(to(node)),
            Self::Port(node) => Self::Port(to(node)),
        }
    }
}

/// A set of variables, as two masks with a bit for each node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct VariableSet {
    labels: u32,
    ports: u32,
}

impl VariableSet {
    pub(super) fn contains(self, variable: Variable) -> bool {
        match variable {
            Variable::Label(node) => has_bit(self.labels, node),
            Variable::Port(node) => has_bit(self.ports, node),
        }
    }

    pub(super) fn with(self, variable: Variable) -> Self {
        match variable {
            Variable::Label(node) => Self { labels: self.labels | (1 << node), ..self },
            Variable::Port(node) => Self { ports: self.ports | (1 << node), ..self },
        }
    }

    pub(super) fn with_all(self, variables: impl IntoIterator<Item = Variable>) -> Self {
        variables.into_iter().fold(self, Self::with)
    }

    /// How many labels it holds.
    pub(super) fn label_count(self) -> u32 {
        self.labels.count_ones()
    }

    /// Those of `nodes` nodes whose labels it does not hold.
    pub(super) fn free_labels(self, nodes: Node) -> impl Iterator<Item = Node> {
        (0..nodes).filter(move |&node| !has_bit(self.labels, node))
    }

    /// Those of `nodes` nodes whose ports it does not hold.
    pub(super) fn free_ports(self, nodes: Node) -> impl Iterator<Item = Node> {
        (0..nodes).filter(move |&node| !has_bit(self.ports, node))
    }

    /// In how many ways the other variables of `nodes` nodes can be chosen, once these have their values.
    pub(super) fn completions(self, nodes: Node) -> u128 {
        let free_labels = u32::from(nodes) - self.label_count();
        let free_ports = u32::from(nodes) - self.ports.count_ones();
        let orders: u128 = (1..=free_labels).map(u128::from).product();
        let orientations: u128 = 1 << free_ports;
        orders * orientations
    }
}

/// The variables on which an execution depends.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    /// In the order in which they were first read. There is room for all, so this never allocates.
    pub(super) order: SmallVec<[Variable; 2 * MAX_NODES.next_power_of_two()]>,
    pub(super) set: VariableSet,
}

impl Reads {
    /// All variables of `nodes` nodes.
    pub(super) fn everything(nodes: Node) -> Self {
        let mut reads = Self::default();
        for variable in (0..nodes).map(Variable::Label).chain((0..nodes).map(Variable::Port)) {
            reads.note(variable);
        }
        reads
    }

    pub(super) fn note(&mut self, variable: Variable) {
        if !self.set.contains(variable) {
            self.set = self.set.with(variable);
            self.order.push(variable);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_free_labels_can_be_in_any_order_and_the_free_ports_either_way() {
        let fixed = [Variable::Label(0), Variable::Label(3), Variable::Port(0)];
        assert_eq!(VariableSet::default().with_all(fixed).completions(5), (3 * 2) * 16);
    }
}
