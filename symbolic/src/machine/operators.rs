//! Arithmetic, comparisons and `..`, with their metamethods.
//!
//! The *domain* is the caller's part of the interpreter, which supplies the unknowns and computes with them.
//!
//! An operator on known numbers is computed here. If an operand is unknown, or the result is beyond 64 bits,
//! it goes to the domain.

use super::state::{Flow, Machine, Val};
use crate::domain::{Cause, Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::numbers;
use crate::value::Value;
use std::cmp::Ordering;

/// A longer string could bring the real Lua to its limit on memory, which is not modelled.
const MAX_TEXT: usize = 4 << 20;
/// To copy so many bytes counts as one step.
const BYTES_PER_STEP: usize = 16;

/// The name of an operation's metamethod, if it is one of Lua's operators.
fn metamethod_of(operation: Operation) -> Option<&'static str> {
    use Operation::*;
    Some(match operation {
        Add => "__add",
        Subtract => "__sub",
        Multiply => "__mul",
        Divide => "__div",
        FloorDivide => "__idiv",
        Modulo => "__mod",
        Power => "__pow",
        And => "__band",
        Or => "__bor",
        Xor => "__bxor",
        ShiftLeft => "__shl",
        ShiftRight => "__shr",
        Negate => "__unm",
        Complement => "__bnot",
        Floor | Ceiling | Bit | BitLength | LogStar => return None,
    })
}

fn satisfies(order: Option<Ordering>, comparison: Comparison) -> bool {
    order.is_some_and(match comparison {
        Comparison::Less => Ordering::is_lt,
        Comparison::AtMost => Ordering::is_le,
        Comparison::Equal => Ordering::is_eq,
    })
}

/// What a machine `M` does with two values, neither of which is a choice.
type RunPair<'a, M, D> = &'a mut dyn FnMut(&mut M, Val<D>, Val<D>) -> Flow<Val<D>, D>;

