//! *Bit-blasting*: arithmetic on bit vectors, written out as gates.
//!
//! A bit vector is an integer whose bits are *guards*: conditions on the unknown labels, ports and colours.
//!
//! Adding 1 to the vector `[x, false]`, which is 0 or 1, gives `[not x, x, false]`, which is 1 or 2. Known bits fold
//! away like that, so an operation with a constant costs few gates. The circuits are those of school: ripple-carry
//! addition, shift-and-add multiplication, and restoring long division.

use super::aig::Aig;
use super::bitvector::BitVector;
use linemeet_symbolic::Guard;

impl Aig {
    pub fn add(&mut self, a: &BitVector, b: &BitVector) -> BitVector {
        self.ripple_carry(a, b, Guard::FALSE)
    }

    pub fn subtract(&mut self, a: &BitVector, b: &BitVector) -> BitVector {
        // In two's complement, -b is ~b + 1.
        self.ripple_carry(a, &b.complement(), Guard::TRUE)
    }

    /// `a + b`, plus 1 where `carry` holds.
    fn ripple_carry(&mut self, a: &BitVector, b: &BitVector, mut carry: Guard) -> BitVector {
        // One more bit is room for any sum.
        let width = a.width().max(b.width()) + 1;
        let mut sum = Vec::with_capacity(width);
        for index in 0..width {
            let differ = self.xor(a.bit(index), b.bit(index));
            sum.push(self.xor(differ, carry));
            // Different bits pass the carry on. Equal bits are themselves the new carry.
            carry = self.if_then_else(differ, carry, a.bit(index));
        }
        // The gates give this too, but hide that a sum of labels is never negative.
        if a.is_negative() == b.is_negative() {
            sum[width - 1] = a.is_negative();
        }
        BitVector::signed(sum)
    }

    pub fn multiply(&mut self, a: &BitVector, b: &BitVector) -> BitVector {
        // Each bit of the multiplier that can be 1 costs an addition, so it is the factor with fewer of them.
        let additions =
            |factor: &BitVector| factor.bits().iter().filter(|&&bit| bit != Guard::FALSE).count();
        let (multiplicand, multiplier) = if additions(a) < additions(b) { (b, a) } else { (a, b) };
        let mut product = BitVector::constant(0);
        for (index, &bit) in multiplier.bits().iter().enumerate() {
            if bit == Guard::FALSE {
                continue;
            }
            let row = multiplicand.shifted_up(index).map(|digit| self.and(digit, bit));
            // The sign bit has a negative weight.
            let is_sign = index + 1 == multiplier.width();
            product =
                if is_sign { self.subtract(&product, &row) } else { self.add(&product, &row) };
        }
        product
    }

    /// The quotient, rounded down, and the remainder, as Lua's `//` and `%` give them. The divisor is positive.
    pub fn divide(&mut self, dividend: &BitVector, divisor: i64) -> (BitVector, BitVector) {
        let log = divisor.ilog2() as usize;
        if divisor.count_ones() == 1 {
            return (dividend.shifted_down(log), dividend.low_bits(log));
        }
        // Long division needs a dividend that is not negative. For a negative a it gets ~a, as a // b is ~(~a // b).
        let is_negative = dividend.is_negative();
        let magnitude = dividend.map(|bit| self.xor(bit, is_negative));

        let remainder_width = log + 1;
        let mut remainder = BitVector::constant(0);
        let mut digits = Vec::new();
        for &bit in magnitude.bits().iter().rev() {
            // Bring down the next bit, and take the divisor away if it fits.
            let brought_down =
                BitVector::unsigned([bit].into_iter().chain(remainder.bits().iter().copied()));
            let reduced = self.subtract(&brought_down, &BitVector::constant(divisor));
            let is_too_small = reduced.is_negative();
            digits.push(!is_too_small);
            remainder =
                self.select(is_too_small, &brought_down, &reduced).low_bits(remainder_width);
        }
        let quotient =
            BitVector::unsigned(digits.into_iter().rev()).map(|bit| self.xor(bit, is_negative));
        // Likewise, a % b is b - 1 - (~a % b).
        let mirrored = self.subtract(&BitVector::constant(divisor - 1), &remainder);
        (quotient, self.select(is_negative, &mirrored, &remainder).low_bits(remainder_width))
    }

    /// `then` where `test` holds, and `otherwise` where it does not.
    pub fn select(&mut self, test: Guard, then: &BitVector, otherwise: &BitVector) -> BitVector {
        then.zip(otherwise, |then, otherwise| self.if_then_else(test, then, otherwise))
    }

    /// The guard under which `a < b`.
    pub fn less(&mut self, a: &BitVector, b: &BitVector) -> Guard {
        let width = a.width().max(b.width());
        // When the bits so far, from the lowest up, make `a` the smaller.
        let mut is_less = Guard::FALSE;
        for index in 0..width {
            let is_sign = index + 1 == width;
            // In the sign bit, a 1 makes a number smaller.
            let (left, right) =
                if is_sign { (b.bit(index), a.bit(index)) } else { (a.bit(index), b.bit(index)) };
            let decides = self.and(!left, right);
            let does_not_overturn = self.or(!left, right);
            let stays_less = self.and(does_not_overturn, is_less);
            is_less = self.or(decides, stays_less);
        }
        is_less
    }

    /// The guard under which `a == b`.
    pub fn equal(&mut self, a: &BitVector, b: &BitVector) -> Guard {
        let differences = a.zip(b, |a, b| self.xor(a, b));
        !self.any(differences.bits().iter().copied())
    }

    /// The bit lengths that a number which is not negative can have, each with its guard.
    pub fn bit_lengths(&mut self, number: &BitVector) -> Vec<(Guard, i64)> {
        let mut lengths = Vec::new();
        let mut is_zero_above = Guard::TRUE;
        for index in (0..number.width() - 1).rev() {
            lengths.push((self.and(is_zero_above, number.bit(index)), index as i64 + 1));
            is_zero_above = self.and(is_zero_above, !number.bit(index));
        }
        lengths.push((is_zero_above, 0));
        lengths.retain(|&(guard, _)| guard != Guard::FALSE);
        lengths
    }
}

#[cfg(test)]
mod tests {
    use super::super::aig::Signature;
    use super::super::model::Model;
    use super::*;
    use itertools::iproduct;

    #[test]
    fn the_circuits_agree_with_machine_arithmetic_on_all_numbers_of_four_bits() {
        let mut aig = Aig::new();
        let [a, b] = [(); 2]
            .map(|()| BitVector::signed((0..4).map(|_| aig.variable(Signature::NEVER)).collect()));
        let (quotient, remainder) = aig.divide(&a, 3);
        let numbers =
            [aig.add(&a, &b), aig.subtract(&a, &b), aig.multiply(&a, &b), quotient, remainder];
        let comparisons = [aig.less(&a, &b), aig.equal(&a, &b)];

        for (x, y) in iproduct!(-8..8_i64, -8..8_i64) {
            let bits = iproduct!([(&a, x), (&b, y)], 0..4);
            let mut model = Model::of_values(
                &aig,
                bits.map(|((vector, value), k)| (vector.bit(k), value >> k & 1 == 1)),
            );
            let values = numbers
                .each_ref()
                .map(|number| number.map(|bit| model.evaluate(&aig, bit).into()).to_i64());
            assert_eq!(values, [x + y, x - y, x * y, x.div_euclid(3), x.rem_euclid(3)].map(Some));
            assert_eq!(comparisons.map(|guard| model.evaluate(&aig, guard)), [x < y, x == y]);
        }
    }
}
