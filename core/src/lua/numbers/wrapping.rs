//! Noticing a script that relies on 64-bit integers wrapping round, as hash functions do.
//!
//! In plain Lua, `(x * 0x9E3779B97F4A7C15) >> 60` is below 16, because the product wraps round. In a script the
//! product is exact, so the result is another. This is taint tracking: a product that has left 64 bits is
//! marked, and so is each sum or product made from it. When a marked number goes into a bit operation, that is
//! done again in plain Lua's way. Only a different result is reported, so `(x * y) & 0xFFFFFFFF` is not.

use super::exact::Operator;
use super::number::{Large, Number};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

/// The marked numbers of one call. Equal numbers are one object in a script, so the marks go by value.
#[derive(Default)]
pub(super) struct Products(FxHashSet<Large>);

impl Products {
    /// Follows one operation, and says whether it is a bit operation whose result the wrapping would change.
    pub(super) fn follow(
        &mut self,
        operator: Operator,
        [a, b]: [&Number; 2],
        result: &Number,
    ) -> bool {
        let is_marked =
            |number: &Number| matches!(number, Number::Large(large) if self.0.contains(large));
        let has_marked_operand = is_marked(a) || is_marked(b);
        if let Number::Large(large) = result {
            let odd_bits = |number: &Number| {
                let digits = number.parts().map(|(digits, _)| digits).unwrap_or_default();
                digits.bits() - digits.trailing_zeros().unwrap_or(0)
            };
            let is_integer = |number: &Number| !matches!(number, Number::Float(_));
            let is_product = match operator {
                // The minus sign is a product with -1.
                Operator::Multiply if *b == Number::Integer(-1) => has_marked_operand,
                Operator::Multiply => is_integer(a) && is_integer(b),
                // `x << 13` is the product in a xorshift, but `1 << 70` only writes down a large number.
                Operator::ShiftLeft => odd_bits(a) > 1,
                Operator::Add | Operator::Subtract => has_marked_operand,
                _ => false,
            };
            if is_product {
                self.0.insert(large.clone());
            } else {
                self.0.remove(large);
            }
        }
        has_marked_operand
            && in_plain_lua(operator, a, b).is_some_and(|theirs| Number::Integer(theirs) != *result)
    }
}

/// A bit operation on the lowest 64 bits of two numbers. `None` for any other operator.
fn in_plain_lua(operator: Operator, a: &Number, b: &Number) -> Option<i64> {
    let (a, b) = (lowest_bits(a)?, lowest_bits(b)?);
    let shifted_left = |places: i64| match places {
        0..64 => a << places,
        -63..0 => a >> -places,
        _ => 0,
    };
    let bits = match operator {
        Operator::And => a & b,
        Operator::Or => a | b,
        Operator::Xor => a ^ b,
        Operator::ShiftLeft => shifted_left(b as i64),
        Operator::ShiftRight => shifted_left((b as i64).saturating_neg()),
        _ => return None,
    };
    Some(bits as i64)
}

fn lowest_bits(number: &Number) -> Option<u64> {
    let (digits, shift @ 0..) = number.parts()? else { return None };
    u64::try_from((digits << shift.min(64)) & BigInt::from(u64::MAX)).ok()
}
