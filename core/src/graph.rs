//! Labeled lines, paths and cycles, with ports.

use crate::error::excerpt;
use crate::units::in_range;
use crate::{Direction, Distance, Error, Label, MAX_ROUNDS, Natural, Port, Position, Result};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

/// The kind of a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Topology {
    /// The infinite line.
    #[default]
    Line,
    /// The nodes 0..n-1 in a row.
    Path,
    /// The nodes 0..n-1 in a ring.
    Cycle,
}

impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Line => "line",
            Self::Path => "path",
            Self::Cycle => "cycle",
        })
    }
}

impl FromStr for Topology {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let named = |topology: &Self| text.trim().eq_ignore_ascii_case(&topology.to_string());
        [Self::Line, Self::Path, Self::Cycle].into_iter().find(named).ok_or_else(|| {
            Error::Instance(format!("unknown graph `{}`; use line, path or cycle", excerpt(text)))
        })
    }
}

/// A port-labelled graph with distinct labels.
///
/// On the line, with M the largest placed label, an unplaced position p has the label M + 2p + 1 if
/// p >= 0 and M + 2|p| if not. The default graph, with nothing placed, is the canonical line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    topology: Topology,
    labels: BTreeMap<Position, Label>,
    positions: BTreeMap<Label, Position>,
    flipped: BTreeSet<Position>,
}

impl Graph {
    /// A graph with `labels` on the positions 0, 1, ... and no node flipped.
    pub fn new(topology: Topology, labels: impl IntoIterator<Item = Label>) -> Result<Self> {
        Self::sparse(topology, (0..).zip(labels))
    }

    /// A graph with labels at the given positions, which on a path or cycle must be 0..n-1.
    pub fn sparse(
        topology: Topology,
        labels: impl IntoIterator<Item = (Position, Label)>,
    ) -> Result<Self> {
        let mut graph = Self::default();
        for (position, label) in labels {
            if graph.place(position, label)?.is_some() {
                return Err(Error::Instance(format!(
                    "position {position} has two labels; keep one"
                )));
            }
        }
        graph.topology = topology;
        let Some(nodes) = graph.nodes() else { return Ok(graph) };
        let least = if topology == Topology::Cycle { 3 } else { 2 };
        if nodes < least {
            return Err(Error::Instance(format!(
                "a {topology} needs at least {least} labels, not {nodes}; give more"
            )));
        }
        if let Some(gap) = (0..nodes).find(|position| !graph.labels.contains_key(position)) {
            return Err(Error::Instance(format!(
                "node {gap} of the {topology} has no label; label the nodes 0..n-1"
            )));
        }
        Ok(graph)
    }

    /// The kind of graph.
    pub fn topology(&self) -> Topology {
        self.topology
    }

    /// n, for a path or cycle.
    pub fn nodes(&self) -> Option<i64> {
        (self.topology != Topology::Line).then_some(self.labels.len() as i64)
    }

    /// The labels that were placed, by position.
    pub fn placed(&self) -> &BTreeMap<Position, Label> {
        &self.labels
    }

    /// Where a label was placed.
    pub fn position_of(&self, label: &Label) -> Option<Position> {
        self.positions.get(label).copied()
    }

    /// The nodes whose port 0 leads to the smaller position.
    pub fn flipped(&self) -> &BTreeSet<Position> {
        &self.flipped
    }

    /// Checks that `position` is a node; `what` names it in the error.
    pub(crate) fn check(&self, what: &'static str, position: Position) -> Result<Position> {
        let (min, max) = self.nodes().map_or((-MAX_ROUNDS, MAX_ROUNDS), |n| (0, n - 1));
        in_range(what, position, min, max)
    }

    /// Puts a label on a node and returns the one that was placed there.
    pub fn place(&mut self, position: Position, label: Label) -> Result<Option<Label>> {
        self.check("a label's position", position)?;
        if let Some(other) = self.position_of(&label).filter(|&other| other != position) {
            let label = excerpt(&label.to_string());
            return Err(Error::Instance(format!(
                "label {label} is repeated, at positions {other} and {position}; make the labels distinct"
            )));
        }
        let old = self.labels.insert(position, label.clone());
        old.as_ref().map(|old| self.positions.remove(old));
        self.positions.insert(label, position);
        Ok(old)
    }

