//! Arithmetic, comparisons and `..`, with their metamethods.

use super::state::{Flow, Machine, Val};
use crate::domain::{Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::numbers;
use crate::value::Value;
use std::cmp::Ordering;

fn event_of(operation: Operation) -> Option<&'static str> {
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

type Run<'a, M, D> = &'a mut dyn FnMut(&mut M, Val<D>, Val<D>) -> Flow<Val<D>, D>;

impl<D: Domain> Machine<'_, D> {
    /// Runs `run` on each pair of values that two can be.
    fn pairwise(&mut self, left: Val<D>, right: Val<D>, run: Run<Self, D>) -> Flow<Val<D>, D> {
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

    /// When the number is no label of 2^63 or more.
    pub(super) fn when_small(&mut self, number: &Number<D::Unknown>) -> Flow<Guard, D> {
        if self.kind(number) != Kind::Label {
            return Ok(Guard::TRUE);
        }
        self.compare_numbers(Comparison::AtMost, number, &Number::Integer(i64::MAX))
    }

    pub(super) fn check_small(&mut self, number: &Number<D::Unknown>) -> Flow<(), D> {
        let is_small = self.when_small(number)?;
        self.branch(is_small, &mut |this, is_small| {
            if is_small {
                Ok(Vec::new())
            } else {
                this.error("a label of 2^63 or more has no arithmetic")
            }
        })?;
        Ok(())
    }

    /// An operation on two values. One that takes one value is given it twice, as in Lua.
    pub(super) fn arithmetic(
        &mut self,
        operation: Operation,
        left: Val<D>,
        right: Val<D>,
    ) -> Flow<Val<D>, D> {
        self.pairwise(
            left,
            right,
            &mut |this, left, right| match (left, right, event_of(operation)) {
                (Value::Number(a), Value::Number(b), _) => this.compute(operation, [a, b]),
                (Value::Text(_), _, _) | (_, Value::Text(_), _) => {
                    this.refuse("arithmetic on a string")
                }
                (left, right, Some(event)) => {
                    this.by_event(event, left, right, &mut |this, a, b| {
                        let wrong = if matches!(a, Value::Number(_)) { b } else { a };
                        this.error(format!(
                            "attempt to perform arithmetic on a {} value",
                            wrong.type_name()
                        ))
                    })
                }
                _ => this.error("a number is needed"),
            },
        )
    }

    fn compute(&mut self, operation: Operation, pair: [Number<D::Unknown>; 2]) -> Flow<Val<D>, D> {
        use Operation::*;
        let is_unary =
            matches!(operation, Negate | Complement | Floor | Ceiling | BitLength | LogStar);
        let operands = &pair[..if is_unary { 1 } else { 2 }];
        if !operands.iter().any(|one| matches!(one, Number::Unknown(_)))
            && let Some(number) = self.consult(|_, _| numbers::compute(operation, operands))?
        {
            return Ok(Value::Number(number));
        }
        if !matches!(operation, Bit | BitLength | LogStar) {
            operands.iter().try_for_each(|one| self.check_small(one))?;
        }
        if matches!(operation, Floor | Ceiling) && self.kind(&pair[0]) != Kind::Float {
            return Ok(Value::Number(pair[0].clone()));
        }
        let answer = self.consult(|domain, at| domain.compute(at, operation, operands))?;
        Ok(self.answered(answer))
    }

    /// Calls the metamethod of either side, or else `otherwise`.
    fn by_event(
        &mut self,
        event: &str,
        left: Val<D>,
        right: Val<D>,
        otherwise: Run<Self, D>,
    ) -> Flow<Val<D>, D> {
        let handlers = (self.event(&left, event)?, self.event(&right, event)?);
        self.pairwise(handlers.0, handlers.1, &mut |this, first, second| match (first, second) {
            (Value::Nil, Value::Nil) => otherwise(this, left.clone(), right.clone()),
            (Value::Nil, handler) | (handler, _) => {
                let numbers = [&left, &right].map(|side| match side {
                    Value::Number(number) => this.kind(number) == Kind::Label,
                    _ => false,
                });
                if numbers.contains(&true) {
                    return this.refuse("a metamethod between a label and a table");
                }
                this.apply(handler, vec![left.clone(), right.clone()])
            }
        })
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: Val<D>,
        right: Val<D>,
    ) -> Flow<Guard, D> {
        let holds = self.pairwise(left, right, &mut |this, left, right| {
            let order = match (&left, &right) {
                (Value::Number(a), Value::Number(b)) => {
                    return this.compare_numbers(comparison, a, b).map(Value::truth);
                }
                (Value::Text(a), Value::Text(b)) => Some(a.cmp(b)),
                _ => return this.compare_others(comparison, left, right),
            };
            Ok(Value::Boolean(satisfies(order, comparison)))
        })?;
        Ok(self.when_true(&holds))
    }

    fn compare_others(&mut self, comparison: Comparison, a: Val<D>, b: Val<D>) -> Flow<Val<D>, D> {
        let mut incomparable = |this: &mut Self, a: Val<D>, b: Val<D>| {
            if matches!(a, Value::Table(_)) || matches!(b, Value::Table(_)) {
                return this.refuse("comparing a table that lacks the metamethod");
            }
            this.error(format!("attempt to compare {} with {}", a.type_name(), b.type_name()))
        };
        match (comparison, &a, &b) {
            (Comparison::Equal, Value::Table(one), Value::Table(other)) if one != other => {
                self.by_event("__eq", a, b, &mut |_, _, _| Ok(Value::Boolean(false)))
            }
            (Comparison::Equal, _, _) => Ok(Value::Boolean(a == b)),
            (Comparison::Less, _, _) => self.by_event("__lt", a, b, &mut incomparable),
            (Comparison::AtMost, _, _) => self.by_event("__le", a, b, &mut incomparable),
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
        self.doubts += 1;
        self.consult(|domain, at| domain.compare(at, comparison, left, right))
    }

    /// When two numbers are one key. A large label is an object, and not the integer of its value.
    pub(super) fn same_key(
        &mut self,
        a: &Number<D::Unknown>,
        b: &Number<D::Unknown>,
    ) -> Flow<Guard, D> {
        let is_equal = self.compare_numbers(Comparison::Equal, a, b)?;
        if (self.kind(a) == Kind::Label) == (self.kind(b) == Kind::Label) {
            return Ok(is_equal);
        }
        let are_small = [self.when_small(a)?, self.when_small(b)?];
        Ok(are_small.into_iter().fold(is_equal, |all, one| self.and(all, one)))
    }

    pub(super) fn concatenate(&mut self, left: Val<D>, right: Val<D>) -> Flow<Val<D>, D> {
        self.pairwise(left, right, &mut |this, left, right| match (left, right) {
            (Value::Text(a), Value::Text(b)) => {
                this.spend((a.len() + b.len()) / 16)?;
                Ok(Value::Text([a, b].concat().into()))
            }
            (a @ (Value::Text(_) | Value::Number(_)), b @ (Value::Text(_) | Value::Number(_))) => {
                let (a, b) = (this.spelt(a)?, this.spelt(b)?);
                this.concatenate(a, b)
            }
            (left, right) => this.by_event("__concat", left, right, &mut |this, _, _| {
                this.error("attempt to concatenate a value that is no string or number")
            }),
        })
    }

    fn spelt(&mut self, value: Val<D>) -> Flow<Val<D>, D> {
        if let Value::Text(_) = value {
            return Ok(value);
        }
        let results = self.call_native("tostring", vec![value])?;
        Ok(self.first(results))
    }
}

fn satisfies(order: Option<Ordering>, comparison: Comparison) -> bool {
    order.is_some_and(match comparison {
        Comparison::Less => Ordering::is_lt,
        Comparison::AtMost => Ordering::is_le,
        Comparison::Equal => Ordering::is_eq,
    })
}
