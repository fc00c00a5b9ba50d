//! Random labels, from the ranges in which EarlyStopCV behaves differently.

use linemeet_core::colouring::MAX_SETTLED;
use linemeet_core::{Label, Level, Natural};
use rand::Rng;

/// The one generator that all adversaries use: fast, and the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// A label of the given level, not far above the least.
pub(crate) fn of_level(random: &mut Random, level: Level) -> Label {
    let (least, largest) = (Label::least_of(level), Label::largest_of(level));
    let room = largest
        .value()
        .to_u64()
        .zip(least.value().to_u64())
        .map_or(u64::MAX, |(largest, least)| largest - least);
    let spread = room.min(1 << random.random_range(0..12));
    match random.random_range(0..=spread) {
        0 => least,
        above => Label::above(least.value(), above - 1),
    }
}

/// A label for any node, one of about `crowd`: one that skips Phase 1, one that does not, or one near `near`.
pub(crate) fn any(random: &mut Random, crowd: usize, near: &Label) -> Label {
    let range = 256 + 16 * crowd as u64;
    match random.random_range(0..8) {
        0 => Label::above(&Natural::ZERO, random.random_range(0..MAX_SETTLED)),
        1 | 2 => Label::above(near.value(), random.random_range(0..range)),
        _ => Label::above(&MAX_SETTLED.into(), random.random_range(0..range)),
    }
}
