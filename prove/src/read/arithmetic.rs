//! Lua's operators on unknown numbers. A script's integers do not wrap, and its floats are exact where
//! they are whole, so both are the integers of mathematics. All else is refused.

use super::path::{Run, Value, not_modelled};
use crate::polynomial::{Polynomial, Unknown};
use linemeet_symbolic::{Cause, Comparison, Kind, Number, Operation};
use num_bigint::{BigInt, Sign};

/// Larger products are of no use to the search, and could fill the memory.
const MAX_DEGREE: usize = 4;
const MAX_TERMS: usize = 16;
const MAX_BITS: u64 = 200;
/// From here on a float need not be the integer that it looks like.
const EXACT_FLOATS: f64 = (1_u64 << 53) as f64;

pub(super) fn kind(number: &Number<Value>) -> Kind {
    match number {
        Number::Integer(_) => Kind::Integer,
        Number::Float(_) => Kind::Float,
        Number::Unknown(value) => value.kind,
    }
}

/// A number that must be whole.
pub(super) fn whole(number: &Number<Value>) -> Result<Polynomial, Cause> {
    match number {
        Number::Integer(known) => Ok(Polynomial::number(*known)),
        Number::Float(known) if known.fract() == 0.0 && known.abs() < EXACT_FLOATS => {
            Ok(Polynomial::number(*known as i64))
        }
        Number::Unknown(value) if value.denominator == 1.into() => Ok(value.numerator.clone()),
        _ => Err(not_modelled("a number that need not be whole, beside an unknown one,")),
    }
}

/// A whole number as the script gets it: known, if it is an integer that is. A float stays unknown, as
/// it may be -0.0 in the real Lua, or have become an integer on the way.
pub(super) fn number(numerator: Polynomial, kind: Kind) -> Number<Value> {
    match numerator.as_number().and_then(|known| i64::try_from(known).ok()) {
        Some(known) if kind == Kind::Integer => Number::Integer(known),
        _ => Number::Unknown(Value { numerator, denominator: 1.into(), kind }),
    }
}

/// `base` is the factor by which each block is larger than the one before, as a power of two.
pub(super) fn compute(
    run: &mut Run<'_>,
    base: Option<u32>,
    operation: Operation,
    operands: &[Number<Value>],
) -> Result<Number<Value>, Cause> {
    use Operation::*;
    if let (Floor | Ceiling, [Number::Unknown(value)]) = (operation, operands) {
        let sign = if operation == Floor { 1 } else { -1 };
        let rounded = run.quotient(&(&value.numerator * sign), &value.denominator)? * sign;
        return Ok(number(rounded, Kind::Integer));
    }
    let is_float = operands.iter().any(|operand| kind(operand) == Kind::Float);
    let like_operands = if is_float { Kind::Float } else { Kind::Integer };
    let operands: Vec<_> = operands.iter().map(whole).collect::<Result<_, _>>()?;
    let (result, kind) = match (operation, &operands[..]) {
        (Negate, [a]) => (-a, like_operands),
        (Add, [a, b]) => (a + b, like_operands),
        (Subtract, [a, b]) => (a - b, like_operands),
        (Multiply, [a, b]) => (a * b, like_operands),
        (FloorDivide, [a, b]) => (run.quotient(a, &divisor(b)?)?, like_operands),
        (Modulo, [a, b]) => (remainder(run, a, &divisor(b)?)?, like_operands),
        (Divide, [a, b]) => return fraction(a, divisor(b)?),
        (Power, [a, b]) => (power(a, b, base)?, Kind::Float),
        (ShiftLeft, [a, b]) => (power_of_two(b, base)? * a, Kind::Integer),
        (ShiftRight, [a, b]) => (shifted(run, a, b)?, Kind::Integer),
        (Bit, [a, b]) => {
            let shifted = shifted(run, a, b)?;
            (remainder(run, &shifted, &2.into())?, Kind::Integer)
        }
        (And, [a, b]) => {
            let modulus = |mask: &Polynomial| {
                let modulus = mask.as_number()? + 1_u8;
                (modulus.sign() == Sign::Plus && modulus.magnitude().count_ones() == 1)
                    .then_some(modulus)
            };
            let masked = modulus(b).map(|m| (a, m)).or_else(|| modulus(a).map(|m| (b, m)));
            let (value, modulus) =
                masked.ok_or_else(|| not_modelled("`&` of an unknown number"))?;
            (remainder(run, value, &modulus)?, Kind::Integer)
        }
        (BitLength, _) => return Err(not_modelled("bit_length of an unknown number")),
        (LogStar, _) => return Err(not_modelled("log_star of an unknown number")),
        _ => return Err(not_modelled("a bitwise operator on an unknown number")),
    };
    check_size(&result)?;
    Ok(number(result, kind))
}

