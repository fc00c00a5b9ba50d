//! Every small instance: each order of some labels, each port orientation, pair of starts and delay.
//!
//! It works for any algorithm, also one that reads raw labels and ports. Three things make it cheaper than
//! the number of instances suggests: starts that a rotation or reflection maps to each other count as one,
//! a label or port is varied only where an agent reads it, and equal pairs of walks are swept once.
//!
//! ```
//! use linemeet_core::{Label, Topology, algorithms::KnownDistance};
//! use linemeet_search::exhaust::{Exhaust, exhaust};
//!
//! let labels = (1..=4).map(Label::new).collect::<Result<Vec<_>, _>>()?;
//! let (rows, census) = exhaust(&KnownDistance, &Exhaust::new(Topology::Line, labels)?, &())?;
//!
//! assert_eq!((rows[0].worst, rows[0].exact), (Some(727), true));
//! assert_eq!(census[0].covered.0, 24 * 16 * 6); // Orders, orientations, and starts at distance 1.
//! # Ok::<(), linemeet_search::Error>(())
//! ```
//!
//! [`shard`](crate::shard) runs the same in parts, with checkpoints.

mod branch;
mod cache;
mod estimate;
mod instance;
mod plan;
mod tally;
mod walks;

pub(crate) use plan::Plan;
pub(crate) use tally::Tally;
pub use tally::{Census, Count};

use crate::shard::{Checkpoint, Job, Shard};
use crate::{Error, Monitor, Result, Row};
use linemeet_core::{Algorithm, Graph, Kappa, Label, Limits, Rules, Topology};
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
    topology: Topology,
    #[serde(deserialize_with = "labels")]
    labels: Vec<Label>,
    /// kappa.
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
        let mut labels: Vec<_> = labels.into_iter().take(MAX_NODES + 1).collect();
        if !(2..=MAX_NODES).contains(&labels.len()) {
            return Err(Error::Space(format!(
                "exhaust takes from 2 to {MAX_NODES} nodes; give so many, or use `attack` for a larger graph"
            )));
        }
        Graph::new(topology, labels.clone())?;
        labels.sort();
        let (kappa, limits) = Default::default();
        Ok(Self { topology, labels, kappa, limits, reduce: true, rules: Rules::default() })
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

/// The worst case and the counts at each distance. No answer depends on the number of threads.
pub fn exhaust(
    algorithm: &dyn Algorithm,
    exhaust: &Exhaust,
    monitor: &dyn Monitor,
) -> Result<(Vec<Row>, Vec<Census>)> {
    let job = Job::Exhaust(exhaust.clone());
    let mut checkpoint = Checkpoint::new(algorithm, algorithm.name(), job, Shard::WHOLE)?;
    checkpoint.run(algorithm, monitor, |_| Ok::<(), Error>(()))?;
    if !checkpoint.is_finished() {
        return Err(Error::Interrupted);
    }
    Ok((checkpoint.rows(), checkpoint.census()))
}

fn labels<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Label>, D::Error> {
    #[derive(Deserialize)]
    struct One(#[serde(deserialize_with = "crate::shard::number")] Label);
    Ok(Vec::<One>::deserialize(deserializer)?.into_iter().map(|label| label.0).collect())
}
