//! Lua's operators, with the right result or none.

use super::number::{FLOATS_END, MAX_BITS, Number, Outcome, inexact, scaled, too_large};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;

/// An arithmetic or bitwise operator on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
}

use Operator::*;

impl Operator {
    /// With their names in `arithmetic.lua`, which are those of their metamethods.
    pub(super) const ALL: [(&str, Self); 12] = [
        ("add", Add),
        ("sub", Subtract),
        ("mul", Multiply),
        ("div", Divide),
        ("idiv", FloorDivide),
        ("mod", Modulo),
        ("pow", Power),
        ("shl", ShiftLeft),
        ("shr", ShiftRight),
        ("band", And),
        ("bor", Or),
        ("bxor", Xor),
    ];

    /// Its name in `arithmetic.lua`.
    pub(in crate::lua) fn name(self) -> &'static str {
        Self::ALL.iter().find(|(_, other)| *other == self).map_or("", |(name, _)| name)
    }

    pub(super) fn is_bitwise(self) -> bool {
        matches!(self, ShiftLeft | ShiftRight | And | Or | Xor)
    }

    /// Neither operand is a large label.
    pub(in crate::lua) fn apply(self, a: &Number, b: &Number) -> Outcome<Number> {
        if self.is_bitwise() {
            return self.on_bits(a, b);
        }
        let is_float = |number: &Number| matches!(number, Number::Float(_));
        let gives_float = is_float(a) || is_float(b) || matches!(self, Divide | Power);
        let x = a.approximate();
        let y = b.approximate();
        let rounded = self.on_floats(x, y);
        let is_small = |float: f64| float.abs() < FLOATS_END;
        let divides_by_zero = match self {
            Divide | FloorDivide | Modulo => y == 0.0,
            Power => x == 0.0,
            _ => false,
        };
        if divides_by_zero && !gives_float {
            let operation = if self == Modulo { "n%%0" } else { "n//0" };
            return Err(format!("attempt to perform '{operation}'"));
        }
        if divides_by_zero || !x.is_finite() || !y.is_finite() || rounded.is_nan() {
            let is_lost = rounded.is_finite() && !is_small(rounded);
            return if is_lost { inexact() } else { Ok(Number::Float(rounded)) };
        }
        if gives_float && [x, y, rounded].into_iter().all(is_small) {
            return Ok(Number::Float(rounded));
        }
        // Only a parameter could bring in such a float.
        if is_float(a) && !is_small(x) || is_float(b) && !is_small(y) {
            return inexact();
        }
        let exact = match self {
            Power if y.fract() != 0.0 || y < 0.0 && x.abs() != 1.0 || x.fract() != 0.0 => {
                let is_sound = is_small(rounded) && x.abs() < f64::MAX;
                return if is_sound { Ok(Number::Float(rounded)) } else { inexact() };
            }
            Power => power(a, b),
            _ => self.on_fractions(a, b),
        }?;
        Ok(match exact {
            Number::Integer(whole) if gives_float && is_small(whole as f64) => {
                Number::Float(whole as f64)
            }
            exact => exact,
        })
    }

    fn on_floats(self, x: f64, y: f64) -> f64 {
        match self {
            Add => x + y,
            Subtract => x - y,
            Multiply => x * y,
            Divide => x / y,
            FloorDivide => (x / y).floor(),
            Modulo if x % y != 0.0 && (x % y < 0.0) != (y < 0.0) => x % y + y,
            Modulo => x % y,
            _ if y == 2.0 => x * x,
            _ => x.powf(y),
        }
    }

    fn on_fractions(self, a: &Number, b: &Number) -> Outcome<Number> {
        let Some(((a, a_shift), (b, b_shift))) = a.parts().zip(b.parts()) else { return inexact() };
        let one = BigInt::from(1);
        if self == Multiply {
            return fraction(a * b, a_shift + b_shift, one);
        }
        // Both as integers times 2^shift. Zero has any shift.
        let shift = match (a.sign(), b.sign()) {
            (Sign::NoSign, _) => b_shift,
            (_, Sign::NoSign) => a_shift,
            _ => a_shift.min(b_shift),
        };
        if self == Divide {
            return fraction(a, a_shift - b_shift, b);
        }
        let a = widened(a, a_shift - shift)?;
        let b = widened(b, b_shift - shift)?;
        match self {
            Add => fraction(a + b, shift, one),
            Subtract => fraction(a - b, shift, one),
            Modulo => fraction(a.mod_floor(&b), shift, one),
            _ => Number::shifted(a.div_floor(&b), 0),
        }
    }

    fn on_bits(self, a: &Number, b: &Number) -> Outcome<Number> {
        let whole = |number: &Number| match number.parts() {
            Some((digits, shift @ 0..)) => Ok((digits, shift)),
            _ => Err("number has no integer representation".to_string()),
        };
        let (digits, shift) = whole(a)?;
        let other = whole(b).and_then(|(digits, shift)| widened(digits, shift))?;
        if matches!(self, And | Or | Xor) {
            let digits = widened(digits, shift)?;
            let bits = match self {
                And => digits & other,
                Or => digits | other,
                _ => digits ^ other,
            };
            return Number::shifted(bits, 0);
        }
        let left = if self == ShiftLeft { other } else { -other };
        let most = BigInt::from(1_i64 << 62);
        let left = i64::try_from(left.clamp(-&most, most)).unwrap_or_default();
        let digits = match (digits.sign(), i64::try_from(&digits)) {
            // As in Lua, zeros come in from the left of 64 bits.
            (Sign::Minus, Ok(small)) if left < 0 && shift == 0 => BigInt::from(small as u64),
            (Sign::Minus, _) if left < 0 => {
                return Err(
                    "a negative number overflows 64 bits, so >> has no meaning; use //".into()
                );
            }
            _ => digits,
        };
        match shift + left {
            shift @ 0.. => Number::shifted(digits, shift as u64),
            shift => Number::shifted(digits >> shift.unsigned_abs(), 0),
        }
    }
}

