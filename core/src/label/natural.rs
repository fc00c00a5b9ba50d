//! Exact natural numbers up to towers of any height.
//!
//! A large number is the set of the positions of its 1-bits, each again such a number. Every number
//! has one representation, so equality and hashing are structural.

use num_bigint::BigUint;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

/// tower(0) to tower(4): those that fit in a word.
const SMALL_TOWERS: [u64; 5] = [1, 2, 4, 16, 65536];

/// Numbers of up to this many bits may be written out digit by digit.
pub(super) const MAX_DENSE_BITS: u64 = 1 << 18;

/// A natural number, zero included.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Natural(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(u64),
    /// Exactly tower(k), k >= 5. Unfolded on demand, so height costs no memory and no stack.
    Tower(u32),
    Sum(Arc<Sum>),
}

#[derive(PartialEq, Eq, Hash)]
struct Sum {
    /// Highest first.
    ones: Vec<Natural>,
    log_star: u32,
    size: u64,
    depth: u32,
}

impl Natural {
    /// 0.
    pub const ZERO: Self = Self(Repr::Word(0));

    /// tower(0) = 1 and tower(k) = 2^tower(k-1): the largest number whose log* is k.
    pub fn tower(height: u32) -> Self {
        Self(SMALL_TOWERS.get(height as usize).map_or(Repr::Tower(height), |&t| Repr::Word(t)))
    }

    /// 2^exponent.
    pub fn power_of_two(exponent: Self) -> Self {
        Self::from_ones(vec![exponent])
    }

