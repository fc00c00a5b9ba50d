//! Integers whose bits are guards.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. A known bit is the guard true or false.
//!
//! A label from 0 to 3 with the unknown bits x and y is the vector `[x, y, false]`, lowest bit first. The last bit is
//! the sign of two's complement, and counts as repeated for ever. So -2 is `[false, true]`, and twice the label is
//! `[false, x, y, false]`. A vector grows as needed, and nothing overflows, just as in a script.
//!
//! This file has what needs no new gate. `arithmetic` has the rest.

use linemeet_core::Natural;
use linemeet_symbolic::Guard;
use std::rc::Rc;

/// An integer of any size, in two's complement. It always has a sign bit, and is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitVector(Rc<[Guard]>);

impl BitVector {
    /// The number with these bits, of which the last is the sign.
    pub(super) fn signed(mut bits: Vec<Guard>) -> Self {
        // Copies of the sign say nothing. Without them, equal numbers are equal vectors.
        while matches!(bits[..], [.., below, sign] if below == sign) {
            bits.pop();
        }
        Self(bits.into())
    }

    /// The number with these bits, which is not negative.
    pub fn unsigned(bits: impl IntoIterator<Item = Guard>) -> Self {
        Self::signed(bits.into_iter().chain([Guard::FALSE]).collect())
    }

    pub fn constant(number: i64) -> Self {
        Self::signed((0..i64::BITS).map(|index| Guard::from(number >> index & 1 == 1)).collect())
    }

    /// The low `width` bits of a number.
    pub fn natural(number: &Natural, width: usize) -> Self {
        Self::unsigned((0..width as u64).map(|index| number.bit(&index.into()).into()))
    }

    /// The number of bits, with the sign.
    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// The bits, from the lowest to the sign.
    pub fn bits(&self) -> &[Guard] {
        &self.0
    }

    /// Any bit. Those beyond the width are the sign.
    pub fn bit(&self, index: usize) -> Guard {
        self.0[index.min(self.width() - 1)]
    }

    pub fn is_negative(&self) -> Guard {
        self.0[self.width() - 1]
    }

    fn is_constant(&self) -> bool {
        !self.0.iter().any(|bit| bit.is_open())
    }

    /// Its value where each bit has the value that `holds` gives it, leaving out the sign.
    pub fn value(&self, mut holds: impl FnMut(Guard) -> bool) -> Natural {
        let mut value = Natural::ZERO;
        for index in 0..self.width() - 1 {
            if holds(self.0[index]) {
                value = value.add(&Natural::power_of_two((index as u64).into()));
            }
        }
        value
    }

    /// Its value, if that is known and not negative.
    pub fn to_natural(&self) -> Option<Natural> {
        let is_known = self.is_negative() == Guard::FALSE && self.is_constant();
        is_known.then(|| self.value(|bit| bit == Guard::TRUE))
    }

    /// Its value, if that is known and fits.
    pub fn to_i64(&self) -> Option<i64> {
        let width = i64::BITS as usize;
        if self.width() > width || !self.is_constant() {
            return None;
        }
        let ones = (0..width).filter(|&index| self.bit(index) == Guard::TRUE);
        Some(ones.fold(0, |value, index| value | 1 << index))
    }

    /// Changes each bit, the sign too.
    pub fn map(&self, change: impl FnMut(Guard) -> Guard) -> Self {
        Self::signed(self.0.iter().copied().map(change).collect())
    }

    /// Combines two vectors bit by bit, the signs too.
    pub fn zip(&self, other: &Self, mut combine: impl FnMut(Guard, Guard) -> Guard) -> Self {
        let width = self.width().max(other.width());
        Self::signed((0..width).map(|index| combine(self.bit(index), other.bit(index))).collect())
    }

    /// `~x`, which is -x - 1.
    pub fn complement(&self) -> Self {
        self.map(|bit| !bit)
    }

    /// Times 2^by.
    pub fn shifted_up(&self, by: usize) -> Self {
        Self::signed(std::iter::repeat_n(Guard::FALSE, by).chain(self.0.iter().copied()).collect())
    }

    /// Divided by 2^by, and rounded down.
    pub fn shifted_down(&self, by: usize) -> Self {
        Self::signed(self.0[by.min(self.width() - 1)..].into())
    }

    /// Modulo 2^width.
    pub fn low_bits(&self, width: usize) -> Self {
        Self::unsigned((0..width).map(|index| self.bit(index)))
    }
}
