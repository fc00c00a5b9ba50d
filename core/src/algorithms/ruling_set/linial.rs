//! Linial's colouring of a graph of small degree: the steps for each level, and a node's part in one.
//!
//! Up to level 5 these are the formalisation's. Above it, the first prime would have 65000 bits or more, so
//! Cole and Vishkin's step first brings the labels down. The number of steps stays the same.

use crate::Natural;
use num_bigint::BigUint;
use num_integer::Integer;
use std::sync::LazyLock;

/// The highest level whose labels are read as polynomials.
const WRITTEN_OUT: u32 = 5;
/// A field of [`Step::Differences`] is this much wider than a tower, for the bit and for 16 fields before.
const SPARE_BITS: u64 = 6;

/// The most neighbours that a node has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Degree {
    Two = 2,
    Sixteen = 16,
}

/// One round, which keeps the values of neighbours different.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// The new value lists where the old one first differs from each neighbour's, with its own bit there,
    /// in fields of tower(`height`) + [`SPARE_BITS`] bits.
    Differences { height: u32 },
    /// The old value's digits are a polynomial, and the new one is a point on no neighbour's.
    Polynomial { prime: u64 },
}

/// The number of steps at a level.
pub(super) fn steps(level: u32) -> u32 {
    level + 3
}

/// The steps at a level that work on numbers which cannot be written out.
pub(super) fn wide_steps(level: u32) -> u32 {
    if level > WRITTEN_OUT { level - 4 } else { 0 }
}

impl Step {
    /// The step with this index, from 0.
    pub fn of(level: u32, degree: Degree, index: u32) -> Self {
        static PRIMES: LazyLock<[[Vec<u64>; 2]; 6]> = LazyLock::new(|| {
            let both = |level| [Degree::Two, Degree::Sixteen].map(|degree| primes(level, degree));
            [1, 2, 3, 4, 5, 6].map(both)
        });
        let Some(index) = index.checked_sub(wide_steps(level)) else {
            return Self::Differences { height: level - 2 - index };
        };
        let primes = &PRIMES[level.min(WRITTEN_OUT + 1) as usize - 1];
        Self::Polynomial { prime: primes[usize::from(degree == Degree::Sixteen)][index as usize] }
    }

    /// A node's next value; `None` if a neighbour has the same value now.
    pub fn apply(self, own: &Natural, neighbours: &[Natural]) -> Option<Natural> {
        match self {
            Self::Differences { height } => differences(own, neighbours, height),
            Self::Polynomial { prime } => (0..prime).find_map(|x| {
                let y = evaluate(own, prime, x);
                let is_alone = neighbours.iter().all(|other| evaluate(other, prime, x) != y);
                is_alone.then(|| (x * prime + y).into())
            }),
        }
    }
}

/// The primes of the polynomial steps. Each is the least whose polynomials of a low enough degree are as
/// many as the values before it.
fn primes(level: u32, degree: Degree) -> Vec<u64> {
    let degree = degree as u64;
    let mut bits = match level {
        ..=WRITTEN_OUT => Natural::tower(level - 1).to_u64().unwrap_or_default(),
        _ => degree * (16 + SPARE_BITS),
    } as f64;
    let next = |_| {
        let suffices = |&q: &u64| ((q - 1) / degree + 1) as f64 * (q as f64).log2() >= bits;
        let is_prime = |&q: &u64| (2..=q.isqrt()).all(|factor| q % factor != 0);
        let prime = (2..).filter(suffices).find(is_prime).unwrap_or_default();
        bits = 2.0 * (prime as f64).log2();
        prime
    };
    (wide_steps(level)..steps(level)).map(next).collect()
}

/// At `x`, the polynomial modulo `prime` whose coefficients are the digits of `value`, lowest first.
fn evaluate(value: &Natural, prime: u64, x: u64) -> u64 {
    let mut sum = 0;
    let mut power = 1;
    let mut add = |digit: u64| {
        sum = (sum + digit * power) % prime;
        power = power * x % prime;
        power != 0
    };
    match value.to_u64() {
        Some(word) if x == 0 => return word % prime,
        Some(mut rest) => {
            while rest > 0 && add(rest % prime) {
                rest /= prime;
            }
        }
        None => {
            let mut rest = value.to_dense().unwrap_or_default();
            while rest != BigUint::ZERO {
                let (higher, digit) = rest.div_rem(&prime.into());
                if !add(digit.iter_u64_digits().next().unwrap_or(0)) {
                    break;
                }
                rest = higher;
            }
        }
    }
    sum
}

/// Each field is true of the node's own value, and one is false of each neighbour's. They are sorted, so that
/// the direction of the line does not matter, and count from 1, so that none is taken for an empty one.
fn differences(own: &Natural, neighbours: &[Natural], height: u32) -> Option<Natural> {
    let field = |other| {
        let index = own.lowest_differing_bit(other)?;
        Some(index.shifted(&1.into()).plus(1 + u64::from(own.bit(&index))))
    };
    let mut fields = neighbours.iter().map(field).collect::<Option<Vec<_>>>()?;
    fields.sort_unstable();
    fields.dedup();
    let width = Natural::tower(height).plus(SPARE_BITS);
    Some(fields.iter().fold(Natural::ZERO, |value, field| value.shifted(&width).add(field)))
}
