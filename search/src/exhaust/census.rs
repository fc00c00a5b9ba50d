//! The counts that `exhaust` reports beside its rows.

use linemeet_core::{Distance, Round};
use serde::{Deserialize, Serialize, Serializer};
use std::collections::BTreeMap;

/// Many readers of JSON hold numbers as floats, which skip some whole numbers from here on.
const FIRST_INEXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// A number of instances. In JSON it is a number below 2^53, and a string of digits from there on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Count(#[serde(deserialize_with = "crate::number::number")] pub u128);

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(self.0) {
            Ok(number) if number < FIRST_INEXACT => serializer.serialize_u64(number),
            _ => serializer.collect_str(&self.0),
        }
    }
}

impl std::ops::AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.saturating_add(other.0);
    }
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        Self(counts.fold(0, |sum, count| sum.saturating_add(count.0)))
    }
}

/// The counts at one distance. An instance is an order of the labels, an orientation of the ports and an
/// ordered pair of starts, with all its delays.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Census {
    /// The distance D between the starts.
    pub distance: Distance,
    /// How many instances there are.
    pub instances: Count,
    /// How many of them are settled.
    pub covered: Count,
    /// How many remained after symmetry and what the agents do not read. The walks of each were looked up.
    pub classes: u64,
    /// How many were run over all delays. The other classes had the walks of one of these.
    pub run: u64,
    /// For each worst time, or other measure, the instances that have it.
    pub histogram: BTreeMap<Round, Count>,
    /// The instances that have no worst time within the limits.
    pub unmet: Count,
}

impl Census {
    /// Before any of the `instances` has been run.
    pub(super) fn new(distance: Distance, instances: u128) -> Self {
        Self {
            distance,
            instances: Count(instances),
            covered: Count(0),
            classes: 0,
            run: 0,
            histogram: BTreeMap::new(),
            unmet: Count(0),
        }
    }

    /// Counts a class of `size` instances that have this worst measure, or none within the limits.
    pub(super) fn add_class(&mut self, worst: Option<Round>, size: u128) {
        self.covered += Count(size);
        self.classes += 1;
        match worst {
            Some(measured) => *self.histogram.entry(measured).or_default() += Count(size),
            None => self.unmet += Count(size),
        }
    }

    /// Adds the counts for other instances at the same distance. They may come from a file, so no sum may overflow.
    pub(super) fn absorb(&mut self, other: Self) {
        self.covered += other.covered;
        self.unmet += other.unmet;
        self.classes = self.classes.saturating_add(other.classes);
        self.run = self.run.saturating_add(other.run);
        for (measured, count) in other.histogram {
            *self.histogram.entry(measured).or_default() += count;
        }
    }
}
