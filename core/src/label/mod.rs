//! Node labels: positive integers of any size.

mod natural;
mod syntax;

pub use natural::Natural;

use crate::error::excerpt;
use crate::value::Value;
use crate::{Error, Level, Result};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;
use std::str::FromStr;

/// A node's label.
///
/// ```
/// use linemeet_core::Label;
/// let label: Label = "tower(9)+3".parse()?;
/// assert_eq!(label.level().get(), 10);
/// assert!(label > "2^65536".parse()?);
/// # Ok::<(), linemeet_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(Natural);

impl Label {
    /// Checks that `value` is not zero.
    pub fn new(value: impl Into<Natural>) -> Result<Self> {
        let value = value.into();
        if value == Natural::ZERO {
            return Err(Error::Label { text: "0".into(), reason: "labels start at 1".into() });
        }
        Ok(Self(value))
    }

    /// `base + 1 + gap`, which cannot be zero.
    pub fn above(base: &Natural, gap: u64) -> Self {
        Self(gap.checked_add(1).map_or_else(|| base.plus(gap).plus(1), |step| base.plus(step)))
    }

    /// The least label of a level.
    pub fn least_of(level: Level) -> Self {
        match level.get() {
            1 => Self(1.into()),
            level => Self::above(&Natural::tower(level as u32 - 1), 0),
        }
    }

    /// The largest label of a level: tower(level).
    pub fn largest_of(level: Level) -> Self {
        Self(Natural::tower(level.get() as u32))
    }

    /// max(1, log* v).
    pub fn level(&self) -> Level {
        Level(i64::from(self.0.log_star()).clamp(1, Level::MAX.get()))
    }

    /// The number.
    pub fn value(&self) -> &Natural {
        &self.0
    }

    /// The label as a number that JSON and TOML readers hold exactly: below 2^53.
    pub(crate) fn as_portable_number(&self) -> Option<u64> {
        self.0.to_u64().filter(|&word| word < 1 << 53)
    }
}

impl FromStr for Label {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        Self::new(
            syntax::parse(text).map_err(|reason| Error::Label { text: excerpt(text), reason })?,
        )
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.as_portable_number() {
            Some(number) => serializer.serialize_u64(number),
            None => serializer.collect_str(self),
        }
    }
}

/// Reads a whole number, or a string in the syntax of labels.
impl<'de> Deserialize<'de> for Label {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match Value::deserialize(deserializer)? {
            Value::Integer(number) => number.to_string(),
            Value::Text(text) => text,
            _ => return Err(D::Error::custom("a label is a whole number, or a string like 2^64")),
        };
        text.parse().map_err(D::Error::custom)
    }
}