impl<D: Domain> Machine<'_, D> {
    /// Runs `run` on each pair of values that two can be.
    fn pairwise(&mut self, left: Val<D>, right: Val<D>, run: RunPair<Self, D>) -> Flow<Val<D>, D> {
        // In `x * x`, the two sides are the same case on every path.
        if left.is(&right) {
            return self.map(left, &mut |this, one| run(this, one.clone(), one));
        }
        self.map(left, &mut |this, a| {
            this.map(right.clone(), &mut |this, b| run(this, a.clone(), b))
        })
    }

    pub(super) fn kind(&self, number: &Number<D::Unknown>) -> Kind {
        match number {
            Number::Integer(_) => Kind::Integer,
            Number::Float(_) => Kind::Float,
            Number::Unknown(unknown) => self.domain.kind(unknown),
        }
    }

    /// When the number is a label of 2^63 or more. In the sandbox that is an object with no arithmetic.
    pub(super) fn when_large_label(&mut self, number: &Number<D::Unknown>) -> Flow<Guard, D> {
        if self.kind(number) != Kind::Label {
            return Ok(Guard::FALSE);
        }
        Ok(!self.compare_numbers(Comparison::AtMost, number, &Number::Integer(i64::MAX))?)
    }

    /// Refuses the paths on which an unknown is further from 0 than `size`. This is for the places where the
    /// real Lua needs one of its own integers, and an exact one beyond 64 bits will not do.
    pub(super) fn check_within(&mut self, number: &Number<D::Unknown>, size: i64) -> Flow<(), D> {
        if !matches!(number, Number::Unknown(_)) || !self.domain.minds_64_bits() {
            return Ok(());
        }
        let is_above = !self.compare_numbers(Comparison::AtMost, number, &Number::Integer(size))?;
        let is_below = self.compare_numbers(Comparison::Less, number, &Number::Integer(-size))?;
        let is_outside = self.or(is_above, is_below);
        self.refuse_where(is_outside, "this use of so large a number")
    }

    /// An operation on two values. One that takes one value is given it twice, as in Lua.
    pub(super) fn arithmetic(
        &mut self,
        operation: Operation,
        left: Val<D>,
        right: Val<D>,
    ) -> Flow<Val<D>, D> {
        let mut no_number = |this: &mut Self, a: Val<D>, b: Val<D>| {
            let wrong = if matches!(a, Value::Number(_)) { b } else { a };
            this.error(format!("attempt to perform arithmetic on a {} value", wrong.type_name()))
        };
        self.pairwise(left, right, &mut |this, left, right| match (left, right) {
            (Value::Number(a), Value::Number(b)) => this.compute(operation, [a, b]),
            (Value::Text(_), _) | (_, Value::Text(_)) => this.refuse("arithmetic on a string"),
            (left, right) => match metamethod_of(operation) {
                Some(name) => this.by_metamethod(name, left, right, &mut no_number),
                None => this.error("a number is needed"),
            },
        })
    }

    fn compute(&mut self, operation: Operation, pair: [Number<D::Unknown>; 2]) -> Flow<Val<D>, D> {
        use Operation::*;
        let is_unary =
            matches!(operation, Negate | Complement | Floor | Ceiling | BitLength | LogStar);
        let operands = &pair[..if is_unary { 1 } else { 2 }];
        let are_known = !operands.iter().any(|one| matches!(one, Number::Unknown(_)));
        if are_known
            && let Some(result) = self.consult(|_, _| numbers::compute(operation, operands))?
        {
            return Ok(Value::Number(result));
        }
        let takes_any_label = matches!(operation, Bit | BitLength | LogStar);
        if !takes_any_label {
            for operand in operands {
                let is_large = self.when_large_label(operand)?;
                let error = || Cause::Error("a label of 2^63 or more has no arithmetic".into());
                self.fail_where(is_large, error)?;
            }
        }
        // An integer is its own floor, so the domain need not see that.
        if matches!(operation, Floor | Ceiling) && self.kind(&pair[0]) != Kind::Float {
            return Ok(Value::Number(pair[0].clone()));
        }
        let answer = self.consult(|domain, at| domain.compute(at, operation, operands))?;
        Ok(self.answered(answer))
    }

    /// Calls the left side's metamethod of this name, or else the right side's, or else `otherwise`.
    fn by_metamethod(
        &mut self,
        name: &str,
        left: Val<D>,
        right: Val<D>,
        otherwise: RunPair<Self, D>,
    ) -> Flow<Val<D>, D> {
        let (of_left, of_right) = (self.metamethod(&left, name)?, self.metamethod(&right, name)?);
        self.pairwise(of_left, of_right, &mut |this, of_left, of_right| {
            let handler = if of_left == Value::Nil { of_right } else { of_left };
            if handler == Value::Nil {
                return otherwise(this, left.clone(), right.clone());
            }
            // A number beyond 64 bits is an object in the sandbox, whose own metamethods would come first.
            if let Value::Number(number) = &left {
                this.check_within(number, i64::MAX)?;
            }
            this.apply(handler, vec![left.clone(), right.clone()])
        })
    }

    /// When a comparison of two values holds.
    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: Val<D>,
        right: Val<D>,
    ) -> Flow<Guard, D> {
        let holds = self.pairwise(left, right, &mut |this, left, right| match (&left, &right) {
            (Value::Number(a), Value::Number(b)) => {
                this.compare_numbers(comparison, a, b).map(Value::truth)
            }
            (Value::Text(a), Value::Text(b)) => {
                Ok(Value::Boolean(satisfies(Some(a.cmp(b)), comparison)))
            }
            _ => this.compare_others(comparison, left, right),
        })?;
        Ok(self.when_true(&holds))
    }

    /// A comparison of two values that are not both numbers or both strings.
    fn compare_others(&mut self, comparison: Comparison, a: Val<D>, b: Val<D>) -> Flow<Val<D>, D> {
        let mut incomparable = |this: &mut Self, a: Val<D>, b: Val<D>| {
            // Without `__le`, Lua may still answer by `__lt`, depending on how it was built.
            if matches!(a, Value::Table(_)) || matches!(b, Value::Table(_)) {
                return this.refuse("comparing a table that lacks the metamethod");
            }
            this.error(format!("attempt to compare {} with {}", a.type_name(), b.type_name()))
        };
        match (comparison, &a, &b) {
            (Comparison::Equal, Value::Table(one), Value::Table(other)) if one != other => {
                self.by_metamethod("__eq", a, b, &mut |_, _, _| Ok(Value::Boolean(false)))
            }
            (Comparison::Equal, _, _) => Ok(Value::Boolean(a == b)),
            (Comparison::Less, _, _) => self.by_metamethod("__lt", a, b, &mut incomparable),
            (Comparison::AtMost, _, _) => self.by_metamethod("__le", a, b, &mut incomparable),
        }
    }

    pub(super) fn compare_numbers(
        &mut self,
        comparison: Comparison,
        left: &Number<D::Unknown>,
        right: &Number<D::Unknown>,
    ) -> Flow<Guard, D> {
        if !matches!(left, Number::Unknown(_)) && !matches!(right, Number::Unknown(_)) {
            return Ok(satisfies(numbers::order(left, right), comparison).into());
        }
        self.uses_of_unknowns += 1;
        self.consult(|domain, at| domain.compare(at, comparison, left, right))
    }

    /// When two numbers are one key. A large label is an object, and not the integer of its value.
    pub(super) fn when_same_key(
        &mut self,
        a: &Number<D::Unknown>,
        b: &Number<D::Unknown>,
    ) -> Flow<Guard, D> {
        let is_equal = self.compare_numbers(Comparison::Equal, a, b)?;
        let label = match (self.kind(a) == Kind::Label, self.kind(b) == Kind::Label) {
            (true, false) => a,
            (false, true) => b,
            _ => return Ok(is_equal),
        };
        let is_large = self.when_large_label(label)?;
        Ok(self.and(is_equal, !is_large))
    }

    pub(super) fn concatenate(&mut self, left: Val<D>, right: Val<D>) -> Flow<Val<D>, D> {
        self.pairwise(left, right, &mut |this, left, right| match (left, right) {
            (Value::Text(a), Value::Text(b)) => {
                this.pay_for_text(a.len() + b.len())?;
                Ok(Value::Text([a, b].concat().into()))
            }
            (a @ (Value::Text(_) | Value::Number(_)), b @ (Value::Text(_) | Value::Number(_))) => {
                let (a, b) = (this.spelt(a)?, this.spelt(b)?);
                this.concatenate(a, b)
            }
            (left, right) => this.by_metamethod("__concat", left, right, &mut |this, _, _| {
                this.error("attempt to concatenate a value that is no string or number")
            }),
        })
    }

    /// A string or a number, as a string.
    fn spelt(&mut self, value: Val<D>) -> Flow<Val<D>, D> {
        if let Value::Text(_) = value {
            return Ok(value);
        }
        let results =
            self.call_native("call", vec![Value::text("_G"), Value::text("tostring"), value])?;
        Ok(self.first(results))
    }

    /// Counts the work of making a string of this length.
    pub(super) fn pay_for_text(&mut self, bytes: usize) -> Flow<(), D> {
        if bytes > MAX_TEXT {
            return self.refuse("so long a string");
        }
        self.spend(bytes / BYTES_PER_STEP)
    }
}
