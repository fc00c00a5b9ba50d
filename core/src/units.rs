//! The quantities of the model, and the ranges in which sums of a few of them cannot overflow.

use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A number of rounds, or a time. Signed, because differences of times are everywhere.
pub type Round = i64;
/// A node of a graph.
pub type Position = i64;
/// A node as an agent sees it: steps forward of its start.
pub type Offset = i64;

/// The largest time, delay, distance and absolute position.
pub const MAX_ROUNDS: Round = 1_000_000_000_000_000_000;

/// A node with label v stops within log* v + 59 rounds of EarlyStopCV (the paper's Theorem 6.10).
pub const EXTRA_ROUNDS: Round = 59;

/// Whether a reader that holds numbers as floats keeps this one as it is.
pub(crate) fn is_portable(number: i64) -> bool {
    number.unsigned_abs() < 1 << 53
}

pub(crate) fn in_range(what: &'static str, value: i64, min: i64, max: i64) -> Result<i64> {
    if (min..=max).contains(&value) {
        return Ok(value);
    }
    Err(Error::Range { what, value: value.into(), min, max })
}

macro_rules! positive {
    ($(#[$doc:meta])* $name:ident, $what:literal, $max:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(try_from = "i64")]
        pub struct $name(pub(crate) i64);

        impl $name {
            /// The least value.
            pub const ONE: Self = Self(1);
            /// The largest value.
            pub const MAX: Self = Self($max);

            /// Checks that `value` is from 1 to [`Self::MAX`].
            pub fn new(value: i64) -> Result<Self> {
                in_range($what, value, 1, $max).map(Self)
            }

            /// The number.
            pub const fn get(self) -> i64 {
                self.0
            }
        }

        impl TryFrom<i64> for $name {
            type Error = Error;
            fn try_from(value: i64) -> Result<Self> {
                Self::new(value)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

positive!(
    /// D, the distance between the two starts.
    Distance, "the distance", MAX_ROUNDS
);
positive!(
    /// max(1, log* v) of a label v. It stands wherever the paper has log* v.
    Level, "the level", 2_000_000
);
positive!(
    /// The paper's constant: an agent looks kappa * level strides each way to find its colour.
    Kappa, "kappa", 1_000_000
);

impl Kappa {
    /// kappa * level, the number of strides that an agent sees on each side.
    pub const fn times(self, level: Level) -> i64 {
        self.0 * level.0
    }

    /// Whether that view holds all that EarlyStopCV can depend on, by the paper's Theorem 6.10.
    pub const fn suffices_for(self, level: Level) -> bool {
        self.times(level) >= level.0 + EXTRA_ROUNDS
    }
}

impl Default for Kappa {
    /// 60, the least integer with log* v + 59 <= kappa * log* v for all v > 1.
    fn default() -> Self {
        Self(60)
    }
}

/// One of the two ways along a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Towards larger positions or offsets.
    Forward,
    /// Towards smaller ones.
    Backward,
}

impl Direction {
    /// Both ways.
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// 1 or -1.
    pub const fn sign(self) -> i64 {
        match self {
            Self::Forward => 1,
            Self::Backward => -1,
        }
    }

    /// The other way.
    pub const fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// The local name of an edge at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Port {
    /// Port 0.
    Zero,
    /// Port 1.
    One,
}

impl Port {
    /// The other port of a node of degree two.
    pub const fn other(self) -> Self {
        match self {
            Self::Zero => Self::One,
            Self::One => Self::Zero,
        }
    }
}
