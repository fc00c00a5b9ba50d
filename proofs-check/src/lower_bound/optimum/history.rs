//! What one agent knows: the steps that it has taken, and what they have shown it.
//!
//! Say an agent starts on the label 3, steps forward onto the label 7, and steps back. Its *history* is then
//!
//! ```text
//! start 3 --(forward, label 7)--> . --(backward, nothing new)--> .
//! ```
//!
//! A deterministic agent's next step depends on its history alone, so a history is what game theory calls an
//! information set. The histories form a tree with one root for each start label. Only the part of that tree that
//! has come up is stored, and a history is its number in the order of coming up.

use linemeet_core::Offset;
use rustc_hash::FxHashMap;

/// One round's move. Forward is the direction of port 0 at the agent's start.
pub(super) type Step = i8;
pub(super) const BACKWARD: Step = -1;
pub(super) const STAY: Step = 0;
pub(super) const FORWARD: Step = 1;
pub(super) const STEPS: [Step; 3] = [BACKWARD, STAY, FORWARD];

/// Where an agent is and has been, as offsets from its start. It has visited all nodes of `back..=front`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Trail {
    pub at: Offset,
    pub back: Offset,
    pub front: Offset,
}

impl Trail {
    /// The trail after one more step.
    pub fn after(self, step: Step) -> Self {
        let at = self.at + Offset::from(step);
        Self { at, back: self.back.min(at), front: self.front.max(at) }
    }

    pub fn has_visited(self, offset: Offset) -> bool {
        (self.back..=self.front).contains(&offset)
    }

    /// How many nodes the agent has visited besides its start.
    pub fn other_nodes(self) -> u32 {
        (self.front - self.back) as u32
    }
}

/// In place of a label that the agents may not read. Real labels begin at 1.
pub(super) const UNREAD: u32 = 0;

/// What an agent sees of a node on its first visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Observation {
    /// The node's label, or [`UNREAD`].
    pub label: u32,
    /// Whether its port 0 leads backward.
    pub is_flipped: bool,
}

impl Observation {
    /// What a step shows that reaches no new node.
    ///
    /// A new node that is unread and not flipped looks the same. That confuses nothing, because the steps of a history
    /// already tell whether a node is new.
    pub const NOTHING: Self = Self { label: UNREAD, is_flipped: false };
}

/// The number of a node in a [`HistoryTree`].
pub(super) type History = u32;

/// The history of an agent that has not moved yet. The roots of the labels 1..=N have the numbers 0..N.
pub(super) fn root(label: u32) -> History {
    label - 1
}

/// The edges between the histories that have come up.
#[derive(Clone, Debug, Default)]
pub(super) struct HistoryTree {
    children: FxHashMap<(History, Step, Observation), History>,
}

impl HistoryTree {
    /// The history that follows `parent` when `step` shows `seen`, if it has come up.
    pub fn child(&self, parent: History, step: Step, seen: Observation) -> Option<History> {
        self.children.get(&(parent, step, seen)).copied()
    }

    pub fn insert(&mut self, parent: History, step: Step, seen: Observation, child: History) {
        self.children.insert((parent, step, seen), child);
    }

    /// All histories that follow `parent` after `step`, each with what the step showed.
    #[cfg(test)]
    pub fn children(&self, parent: History, step: Step) -> Vec<(Observation, History)> {
        let edges = self.children.iter().filter(|(edge, _)| (edge.0, edge.1) == (parent, step));
        edges.map(|(&(_, _, seen), &child)| (seen, child)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trail_remembers_both_ends() {
        let steps = [FORWARD, BACKWARD, BACKWARD, STAY, BACKWARD, FORWARD];
        let trail = steps.into_iter().fold(Trail::default(), Trail::after);
        assert_eq!(trail, Trail { at: -1, back: -2, front: 1 });
        assert_eq!(trail.other_nodes(), 3);
        assert!(trail.has_visited(1) && !trail.has_visited(2));
    }
}