    /// The number as a machine word, if it is one.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Repr::Word(word) => Some(word),
            _ => None,
        }
    }

    /// How often the real log2 must be applied to reach 1 or less.
    pub fn log_star(&self) -> u32 {
        match &self.0 {
            Repr::Word(word) => SMALL_TOWERS.iter().filter(|&tower| tower < word).count() as u32,
            Repr::Tower(height) => *height,
            Repr::Sum(sum) => sum.log_star,
        }
    }

    /// The number of binary digits; 0 for 0.
    pub fn bit_length(&self) -> Self {
        match self.0 {
            Repr::Word(word) => u64::from(u64::BITS - word.leading_zeros()).into(),
            _ => self.ones()[0].plus(1),
        }
    }

    /// The binary digit of weight 2^index.
    pub fn bit(&self, index: &Self) -> bool {
        match self.0 {
            Repr::Word(word) => index.to_u64().is_some_and(|i| i < 64 && word >> i & 1 == 1),
            _ => self.ones().binary_search_by(|one| index.cmp(one)).is_ok(),
        }
    }

    /// The lowest binary digit in which the two differ; `None` if they are equal.
    pub fn lowest_differing_bit(&self, other: &Self) -> Option<Self> {
        if let (Some(a), Some(b)) = (self.to_u64(), other.to_u64()) {
            return (a != b).then(|| u64::from((a ^ b).trailing_zeros()).into());
        }
        let (a, b) = (self.ones(), other.ones());
        let shared = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
        [a.iter().rev().nth(shared), b.iter().rev().nth(shared)]
            .into_iter()
            .flatten()
            .min()
            .cloned()
    }

    /// self + other.
    pub fn add(&self, other: &Self) -> Self {
        match self.to_u64().zip(other.to_u64()).and_then(|(a, b)| a.checked_add(b)) {
            Some(sum) => sum.into(),
            None => Self::sum_of_powers(self.ones().iter().chain(other.ones().iter()).cloned()),
        }
    }

    /// self + small.
    pub fn plus(&self, small: u64) -> Self {
        self.add(&small.into())
    }

    /// self * 2^shift.
    pub fn shifted(&self, shift: &Self) -> Self {
        match (self.to_u64(), shift.to_u64()) {
            (Some(word), Some(by)) if by < word.leading_zeros().into() => (word << by).into(),
            _ => Self::from_ones(self.ones().iter().map(|one| one.add(shift)).collect()),
        }
    }

    /// The sum of 2^e over the exponents, which may repeat.
    pub(super) fn sum_of_powers(exponents: impl IntoIterator<Item = Self>) -> Self {
        let mut exponents = Vec::from_iter(exponents);
        exponents.sort_unstable();
        // Lowest first, so that all changes are near the end.
        let mut ones: Vec<Self> = Vec::with_capacity(exponents.len());
        for mut exponent in exponents {
            let place = ones.partition_point(|one| *one < exponent);
            while ones.get(place) == Some(&exponent) {
                exponent = ones.remove(place).plus(1);
            }
            ones.insert(place, exponent);
        }
        ones.reverse();
        Self::from_ones(ones)
    }

    /// The positions of the 1-bits, highest first.
    pub(super) fn ones(&self) -> Cow<'_, [Self]> {
        match &self.0 {
            Repr::Word(word) => {
                let length = u64::from(u64::BITS - word.leading_zeros());
                (0..length).rev().filter(|i| word >> i & 1 == 1).map(Self::from).collect()
            }
            Repr::Tower(height) => vec![Self::tower(height - 1)].into(),
            Repr::Sum(sum) => Cow::Borrowed(&sum.ones),
        }
    }

    fn from_ones(ones: Vec<Self>) -> Self {
        let Some(top) = ones.first().filter(|&top| *top >= Self::from(64)) else {
            return ones.iter().filter_map(Self::to_u64).map(|i| 1 << i).sum::<u64>().into();
        };
        let top_is_tower = top.tower_height().is_some();
        if top_is_tower && ones.len() == 1 {
            return Self::tower(top.log_star().saturating_add(1));
        }
        // Here log2 lies in [top, top + 1), and is above top if top is a tower: past a step of log*.
        let log_star = top.log_star().saturating_add(1 + u32::from(top_is_tower));
        let size = ones.iter().map(Self::size).fold(0, u64::saturating_add);
        let depth = 1 + ones.iter().map(Self::depth).max().unwrap_or(0);
        Self(Repr::Sum(Arc::new(Sum { ones, log_star, size, depth })))
    }

    /// k, if this is exactly tower(k).
    pub(super) fn tower_height(&self) -> Option<u32> {
        let height = self.log_star();
        (*self == Self::tower(height)).then_some(height)
    }

    /// The leaves of the representation: a measure of what arithmetic on it costs.
    pub(super) fn size(&self) -> u64 {
        if let Repr::Sum(sum) = &self.0 { sum.size } else { 1 }
    }

    /// The nesting of the representation: a measure of the stack that arithmetic on it needs.
    pub(super) fn depth(&self) -> u32 {
        if let Repr::Sum(sum) = &self.0 { sum.depth } else { 0 }
    }

    pub(crate) fn from_dense(dense: &BigUint) -> Self {
        Self::from_ones((0..dense.bits()).rev().filter(|&i| dense.bit(i)).map(Self::from).collect())
    }

    /// All digits, if there are at most [`MAX_DENSE_BITS`].
    pub(crate) fn to_dense(&self) -> Option<BigUint> {
        let mut dense = BigUint::ZERO;
        for one in self.ones().iter() {
            dense.set_bit(one.to_u64().filter(|&i| i < MAX_DENSE_BITS)?, true);
        }
        Some(dense)
    }
}

impl From<u64> for Natural {
    fn from(word: u64) -> Self {
        Self(Repr::Word(word))
    }
}

impl Ord for Natural {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Word(a), Repr::Word(b)) => a.cmp(b),
            (Repr::Word(_), _) => Ordering::Less,
            (_, Repr::Word(_)) => Ordering::Greater,
            (Repr::Sum(a), Repr::Sum(b)) => {
                a.log_star.cmp(&b.log_star).then_with(|| a.ones.cmp(&b.ones))
            }
            // A tower is the largest number of its log*.
            _ => {
                let key = |n: &Self| (n.log_star(), matches!(n.0, Repr::Tower(_)));
                key(self).cmp(&key(other))
            }
        }
    }
}

impl PartialOrd for Natural {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