pub(super) fn check_size(polynomial: &Polynomial) -> Result<(), Cause> {
    let is_large = polynomial.degree() > MAX_DEGREE
        || polynomial.terms().count() > MAX_TERMS
        || polynomial.terms().any(|term| term.1.bits() > MAX_BITS);
    if is_large { Err(not_modelled("so large a product of unknown numbers")) } else { Ok(()) }
}

fn divisor(polynomial: &Polynomial) -> Result<BigInt, Cause> {
    let known = polynomial.as_number().filter(|known| known.sign() == Sign::Plus);
    known.ok_or_else(|| not_modelled("a divisor that is not a known positive number"))
}

fn remainder(run: &mut Run<'_>, of: &Polynomial, divisor: &BigInt) -> Result<Polynomial, Cause> {
    Ok(of - &(run.quotient(of, divisor)? * &Polynomial::number(divisor.clone())))
}

fn fraction(numerator: &Polynomial, denominator: BigInt) -> Result<Number<Value>, Cause> {
    if numerator.terms().any(|term| term.1 % &denominator != BigInt::ZERO) {
        let numerator = numerator.clone();
        return Ok(Number::Unknown(Value { numerator, denominator, kind: Kind::Float }));
    }
    let parts = numerator.terms().map(|(monomial, n)| (monomial.clone(), n / &denominator));
    Ok(number(parts.collect(), Kind::Float))
}

/// `a >> by`. Lua shifts a negative number as 64 bits.
fn shifted(run: &mut Run<'_>, a: &Polynomial, by: &Polynomial) -> Result<Polynomial, Cause> {
    let divisor = divisor(&power_of_two(by, None)?)?;
    if !run.decide(a.clone())? {
        return Err(not_modelled("a bit of a negative unknown number"));
    }
    run.quotient(a, &divisor)
}

fn small(polynomial: &Polynomial) -> Option<u64> {
    u64::try_from(polynomial.as_number()?).ok()
}

fn power(a: &Polynomial, exponent: &Polynomial, base: Option<u32>) -> Result<Polynomial, Cause> {
    match (small(a), small(exponent)) {
        (Some(a @ 2..), _) if a.is_power_of_two() => {
            power_of_two(&(exponent * i64::from(a.ilog2())), base)
        }
        (_, Some(exponent)) if exponent <= MAX_DEGREE as u64 => {
            Ok((0..exponent).fold(Polynomial::number(1), |product, _| product * a))
        }
        _ => Err(not_modelled("this power of an unknown number")),
    }
}

/// 2 to the `exponent`, which is c or base * j + c. The unknown g is (2^(base j) - 1) / (2^base - 1).
fn power_of_two(exponent: &Polynomial, base: Option<u32>) -> Result<Polynomial, Cause> {
    let known = |c: &Polynomial| small(c).filter(|&c| c <= MAX_BITS);
    let power = |c: u64| Polynomial::number(BigInt::from(1) << c);
    let growing = base.and_then(|base| {
        let c = known(&(exponent - &(Polynomial::from(Unknown::BLOCKS) * i64::from(base))))?;
        Some(((power(base.into()) - 1) * &Unknown::GROWTH.into() + 1) * &power(c))
    });
    let result = known(exponent).map(power).or(growing);
    result.ok_or_else(|| not_modelled("a power of two with this unknown exponent"))
}

pub(super) fn compare(
    run: &mut Run<'_>,
    comparison: Comparison,
    left: &Number<Value>,
    right: &Number<Value>,
) -> Result<bool, Cause> {
    // A float that is not whole lies strictly between two integers, or beyond all.
    let odd = |number: &Number<Value>| match *number {
        Number::Float(known) if !known.is_finite() || known.fract() != 0.0 => Some(known),
        _ => None,
    };
    let room = match (odd(left), odd(right)) {
        (None, None) => whole(right)? - &whole(left)?,
        (Some(known), _) | (_, Some(known))
            if comparison == Comparison::Equal || known.is_nan() =>
        {
            whole(if odd(left).is_some() { right } else { left })?;
            return Ok(false);
        }
        (Some(known), _) if known.is_infinite() => return Ok(known < 0.0),
        (_, Some(known)) if known.is_infinite() => return Ok(known > 0.0),
        (Some(known), _) => return run.decide(whole(right)? - known.ceil() as i64),
        (_, Some(known)) => return run.decide(-&whole(left)? + known.floor() as i64),
    };
    match comparison {
        Comparison::Less => run.decide(room - 1),
        Comparison::AtMost => run.decide(room),
        Comparison::Equal => Ok(run.decide(room.clone())? && run.decide(-&room)?),
    }
}
