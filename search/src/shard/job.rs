//! A run that can be split, and its parts.

use crate::exhaust::Exhaust;
use crate::space::Space;
use linemeet_core::{Distance, Limits, Rules};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Why a shard or a checkpoint cannot be used: one line with the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub(super) String);

/// A run that can be split.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Job {
    /// [`exhaust`](crate::exhaust::exhaust).
    Exhaust(Exhaust),
    /// [`search`](crate::search()) at several distances, each of which is a unit.
    Search {
        /// They take the place of the space's own.
        distances: Vec<Distance>,
        /// What is searched at each.
        space: Space,
    },
}

impl Job {
    pub(super) fn rules(&self) -> Rules {
        match self {
            Self::Exhaust(exhaust) => exhaust.rules,
            Self::Search { space, .. } => space.rules(),
        }
    }

    pub(super) fn limits(&self) -> Limits {
        match self {
            Self::Exhaust(exhaust) => exhaust.limits,
            Self::Search { space, .. } => space.limits,
        }
    }
}

/// Part I of N, counted from 0. As text it is `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    pub(super) index: u32,
    pub(super) count: u32,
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

    /// How many of a job's `units` are its own. The shard 1/3 has the units 1, 4, 7, ...
    pub(super) fn share(self, units: u64) -> u64 {
        units.saturating_sub(self.index.into()).div_ceil(self.count.into())
    }

    /// The number in the whole job of the shard's own unit `own_number`.
    pub(super) fn unit(self, own_number: u64) -> u64 {
        u64::from(self.index) + own_number * u64::from(self.count)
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
