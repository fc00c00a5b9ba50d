//! The built-in algorithms.

mod canonical;
mod canonical_fast;
mod explore;
mod known_distance;
mod known_distance_fast;
mod known_distance_finite;
mod own_label;
mod unknown_distance;
mod unknown_distance_finite;

pub use canonical::Canonical;
pub use canonical_fast::CanonicalFast;
pub use explore::Explore;
pub use known_distance::KnownDistance;
pub use known_distance_fast::KnownDistanceFast;
pub use known_distance_finite::KnownDistanceFinite;
pub use own_label::OwnLabel;
pub use unknown_distance::UnknownDistance;
pub use unknown_distance_finite::UnknownDistanceFinite;

use crate::error::excerpt;
use crate::{Algorithm, Error, Result, Round};

/// Every built-in algorithm.
pub const ALL: &[&dyn Algorithm] = &[
    &Canonical,
    &KnownDistance,
    &UnknownDistance,
    &CanonicalFast,
    &KnownDistanceFast,
    &KnownDistanceFinite,
    &UnknownDistanceFinite,
    &Explore,
    &OwnLabel,
];

/// The built-in algorithm of a name, in any letter case and with `_` for `-`.
pub fn named(name: &str) -> Result<&'static dyn Algorithm> {
    let wanted = name.trim().to_ascii_lowercase().replace('_', "-");
    ALL.iter().copied().find(|algorithm| algorithm.name() == wanted).ok_or_else(|| {
        Error::UnknownAlgorithm {
            name: excerpt(name),
            known: ALL.iter().map(|algorithm| algorithm.name()).collect::<Vec<_>>().join(", "),
        }
    })
}

/// A bound that was worked out in wide arithmetic.
fn rounds(wide: i128) -> Result<Round> {
    Round::try_from(wide).map_err(|_| Error::Overflow)
}

/// The least power of two that is at least `value`.
fn power_of_two_from(value: i128) -> i128 {
    if value <= 1 { 1 } else { 2 << (value - 1).ilog2() }
}