/// `digits * 2^shift`, written out.
fn widened(digits: BigInt, shift: i64) -> Outcome<BigInt> {
    match shift {
        _ if digits.sign() == Sign::NoSign => Ok(digits),
        ..=8192 => Ok(digits << shift),
        _ => too_large(),
    }
}

/// `above * 2^shift / below`: an integer, or else a float that lies between the same two integers.
fn fraction(above: BigInt, shift: i64, below: BigInt) -> Outcome<Number> {
    let zeros = |number: &BigInt| number.trailing_zeros().unwrap_or(0) as i64;
    let shift = shift + zeros(&above) - zeros(&below);
    let above = &above >> zeros(&above);
    let below = &below >> zeros(&below);
    let (quotient, rest) = above.div_rem(&below);
    if rest.sign() == Sign::NoSign && (shift >= 0 || quotient.sign() == Sign::NoSign) {
        return Number::shifted(quotient, shift.max(0) as u64);
    }
    let extra = below.bits() as i64 + 120;
    let float = scaled(&((above << extra) / below), shift - extra);
    if float.is_finite() && float.fract() != 0.0 { Ok(Number::Float(float)) } else { inexact() }
}

/// Of a whole base, with a whole exponent that is negative only for 1 and -1.
fn power(base: &Number, exponent: &Number) -> Outcome<Number> {
    let Some(((digits, shift), (times, doublings))) = base.parts().zip(exponent.parts()) else {
        return inexact();
    };
    let zeros = digits.trailing_zeros().unwrap_or(0);
    let odd = digits >> zeros;
    let times = widened(times, doublings)?;
    let shift = u64::try_from(&times * (shift as u64 + zeros));
    let odd = match (odd.bits(), u32::try_from(&times)) {
        (1, _) => odd.pow(times.is_odd().into()),
        (bits, Ok(times)) if (bits - 1) * u64::from(times) <= MAX_BITS => odd.pow(times),
        _ => return too_large(),
    };
    shift.map_or_else(|_| too_large(), |shift| Number::shifted(odd, shift))
}