    /// Takes a placed label off the line. The nodes of a path or cycle keep theirs.
    pub fn unplace(&mut self, position: Position) -> Option<Label> {
        if self.topology != Topology::Line {
            return None;
        }
        self.labels.remove(&position).inspect(|old| _ = self.positions.remove(old))
    }

    /// Exchanges the labels of two nodes, if both were placed.
    pub fn swap(&mut self, p: Position, q: Position) {
        if let (Some(at_p), Some(at_q)) =
            (self.labels.get(&p).cloned(), self.labels.get(&q).cloned())
        {
            for (position, label) in [(p, at_q), (q, at_p)] {
                self.labels.insert(position, label.clone());
                self.positions.insert(label, position);
            }
        }
    }

    /// Exchanges the two ports of a node. It has no effect at an end of a path, which has one port.
    pub fn flip(&mut self, position: Position) -> Result<()> {
        if !self.flipped.remove(&self.check("a flipped position", position)?) {
            self.flipped.insert(position);
        }
        Ok(())
    }

    /// The node that `position` stands for: reduced modulo n on a cycle, the nearer end off a path.
    pub fn node_at(&self, position: Position) -> Position {
        match (self.topology, self.nodes()) {
            (Topology::Cycle, Some(n)) => position.rem_euclid(n),
            (Topology::Path, Some(n)) => position.clamp(0, n - 1),
            _ => position,
        }
    }

    /// The label of [`Self::node_at`].
    pub fn label(&self, position: Position) -> Label {
        self.labels.get(&self.node_at(position)).cloned().unwrap_or_else(|| {
            let largest =
                self.positions.last_key_value().map_or(&Natural::ZERO, |(label, _)| label.value());
            Label::above(
                largest,
                (position.unsigned_abs() - u64::from(position < 0)) * 2 + u64::from(position < 0),
            )
        })
    }

    /// How many nodes there are from `from` on, going by `step`, before one that is placed or is the origin. Along them
    /// the labels only rise or only fall.
    pub(crate) fn plain_nodes(&self, from: Position, step: i64) -> i64 {
        let placed = match self.topology {
            Topology::Line if step > 0 => self.labels.range(from..).next(),
            Topology::Line => self.labels.range(..=from).next_back(),
            _ => return 0,
        };
        let ahead =
            placed.map(|(&node, _)| node).into_iter().chain([0]).map(|node| (node - from) * step);
        ahead.filter(|&nodes| nodes >= 0).min().unwrap_or(MAX_ROUNDS)
    }

    /// The way that port 0 of a node leads.
    pub fn forward(&self, node: Position) -> Direction {
        match (self.topology, self.nodes()) {
            (Topology::Path, _) if node == 0 => Direction::Forward,
            (Topology::Path, Some(n)) if node == n - 1 => Direction::Backward,
            _ if self.flipped.contains(&node) => Direction::Backward,
            _ => Direction::Forward,
        }
    }

    /// The port of a node that leads in `direction`; `None` past an end of a path.
    pub fn port(&self, node: Position, direction: Direction) -> Option<Port> {
        let port = if self.forward(node) == direction { Port::Zero } else { Port::One };
        (self.node_at(node.saturating_add(direction.sign())) != node).then_some(port)
    }

    /// The length of a shortest way between two different nodes.
    pub fn distance(&self, p: Position, q: Position) -> Result<Distance> {
        let apart = (self.check("a start", p)? - self.check("a start", q)?).abs();
        match (apart, self.topology, self.nodes()) {
            (0, ..) => {
                Err(Error::Instance(format!("both agents start at {p}; give two different starts")))
            }
            (_, Topology::Cycle, Some(n)) => Distance::new(apart.min(n - apart)),
            _ => Distance::new(apart),
        }
    }
}
