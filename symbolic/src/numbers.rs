//! Arithmetic on known numbers, as a script has it: integers never wrap round, and no finite float
//! reaches 2^53.

use crate::domain::{Cause, Number, Operation};
use std::cmp::Ordering;

/// 2^53.
pub(crate) const EXACT: f64 = (1_u64 << 53) as f64;

/// The order of two known numbers; `None` with NaN.
pub(crate) fn order<U>(left: &Number<U>, right: &Number<U>) -> Option<Ordering> {
    match (left, right) {
        (Number::Integer(a), Number::Integer(b)) => Some(a.cmp(b)),
        // An integer that is rounded here is beyond every finite float.
        _ => real(left).partial_cmp(&real(right)),
    }
}

fn real<U>(number: &Number<U>) -> f64 {
    match *number {
        Number::Integer(number) => number as f64,
        Number::Float(number) => number,
        Number::Unknown(_) => f64::NAN,
    }
}

/// The integer that a known number equals.
pub(crate) fn whole<U>(number: &Number<U>) -> Option<i64> {
    match *number {
        Number::Integer(number) => Some(number),
        Number::Float(number) if number.fract() == 0.0 => Some(number as i64),
        _ => None,
    }
}

/// An operation on one or two known numbers. `None` if the result is an integer beyond 64 bits.
pub fn compute<U>(
    operation: Operation,
    operands: &[Number<U>],
) -> Result<Option<Number<U>>, Cause> {
    use Operation::*;
    let (left, right) = (&operands[0], &operands[operands.len() - 1]);
    let exactly = |refusal: Cause| match whole(left).zip(whole(right)) {
        Some((a, b)) => Ok(integers(operation, a, b)?.map(Number::Integer)),
        None => Err(refusal),
    };
    let are_integers = matches!((left, right), (Number::Integer(_), Number::Integer(_)));
    let (a, b) = (real(left), real(right));
    let result = match operation {
        Divide => a / b,
        Power if b == 2.0 => a * a,
        Power => a.powf(b),
        _ if are_integers => return exactly(inexact()),
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        FloorDivide => (a / b).floor(),
        Modulo if a % b != 0.0 && (a % b < 0.0) != (b < 0.0) => a % b + b,
        Modulo => a % b,
        Negate => -a,
        Floor | Ceiling if !a.is_finite() => return Err(inexact()),
        Floor => return Ok(Some(Number::Integer(a.floor() as i64))),
        Ceiling => return Ok(Some(Number::Integer(a.ceil() as i64))),
        Bit | BitLength | LogStar => return exactly(inexact()),
        _ => return exactly(Cause::Error("number has no integer representation".into())),
    };
    let is_large = |number: f64| number.is_finite() && number.abs() >= EXACT;
    let overflows = result.is_infinite() && a.is_finite() && b.is_finite() && a != 0.0 && b != 0.0;
    if is_large(a) || is_large(b) || is_large(result) || overflows {
        let exact = if b == 0.0 { Err(inexact()) } else { exactly(inexact()) }?;
        return Ok(
            exact.map(|one| if is_large(real(&one)) { one } else { Number::Float(real(&one)) })
        );
    }
    Ok(Some(Number::Float(result)))
}

fn inexact() -> Cause {
    Cause::NotModelled("this use of a float".into())
}

fn integers(operation: Operation, a: i64, b: i64) -> Result<Option<i64>, Cause> {
    use Operation::*;
    let (a, b) = (i128::from(a), i128::from(b));
    let floor = || a / b - i128::from(a % b != 0 && (a < 0) != (b < 0));
    let result = match operation {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        FloorDivide | Modulo if b == 0 => return Err(Cause::Error("division by zero".into())),
        FloorDivide => floor(),
        Modulo => a - floor() * b,
        Divide if b != 0 && a % b == 0 => a / b,
        Power if b >= 0 => match u32::try_from(b).ok().and_then(|b| a.checked_pow(b)) {
            Some(power) => power,
            None if a.abs() > 1 => return Ok(None),
            None => return Err(inexact()),
        },
        Divide | Power => return Err(inexact()),
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        ShiftLeft | ShiftRight => match if operation == ShiftLeft { b } else { -b } {
            by @ 0.. => a << by.min(64),
            by => i128::from(a as u64) >> (-by).min(64),
        },
        Negate => -a,
        Complement => !a,
        Floor | Ceiling => a,
        Bit | BitLength | LogStar if a < 0 || b < 0 => {
            return Err(Cause::Error(
                "a label's method needs a number that is not negative".into(),
            ));
        }
        Bit => a >> b.min(64) & 1,
        BitLength => (i128::BITS - a.leading_zeros()).into(),
        LogStar => linemeet_core::Natural::from(a as u64).log_star().into(),
    };
    Ok(result.try_into().ok())
}
