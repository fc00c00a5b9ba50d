//! Arithmetic on known numbers, as a script has it: integers never wrap round, and no finite float
//! reaches 2^53.
//!
//! Integers are most of the work, and are computed here in 128 bits. The rules for floats are many, so those
//! are left to the sandbox's own code.

use crate::domain::{Cause, Number, Operation};
use linemeet_core::lua::plain::{self, NotPlain, Plain};
use linemeet_core::lua::syntax::Operator;
use std::cmp::Ordering;

/// 2^53. From here on a float does not hold every integer.
pub(crate) const FLOATS_END: f64 = (1_u64 << 53) as f64;

/// The operations that are binary operators of Lua.
const OPERATORS: [(Operation, Operator); 12] = [
    (Operation::Add, Operator::Add),
    (Operation::Subtract, Operator::Subtract),
    (Operation::Multiply, Operator::Multiply),
    (Operation::Divide, Operator::Divide),
    (Operation::FloorDivide, Operator::FloorDivide),
    (Operation::Modulo, Operator::Modulo),
    (Operation::Power, Operator::Power),
    (Operation::And, Operator::And),
    (Operation::Or, Operator::Or),
    (Operation::Xor, Operator::Xor),
    (Operation::ShiftLeft, Operator::ShiftLeft),
    (Operation::ShiftRight, Operator::ShiftRight),
];

/// The operation of one of the parser's operators.
pub(crate) fn operation_of(operator: Operator) -> Operation {
    let pair = OPERATORS.iter().find(|(_, other)| *other == operator);
    pair.expect("the table has every operator").0
}

/// The order of two known numbers; `None` with NaN.
pub(crate) fn order<U>(left: &Number<U>, right: &Number<U>) -> Option<Ordering> {
    let as_float = |number: &Number<U>| match *number {
        Number::Integer(integer) => Some(integer as f64),
        Number::Float(float) => Some(float),
        Number::Unknown(_) => None,
    };
    match (left, right) {
        (Number::Integer(a), Number::Integer(b)) => Some(a.cmp(b)),
        // An integer that is rounded here is beyond every finite float, so the rounding changes no order.
        _ => as_float(left)?.partial_cmp(&as_float(right)?),
    }
}

/// The integer that a known number equals.
pub(crate) fn whole<U>(number: &Number<U>) -> Option<i64> {
    match *number {
        Number::Integer(integer) => Some(integer),
        Number::Float(float) if float.fract() == 0.0 => Some(float as i64),
        _ => None,
    }
}

/// An operation on one or two known numbers. `None` if the result is an integer beyond 64 bits.
///
/// ```
/// use linemeet_symbolic::{Number, Operation, compute};
///
/// let product = |a, b| compute::<()>(Operation::Multiply, &[Number::Integer(a), Number::Integer(b)]);
/// assert_eq!(product(6, 7), Ok(Some(Number::Integer(42))));
/// assert_eq!(product(1 << 62, 4), Ok(None));
/// ```
pub fn compute<U>(
    operation: Operation,
    operands: &[Number<U>],
) -> Result<Option<Number<U>>, Cause> {
    use Operation::*;
    // An operation on one number has it on both sides.
    let (left, right) = (&operands[0], &operands[operands.len() - 1]);
    let as_integers = whole(left).zip(whole(right));
    let are_integers = matches!((left, right), (Number::Integer(_), Number::Integer(_)));
    match (operation, left) {
        (Negate, Number::Float(float)) => Ok(Some(Number::Float(-float))),
        (Floor | Ceiling, Number::Float(float)) if float.is_finite() => {
            let rounded = if operation == Floor { float.floor() } else { float.ceil() };
            Ok(Some(Number::Integer(rounded as i64)))
        }
        (Divide | Power, _) => in_sandbox(operation, left, right),
        (Negate | Floor | Ceiling | Bit | BitLength | LogStar, _) => {
            on_integers(operation, as_integers.ok_or_else(odd_float)?)
        }
        (Complement, Number::Float(_)) => in_sandbox(Xor, left, &Number::Integer(-1)),
        _ => match as_integers {
            Some(integers) if are_integers => on_integers(operation, integers),
            _ => in_sandbox(operation, left, right),
        },
    }
}

fn odd_float() -> Cause {
    Cause::NotModelled("this use of a float".into())
}

fn in_sandbox<U>(
    operation: Operation,
    left: &Number<U>,
    right: &Number<U>,
) -> Result<Option<Number<U>>, Cause> {
    let to_plain = |number: &Number<U>| match *number {
        Number::Integer(integer) => Ok(Plain::Integer(integer)),
        Number::Float(float) => Ok(Plain::Float(float)),
        Number::Unknown(_) => Err(odd_float()),
    };
    let (_, operator) =
        OPERATORS.into_iter().find(|(other, _)| *other == operation).ok_or_else(odd_float)?;
    match plain::operate(operator, &to_plain(left)?, &to_plain(right)?) {
        Ok(Plain::Integer(integer)) => Ok(Some(Number::Integer(integer))),
        Ok(Plain::Float(float)) => Ok(Some(Number::Float(float))),
        Err(NotPlain::Error(message)) => Err(Cause::Error(message)),
        // The domain computes a large result again, and it need not know fractions.
        Err(NotPlain::Large(_)) if whole(left).is_some() && whole(right).is_some() => Ok(None),
        _ => Err(odd_float()),
    }
}

fn on_integers<U>(operation: Operation, (a, b): (i64, i64)) -> Result<Option<Number<U>>, Cause> {
    use Operation::*;
    let (a, b) = (i128::from(a), i128::from(b));
    // Rust rounds a quotient towards zero, and Lua downwards.
    let floor_quotient = || a / b - i128::from(a % b != 0 && (a < 0) != (b < 0));
    // A shift by 64 already leaves 64 bits, or leaves nothing. To the right, zeros come in at bit 63.
    let shifted_left = |places: i128| match places {
        0.. => a << places.min(64),
        _ => i128::from(a as u64) >> (-places).min(64),
    };
    let result = match operation {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        FloorDivide | Modulo if b == 0 => return Err(Cause::Error("division by zero".into())),
        FloorDivide => floor_quotient(),
        Modulo => a - floor_quotient() * b,
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        ShiftLeft => shifted_left(b),
        ShiftRight => shifted_left(-b),
        Negate => -a,
        Complement => !a,
        Floor | Ceiling => a,
        Bit | BitLength | LogStar if a < 0 || b < 0 => {
            let message = "a label's method needs a number that is not negative";
            return Err(Cause::Error(message.into()));
        }
        Bit => a >> b.min(64) & 1,
        BitLength => (i128::BITS - a.leading_zeros()).into(),
        LogStar => linemeet_core::Natural::from(a as u64).log_star().into(),
        Divide | Power => return Err(odd_float()),
    };
    Ok(i64::try_from(result).ok().map(Number::Integer))
}
