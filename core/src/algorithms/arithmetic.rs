//! What the algorithms' bounds are worked out with.

use crate::{Error, Result, Round};

/// A bound that was worked out in wide arithmetic.
pub(super) fn rounds(wide: i128) -> Result<Round> {
    Round::try_from(wide).map_err(|_| Error::Overflow)
}

/// The least power of two that is at least `value`.
pub(super) fn power_of_two_from(value: i128) -> i128 {
    if value <= 1 { 1 } else { 2 << (value - 1).ilog2() }
}
