//! Random labels, for the engines that build labelings by trial and error.
//!
//! A uniform draw below 2^64 would nearly always give a label of level 5 that differs from its neighbours in one of
//! the lowest bits, and such labels are the easy ones. So the draws favour the ranges in which the colouring
//! (EarlyStopCV) behaves differently, and the patterns of bits that are hard to tell apart.
//!
//! A witness depends on the exact sequence of draws, so a change here changes the witnesses of every seed.

use linemeet_core::colouring::MAX_SETTLED;
use linemeet_core::{Label, Level, Natural};
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

/// The one generator that all engines use: fast, and the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// [`of_level`] stays less than 2 to this power above the level's least label.
const SPREAD_BITS: i32 = 12;
/// [`any`] draws from a range of this many labels, and more for each label in use, so that most draws are unused.
const LEAST_RANGE: u64 = 256;
const RANGE_PER_USED_LABEL: u64 = 16;
/// The most bits that [`long`] and [`alike`] work on.
const MAX_BITS: u64 = 1024;
/// [`long`] draws so many bits where the largest label has too many: just more than a machine word holds.
const FALLBACK_BITS: usize = 65;

/// A label of the given level, not far above the least.
pub(crate) fn of_level(random: &mut Random, level: Level) -> Label {
    let least = Label::least_of(level);
    let room_in_level = match (least.value().to_u64(), Label::largest_of(level).value().to_u64()) {
        (Some(least), Some(largest)) => largest - least,
        _ => u64::MAX,
    };
    // The order of magnitude is drawn first, so that the very least labels come up often.
    let spread = room_in_level.min(1 << random.random_range(0..SPREAD_BITS));
    match random.random_range(0..=spread) {
        0 => least,
        above => Label::above(least.value(), above - 1),
    }
}

/// A label for a node that is no start, on a line that has about `labels_in_use` labels so far.
pub(crate) fn any(random: &mut Random, labels_in_use: usize, near: &Label) -> Label {
    let range = LEAST_RANGE + RANGE_PER_USED_LABEL * labels_in_use as u64;
    match random.random_range(0..8) {
        // So small that it is its own colour, and skips Phase 1 of EarlyStopCV.
        0 => Label::above(&Natural::ZERO, random.random_range(0..MAX_SETTLED)),
        // Just above `near`, and so most often of its level.
        1 | 2 => Label::above(near.value(), random.random_range(0..range)),
        // Just large enough to go through Phase 1.
        _ => Label::above(&MAX_SETTLED.into(), random.random_range(0..range)),
    }
}

/// `largest`, or a label below it that is most often nearly as long. Its low bits are all 0, all 1 or random.
pub(crate) fn long(random: &mut Random, largest: &Label) -> Option<Label> {
    let mut bits = bits_of(largest).unwrap_or(vec![true; FALLBACK_BITS]);
    // A label is smaller if one of the 1-bits is cleared, whatever becomes of the bits below that one.
    let cleared = match random.random_range(0..4) {
        0 => return from_bits(&bits),
        1 => bits.len() - 1,
        2 => (0..bits.len()).filter(|&place| bits[place]).choose(random)?,
        _ => {
            bits.truncate(random.random_range(1..=bits.len()));
            bits.len() - 1
        }
    };
    let share_of_ones = [0.0, 0.5, 0.5, 1.0][random.random_range(0..4)];
    bits[cleared] = false;
    bits[..cleared].fill_with(|| random.random_bool(share_of_ones));
    let cleared_the_top = cleared + 1 == bits.len();
    if cleared_the_top && cleared > 0 {
        // It is to be only one bit shorter.
        bits[cleared - 1] = true;
    }
    from_bits(&bits)
}

/// A label that differs from `label` in one bit, most often at an end, or has one bit more or fewer.
pub(crate) fn alike(random: &mut Random, label: &Label) -> Option<Label> {
    let mut bits = bits_of(label)?;
    let top = bits.len() - 1;
    let anywhere = random.random_range(0..bits.len());
    let place = *[0, top.saturating_sub(1), top, anywhere].choose(random)?;
    match random.random_range(0..4) {
        0 => bits.insert(place, random.random()),
        1 => _ = bits.remove(place),
        _ => bits[place] = !bits[place],
    }
    from_bits(&bits)
}

/// The bits of a label, lowest first; `None` if they are more than [`MAX_BITS`].
fn bits_of(label: &Label) -> Option<Vec<bool>> {
    let value = label.value();
    let length = value.bit_length().to_u64().filter(|&length| length <= MAX_BITS)?;
    Some((0..length).map(|index| value.bit(&index.into())).collect())
}

/// The label with these bits, lowest first; `None` if all are 0.
fn from_bits(bits: &[bool]) -> Option<Label> {
    let mut value = Natural::ZERO;
    for chunk in bits.chunks(u64::BITS as usize).rev() {
        let word = chunk.iter().rfold(0, |word, &bit| word << 1 | u64::from(bit));
        value = value.shifted(&u64::from(u64::BITS).into()).add(&Natural::from(word));
    }
    Label::new(value).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;

    #[test]
    fn draws_keep_their_level_and_their_limit() {
        let mut random = Random::seed_from_u64(0);
        let largest: Label = "2^70+5".parse().unwrap();
        for level in (1..=6).cycle().take(300).flat_map(Level::new) {
            assert_eq!(of_level(&mut random, level).level(), level);
            assert!(long(&mut random, &largest).is_none_or(|label| label <= largest));
        }
        assert_eq!(from_bits(&bits_of(&largest).unwrap()), Some(largest));
    }
}
