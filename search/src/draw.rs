//! Random labels, from the ranges in which EarlyStopCV behaves differently, and with the patterns of
//! bits that are hard to tell apart.

use linemeet_core::colouring::MAX_SETTLED;
use linemeet_core::{Label, Level, Natural};
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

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

/// The most bits that [`long`] and [`alike`] work on.
const MAX_BITS: u64 = 1024;

/// The digits of a label, lowest first.
fn digits(label: &Label) -> Option<Vec<bool>> {
    let length = label.value().bit_length().to_u64().filter(|&length| length <= MAX_BITS)?;
    Some((0..length).map(|index| label.value().bit(&index.into())).collect())
}

fn from_digits(digits: &[bool]) -> Option<Label> {
    let word = |digits: &[bool]| digits.iter().rfold(0, |word, &one| word << 1 | u64::from(one));
    let words = digits.chunks(64).map(|digits| Natural::from(word(digits)));
    Label::new(words.rfold(Natural::ZERO, |high, low| high.shifted(&64.into()).add(&low))).ok()
}

/// `largest`, or a label below it that is most often nearly as long: sparse, dense or random.
pub(crate) fn long(random: &mut Random, largest: &Label) -> Option<Label> {
    let mut digits = digits(largest).unwrap_or(vec![true; 65]);
    let ones = (0..digits.len()).filter(|&place| digits[place]);
    let cleared = match random.random_range(0..4) {
        0 => return from_digits(&digits),
        1 => digits.len() - 1,
        2 => ones.choose(random)?,
        _ => {
            digits.truncate(random.random_range(1..=digits.len()));
            digits.len() - 1
        }
    };
    let density = [0.0, 0.5, 0.5, 1.0][random.random_range(0..4)];
    digits[cleared] = false;
    digits[..cleared].fill_with(|| random.random_bool(density));
    if cleared + 1 == digits.len() && cleared > 0 {
        digits[cleared - 1] = true;
    }
    from_digits(&digits)
}

/// A label that differs from `label` in one bit, most often at an end, or has one bit more or fewer.
pub(crate) fn alike(random: &mut Random, label: &Label) -> Option<Label> {
    let mut digits = digits(label)?;
    let anywhere = random.random_range(0..digits.len());
    let place = *[0, digits.len().saturating_sub(2), digits.len() - 1, anywhere].choose(random)?;
    match random.random_range(0..4) {
        0 => digits.insert(place, random.random()),
        1 => _ = digits.remove(place),
        _ => digits[place] ^= true,
    }
    from_digits(&digits)
}
