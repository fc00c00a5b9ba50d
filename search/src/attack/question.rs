//! What to attack.

use crate::error::{Error, Result};
use crate::space::Space;
use linemeet_core::Topology;

/// Every try copies the graph.
const MAX_NODES: i64 = 1_000_000;

/// What to attack, and how hard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attack {
    /// The distance, start labels, delays and limits.
    pub space: Space,
    /// A path or cycle and its number of nodes, in place of the infinite line.
    pub finite: Option<(Topology, i64)>,
    /// The seed.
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
        let d = self.space.distance.get();
        let problem = match self.finite {
            _ if self.tries == 0 => "0 tries find nothing; give at least 1".into(),
            Some((Topology::Line, _)) => {
                "the infinite line has no number of nodes; choose a path or a cycle".into()
            }
            Some((_, n)) if !(2..=MAX_NODES).contains(&n) => {
                format!("the graph has {n} nodes; give from 2 to {MAX_NODES}")
            }
            Some((topology, n)) if d > if topology == Topology::Cycle { n / 2 } else { n - 1 } => {
                format!(
                    "no two nodes of a {topology} of {n} are {d} apart; lower the distance or add nodes"
                )
            }
            _ => return Ok(()),
        };
        Err(Error::Space(problem))
    }
}
