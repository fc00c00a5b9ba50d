//! The unknown numbers of a script, and how one is split into its possible values.
//!
//! A *term* is a number that depends on the unknown labels, ports and colours. A *guard* is a condition on them.
//!
//! `agent:label(0)` is the term [`Term::Label`], which has no bits until something needs them. `label % 3` is a
//! [`Term::Integer`], a vector of two unknown bits. A move needs a known number, so `agent:wait(label % 3)` makes a
//! *case split*: it waits 0 rounds under one guard, 1 under a second, and 2 under a third.

use crate::symbolic::logic::BitVector;
use crate::symbolic::unknowns::UnknownLine;
use linemeet_core::Position;
use linemeet_symbolic::{Answer, Cause, Guard, Kind, Number};

/// The most values into which an unknown is split.
const MAX_VALUES: usize = 1024;

/// A number that depends on unknowns.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// The label of this node.
    Label(Position),
    Integer(BitVector),
    /// A whole number that Lua holds as a float, such as `label // 2^k`.
    WholeFloat(BitVector),
    /// A number divided by 2 to this power. A script may only round it down.
    Fraction(BitVector, usize),
    /// The index of a phase, of which it is known only that it is at least this.
    PhaseIndex(i64),
}

impl Term {
    /// What Lua takes it for.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Label(_) => Kind::Label,
            Self::Integer(_) | Self::PhaseIndex(_) => Kind::Integer,
            Self::WholeFloat(_) | Self::Fraction(..) => Kind::Float,
        }
    }
}

/// Carries out one operation on terms, for the paths of the script that have come to it.
pub struct Evaluator<'l, 'a> {
    pub line: &'l mut UnknownLine<'a>,
    /// The *path condition*: when the script comes to this operation.
    pub path: Guard,
    /// Where the operation fails on only some of those paths, and why. An `Err` is a failure on all of them.
    pub failures: Vec<(Guard, Cause)>,
}

/// The failure of something that is not modelled.
pub fn refuse<T>(what: impl Into<String>) -> Result<T, Cause> {
    Err(Cause::NotModelled(what.into()))
}

/// The answer that is each of these values under its guard.
pub fn one_of(values: impl IntoIterator<Item = (Guard, i64)>) -> Answer<Term> {
    Answer::Cases(values.into_iter().map(|(guard, value)| (guard, value.into())).collect())
}

/// The answer that is 1 where the guard holds, and else 0.
pub fn one_or_zero(guard: Guard) -> Answer<Term> {
    one_of([(guard, 1), (!guard, 0)])
}

impl Evaluator<'_, '_> {
    /// Notes that the operation is not modelled where a guard holds.
    pub fn refuse_where(&mut self, guard: Guard, what: impl Into<String>) {
        if guard != Guard::FALSE {
            self.failures.push((guard, Cause::NotModelled(what.into())));
        }
    }

    /// The bits of a label, for a use that needs them all. In the cases where the label has more bits than the formula
    /// holds, the operation is refused, and `what` names the use in the message.
    pub fn whole_label(&mut self, node: Position, what: &str) -> BitVector {
        let bits = self.line.pin(node);
        self.refuse_where(bits.is_large, format!("without a limit from --all-labels, {what}"));
        bits.low
    }

    /// The bits of a whole number.
    pub fn bits(&mut self, number: &Number<Term>) -> Result<BitVector, Cause> {
        match number {
            Number::Integer(number) => Ok(BitVector::constant(*number)),
            Number::Float(number) if number.fract() == 0.0 => {
                Ok(BitVector::constant(*number as i64))
            }
            Number::Unknown(Term::Label(node)) => Ok(self.whole_label(*node, "a label's value")),
            Number::Unknown(Term::Integer(bits) | Term::WholeFloat(bits)) => Ok(bits.clone()),
            _ => refuse("this use of a fraction"),
        }
    }

    /// The case split: the values that a whole number can have on these paths, each with its guard.
    pub fn values(&mut self, number: &Number<Term>) -> Result<Vec<(Guard, i64)>, Cause> {
        let vector = self.bits(number)?;
        if let Some(known) = vector.to_i64() {
            return Ok(vec![(Guard::TRUE, known)]);
        }
        let too_many = || refuse(format!("a number with over {MAX_VALUES} values, or a huge one,"));
        let formula = &mut self.line.formula;
        // The values of the bits so far, from the sign down. Each further bit splits each of them in two.
        let mut prefixes = vec![(Guard::TRUE, 0_i64)];
        for (place, &bit) in vector.bits().iter().rev().enumerate() {
            let weight = if place == 0 { -1 } else { 1 };
            let mut longer = Vec::new();
            for (has_prefix, prefix) in prefixes {
                for (has_digit, digit) in [(!bit, 0), (bit, weight)] {
                    let guard = formula.and(has_prefix, has_digit);
                    // Dropping what these paths rule out is what keeps the split small, as in `if n < 4 then`.
                    if formula.and(self.path, guard) == Guard::FALSE {
                        continue;
                    }
                    let Some(doubled) = prefix.checked_mul(2) else { return too_many() };
                    longer.push((guard, doubled + digit));
                }
            }
            if longer.len() > MAX_VALUES {
                return too_many();
            }
            prefixes = longer;
        }
        Ok(prefixes)
    }

    /// The case split of a term, as an answer for the interpreter.
    pub fn split(&mut self, term: &Term) -> Result<Answer<Term>, Cause> {
        if term.kind() == Kind::Float {
            return refuse("this use of an unknown float");
        }
        self.values(&Number::Unknown(term.clone())).map(one_of)
    }
}
