//! Which instances are to be run.

use crate::error::{Error, Result};
use linemeet_core::{Graph, Kappa, Label, Limits, Rules, Topology};
use serde::{Deserialize, Deserializer, Serialize};

/// The most nodes. With a few more, the number of instances would not fit in 128 bits.
pub const MAX_NODES: usize = 24;

/// The instances with some labels on the positions 0..n-1 of a graph.
///
/// On the line, the other nodes are unplaced and not flipped. For an algorithm that knows its position, the
/// line is the canonical one, and only the starts and the delay vary.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exhaust {
    #[serde(rename = "graph")]
    pub(super) topology: Topology,
    #[serde(deserialize_with = "labels")]
    pub(super) labels: Vec<Label>,
    /// The paper's constant kappa, which sets how far an agent looks for its colour.
    pub kappa: Kappa,
    /// How far each walk is followed.
    pub limits: Limits,
    /// If false, every single instance is run. The answers are the same.
    pub reduce: bool,
    /// The rules of the game.
    #[serde(default)]
    pub rules: Rules,
}

impl Exhaust {
    /// Checks that there are from 2 (on a cycle, 3) to [`MAX_NODES`] labels, all different.
    pub fn new(topology: Topology, labels: impl IntoIterator<Item = Label>) -> Result<Self> {
        // One more than the most is enough to refuse them, and the caller's list may have no end.
        let mut labels: Vec<_> = labels.into_iter().take(MAX_NODES + 1).collect();
        if !(2..=MAX_NODES).contains(&labels.len()) {
            return Err(Error::Space(format!(
                "exhaust takes from 2 to {MAX_NODES} nodes; give so many, or use `attack` for a larger graph"
            )));
        }
        // This refuses equal labels, and a cycle of two nodes.
        Graph::new(topology, labels.clone())?;
        labels.sort();
        Ok(Self {
            topology,
            labels,
            kappa: Kappa::default(),
            limits: Limits::default(),
            reduce: true,
            rules: Rules::default(),
        })
    }

    /// The kind of graph.
    pub fn topology(&self) -> Topology {
        self.topology
    }

    /// The labels, in rising order.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }
}

/// Reads labels that are written as numbers or as strings.
fn labels<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Label>, D::Error> {
    #[derive(Deserialize)]
    struct One(#[serde(deserialize_with = "crate::number::number")] Label);
    Ok(Vec::<One>::deserialize(deserializer)?.into_iter().map(|label| label.0).collect())
}
