//! Integers of any size whose bits are guards.

use super::circuit::Circuit;
use linemeet_core::Natural;
use linemeet_symbolic::Guard;
use std::rc::Rc;

/// In two's complement, lowest bit first. The last bit is the sign, which goes on for ever, so no
/// operation overflows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Word(Rc<[Guard]>);

impl Word {
    fn new(mut bits: Vec<Guard>) -> Self {
        while matches!(bits[..], [.., a, b] if a == b) {
            bits.pop();
        }
        Self(bits.into())
    }

    pub(super) fn unsigned(bits: impl IntoIterator<Item = Guard>) -> Self {
        Self::new(bits.into_iter().chain([Guard::FALSE]).collect())
    }

    pub(super) fn constant(number: i64) -> Self {
        Self::new((0..64).map(|index| Guard::from(number >> index & 1 == 1)).collect())
    }

    /// The low `width` bits of a number.
    pub(super) fn natural(number: &Natural, width: usize) -> Self {
        Self::unsigned((0..width as u64).map(|index| number.bit(&index.into()).into()))
    }

    pub(super) fn width(&self) -> usize {
        self.0.len()
    }

    pub(super) fn bits(&self) -> &[Guard] {
        &self.0
    }

    pub(super) fn bit(&self, index: usize) -> Guard {
        self.0[index.min(self.width() - 1)]
    }

    pub(super) fn is_negative(&self) -> Guard {
        self.bit(usize::MAX)
    }

    /// Its value where each bit has the value that `holds` gives it, leaving out the sign.
    pub(super) fn value(&self, mut holds: impl FnMut(Guard) -> bool) -> Natural {
        let ones = (0..self.width() - 1).filter(|&index| holds(self.0[index]));
        ones.fold(Natural::ZERO, |sum, index| {
            sum.add(&Natural::power_of_two((index as u64).into()))
        })
    }

    pub(super) fn to_natural(&self) -> Option<Natural> {
        let is_known =
            self.is_negative() == Guard::FALSE && !self.0.iter().any(|bit| bit.is_open());
        is_known.then(|| self.value(|bit| bit == Guard::TRUE))
    }

    pub(super) fn to_i64(&self) -> Option<i64> {
        let is_known = self.width() <= 64 && !self.0.iter().any(|bit| bit.is_open());
        is_known.then(|| (0..64).fold(0, |all, k| all | i64::from(self.bit(k) == Guard::TRUE) << k))
    }

    pub(super) fn map(&self, change: impl FnMut(Guard) -> Guard) -> Self {
        Self::new(self.0.iter().copied().map(change).collect())
    }

    pub(super) fn zip(&self, other: &Self, mut both: impl FnMut(Guard, Guard) -> Guard) -> Self {
        Self::new(
            (0..self.width().max(other.width())).map(|k| both(self.bit(k), other.bit(k))).collect(),
        )
    }

    pub(super) fn complement(&self) -> Self {
        self.map(|bit| !bit)
    }

    /// Times 2^by.
    pub(super) fn shifted_up(&self, by: usize) -> Self {
        Self::new(std::iter::repeat_n(Guard::FALSE, by).chain(self.0.iter().copied()).collect())
    }

    /// Divided by 2^by, and rounded down.
    pub(super) fn shifted_down(&self, by: usize) -> Self {
        Self::new(self.0[by.min(self.width() - 1)..].into())
    }

    /// Modulo 2^width.
    pub(super) fn low(&self, width: usize) -> Self {
        Self::unsigned((0..width).map(|index| self.bit(index)))
    }
}

impl Circuit {
    fn add_with(&mut self, a: &Word, b: &Word, mut carry: Guard) -> Word {
        let width = a.width().max(b.width()) + 1;
        let digit = |index| {
            let differ = self.xor(a.bit(index), b.bit(index));
            let digit = self.xor(differ, carry);
            carry = self.choose(differ, carry, a.bit(index));
            digit
        };
        let mut digits: Vec<_> = (0..width).map(digit).collect();
        if a.is_negative() == b.is_negative() {
            digits[width - 1] = a.is_negative();
        }
        Word::new(digits)
    }

    pub(super) fn add(&mut self, a: &Word, b: &Word) -> Word {
        self.add_with(a, b, Guard::FALSE)
    }

    pub(super) fn subtract(&mut self, a: &Word, b: &Word) -> Word {
        self.add_with(a, &b.complement(), Guard::TRUE)
    }

    pub(super) fn multiply(&mut self, a: &Word, b: &Word) -> Word {
        let terms = |word: &Word| word.0.iter().filter(|&&bit| bit != Guard::FALSE).count();
        let (a, b) = if terms(a) < terms(b) { (b, a) } else { (a, b) };
        let mut sum = Word::constant(0);
        for (index, &bit) in b.0.iter().enumerate().filter(|&(_, &bit)| bit != Guard::FALSE) {
            let term = a.shifted_up(index).map(|digit| self.and(digit, bit));
            let is_sign = index + 1 == b.width();
            sum = if is_sign { self.subtract(&sum, &term) } else { self.add(&sum, &term) };
        }
        sum
    }

    /// The quotient, rounded down, and the remainder. The divisor is positive.
    pub(super) fn divide(&mut self, a: &Word, divisor: i64) -> (Word, Word) {
        let width = divisor.ilog2() as usize;
        if divisor.count_ones() == 1 {
            return (a.shifted_down(width), a.low(width));
        }
        // For a negative a, floor(a / b) = ~(~a / b).
        let sign = a.is_negative();
        let size = a.map(|bit| self.xor(bit, sign));
        let (mut rest, mut digits) = (Word::constant(0), Vec::new());
        for &bit in size.0.iter().rev() {
            rest = Word::unsigned([bit].into_iter().chain(rest.0.iter().copied()));
            let less = self.subtract(&rest, &Word::constant(divisor));
            digits.push(!less.is_negative());
            rest = rest.zip(&less, |a, b| self.choose(less.is_negative(), a, b)).low(width + 1);
        }
        let quotient = Word::unsigned(digits.into_iter().rev()).map(|bit| self.xor(bit, sign));
        let mirrored = self.subtract(&Word::constant(divisor - 1), &rest);
        (quotient, mirrored.zip(&rest, |a, b| self.choose(sign, a, b)).low(width + 1))
    }

    pub(super) fn less(&mut self, a: &Word, b: &Word) -> Guard {
        let width = a.width().max(b.width());
        (0..width).fold(Guard::FALSE, |below, index| {
            let (a, b) = (a.bit(index), b.bit(index));
            let (a, b) = if index + 1 == width { (b, a) } else { (a, b) };
            let (wins, ties) = (self.and(!a, b), self.or(!a, b));
            let carries = self.and(ties, below);
            if ties == Guard::TRUE { self.or(wins, below) } else { self.or(wins, carries) }
        })
    }

    pub(super) fn equal(&mut self, a: &Word, b: &Word) -> Guard {
        let differences = a.zip(b, |a, b| self.xor(a, b));
        !self.any(differences.0.iter().copied())
    }

    /// The bit lengths that a word which is not negative can have.
    pub(super) fn lengths(&mut self, word: &Word) -> Vec<(Guard, i64)> {
        let mut lengths = Vec::new();
        let mut is_clear = Guard::TRUE;
        for index in (0..word.width() - 1).rev() {
            lengths.push((self.and(is_clear, word.bit(index)), index as i64 + 1));
            is_clear = self.and(is_clear, !word.bit(index));
        }
        lengths.push((is_clear, 0));
        lengths.retain(|&(guard, _)| guard != Guard::FALSE);
        lengths
    }
}
