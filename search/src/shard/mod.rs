//! Long runs in parts that need no coordination, and that survive being killed.
//!
//! A [`Job`] consists of numbered units of work, and a [`Shard`] takes every N-th of them. A [`Checkpoint`]
//! holds what the finished units of one shard came to. [`merge`] adds up those of all shards, and gives
//! what one unbroken run gives.
//!
//! ```
//! use linemeet_core::{Label, Topology, algorithms::Explore};
//! use linemeet_search::exhaust::{Exhaust, exhaust};
//! use linemeet_search::shard::{Checkpoint, Job, Shard, merge};
//!
//! let labels = (1..=5).map(Label::new).collect::<Result<Vec<_>, _>>()?;
//! let cycles = Exhaust::new(Topology::Cycle, labels)?;
//! let mut files = Vec::new();
//! for index in 0..3 {
//!     let (job, shard) = (Job::Exhaust(cycles.clone()), Shard::new(index, 3)?);
//!     let mut checkpoint = Checkpoint::new(&Explore, "explore", job, shard)?;
//!     let mut text = String::new();
//!     checkpoint.run(&Explore, &(), |now| Ok::<_, linemeet_search::Error>(text = now.to_string()))?;
//!     files.push((format!("part {index}"), text.parse()?));
//! }
//! assert_eq!(merge(files)?.rows(), exhaust(&Explore, &cycles, &())?.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checkpoint;
mod drive;
mod file;
mod merge;

pub use checkpoint::Checkpoint;
pub(crate) use file::number;
pub use merge::merge;

use crate::Space;
use crate::exhaust::Exhaust;
use linemeet_core::Distance;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Why a shard or a checkpoint cannot be used: one line with the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

/// A run that can be split.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Job {
    /// [`exhaust`](crate::exhaust::exhaust).
    Exhaust(Exhaust),
    /// [`search`](crate::search) at several distances, each of which is a unit.
    Search {
        /// They take the place of the space's own.
        distances: Vec<Distance>,
        /// What is searched at each.
        #[serde(with = "file::SpaceFields")]
        space: Space,
    },
}

/// Part I of N, counted from 0. As text it is `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The only part of a run that is not split.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Checks that `index` is below `count`.
    pub fn new(index: u32, count: u32) -> Result<Self, Refusal> {
        match count {
            0 => Err(Refusal("there are no shards of 0; give I/N with N at least 1".into())),
            _ if index < count => Ok(Self { index, count }),
            _ => Err(Refusal(format!(
                "shards count from 0; give 0/{count} to {}/{count}",
                count - 1
            ))),
        }
    }

    /// How many of a job's `units` are its own.
    fn share(self, units: u64) -> u64 {
        units.saturating_sub(self.index.into()).div_ceil(self.count.into())
    }

    /// The job's number for the `own`-th of them.
    fn unit(self, own: u64) -> u64 {
        u64::from(self.index) + own * u64::from(self.count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Refusal;
    fn from_str(text: &str) -> Result<Self, Refusal> {
        let number = |part: &str| part.trim().parse().ok();
        match text.split_once('/').and_then(|(index, count)| number(index).zip(number(count))) {
            Some((index, count)) => Self::new(index, count),
            None => Err(Refusal("a shard is I/N with whole numbers; give one like 0/4".into())),
        }
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl TryFrom<String> for Shard {
    type Error = Refusal;
    fn try_from(text: String) -> Result<Self, Refusal> {
        text.parse()
    }
}
