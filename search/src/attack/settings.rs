//! What to attack, and how hard.

use crate::error::{Error, Result};
use crate::space::Space;
use linemeet_core::Topology;

/// The most nodes of a path or cycle. Every try copies the graph.
const MAX_NODES: i64 = 1_000_000;

/// What to attack, and how hard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attack {
    /// The distance, start labels, delays and limits.
    pub space: Space,
    /// A path or cycle and its number of nodes, in place of the infinite line.
    pub finite: Option<(Topology, i64)>,
    /// The seed. With the number of tries, it determines the answer.
    pub seed: u64,
    /// How many labelings to try.
    pub tries: u64,
}

impl Attack {
    /// The default of [`Self::tries`].
    pub const DEFAULT_TRIES: u64 = 40_000;

    /// An attack on the infinite line, with seed 0.
    pub fn new(space: Space) -> Self {
        Self { space, finite: None, seed: 0, tries: Self::DEFAULT_TRIES }
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.space.validate()?;
        let refuse = |problem: String| Err(Error::Space(problem));
        if self.tries == 0 {
            return refuse("0 tries find nothing; give at least 1".into());
        }
        let Some((topology, nodes)) = self.finite else { return Ok(()) };
        if topology == Topology::Line {
            return refuse(
                "the infinite line has no number of nodes; choose a path or a cycle".into(),
            );
        }
        if !(2..=MAX_NODES).contains(&nodes) {
            return refuse(format!("the graph has {nodes} nodes; give from 2 to {MAX_NODES}"));
        }
        let diameter = if topology == Topology::Cycle { nodes / 2 } else { nodes - 1 };
        let distance = self.space.distance.get();
        if distance > diameter {
            return refuse(format!(
                "no two nodes of a {topology} of {nodes} are {distance} apart; lower the distance or add nodes"
            ));
        }
        Ok(())
    }
}
