//! The built-in algorithms.

mod arithmetic;
mod canonical;
mod canonical_fast;
mod careful;
mod explore;
mod known_distance;
mod known_distance_fast;
mod known_distance_finite;
mod own_label;
#[doc(hidden)]
pub mod ruling_set;
mod unknown_distance;
mod unknown_distance_finite;

pub use canonical::Canonical;
pub use canonical_fast::CanonicalFast;
pub use careful::Careful;
pub use explore::Explore;
pub use known_distance::KnownDistance;
pub use known_distance_fast::KnownDistanceFast;
pub use known_distance_finite::KnownDistanceFinite;
pub use own_label::OwnLabel;
pub use ruling_set::{RULING_SET, RulingSetPlain};
pub use unknown_distance::UnknownDistance;
pub use unknown_distance_finite::UnknownDistanceFinite;

use crate::error::excerpt;
use crate::{Algorithm, Error, Result};
use arithmetic::{power_of_two_from, rounds};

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
    &RULING_SET,
    &RulingSetPlain,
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
