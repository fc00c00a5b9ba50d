//! Amounts of memory.

use std::fmt;

/// An amount of memory. As text it is like `2 GB`, in powers of 1000. The default is 2 GB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub u64);

impl Bytes {
    pub(crate) const UNITS: [(&str, u64); 5] = [
        ("TB", 1_000_000_000_000),
        ("GB", 1_000_000_000),
        ("MB", 1_000_000),
        ("kB", 1000),
        ("B", 1),
    ];

    pub(crate) fn exactly(self) -> String {
        let divides = |&(_, size): &(&str, u64)| self.0.is_multiple_of(size);
        let (unit, size) = Self::UNITS.into_iter().find(divides).unwrap_or(("B", 1));
        format!("{}{unit}", self.0 / size)
    }
}

impl Default for Bytes {
    fn default() -> Self {
        Self(2_000_000_000)
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit, size) =
            Self::UNITS.into_iter().find(|unit| unit.1 <= self.0).unwrap_or(("B", 1));
        write!(f, "{} {unit}", (self.0 as f64 / size as f64 * 10.0).round() / 10.0)
    }
}
