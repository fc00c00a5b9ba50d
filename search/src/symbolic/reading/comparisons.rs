//! `<`, `<=` and `==` on unknown numbers. Each gives the guard under which it holds.
//!
//! A *guard* is a condition on the unknown labels, ports and colours.
//!
//! A comparison with a label needs as few of its bits as it can, so that it works for labels of any size. `a < b` for
//! two labels is one variable. `a < 1000` is "not at least 1000". Only `a < b + 1` compares two vectors of bits.

use super::term::{Evaluator, Term, refuse};
use crate::symbolic::logic::BitVector;
use linemeet_core::{Natural, Position};
use linemeet_symbolic::{Cause, Comparison, Guard, Number};

/// A known number that labels are compared with. A negative one is below every label, just as 0 is.
fn known_bound(number: &BitVector) -> Option<Natural> {
    match number.to_i64() {
        Some(..0) => Some(Natural::ZERO),
        _ => number.to_natural(),
    }
}

impl Evaluator<'_, '_> {
    /// The guard under which a comparison holds. At least one side is unknown.
    pub fn compare(
        &mut self,
        comparison: Comparison,
        left: &Number<Term>,
        right: &Number<Term>,
    ) -> Result<Guard, Cause> {
        // The rules below rest on any two numbers being ordered, which NaN is not.
        let is_nan =
            |number: &Number<Term>| matches!(number, Number::Float(float) if float.is_nan());
        if is_nan(left) || is_nan(right) {
            return refuse("NaN");
        }
        match comparison {
            Comparison::Less => self.less(left, right),
            Comparison::AtMost => Ok(!self.less(right, left)?),
            Comparison::Equal => self.equal(left, right),
        }
    }

    fn equal(&mut self, left: &Number<Term>, right: &Number<Term>) -> Result<Guard, Cause> {
        use Number::{Integer, Unknown};
        match (left, right) {
            // Different nodes have different labels.
            (Unknown(Term::Label(a)), Unknown(Term::Label(b))) => Ok((a == b).into()),
            (Unknown(Term::Integer(bits) | Term::WholeFloat(bits)), Integer(known)) => {
                Ok(self.line.formula.aig.equal(bits, &BitVector::constant(*known)))
            }
            _ => {
                let ways_to_differ = [self.less(left, right)?, self.less(right, left)?];
                Ok(!self.line.formula.aig.any(ways_to_differ))
            }
        }
    }

    fn less(&mut self, left: &Number<Term>, right: &Number<Term>) -> Result<Guard, Cause> {
        use Number::{Float, Unknown};
        match (left, right) {
            (Unknown(Term::Label(a)), Unknown(Term::Label(b))) => Ok(self.line.less(*a, *b)),
            (Float(infinity), _) if infinity.is_infinite() => Ok((*infinity < 0.0).into()),
            (_, Float(infinity)) if infinity.is_infinite() => Ok((*infinity > 0.0).into()),
            // For a whole n, 2.5 < n means 2 < n, and n < 2.5 means n < 3.
            (Float(float), _) if float.fract() != 0.0 => self.less(&Float(float.floor()), right),
            (_, Float(float)) if float.fract() != 0.0 => self.less(left, &Float(float.ceil())),
            (Unknown(Term::Label(node)), other) => {
                let other = self.bits(other)?;
                if let Some(bound) = known_bound(&other) {
                    return Ok(!self.line.at_least(*node, &bound));
                }
                let label = self.label_beside(*node, &other);
                Ok(self.line.formula.aig.less(&label, &other))
            }
            (other, Unknown(Term::Label(node))) => {
                let other = self.bits(other)?;
                if let Some(bound) = known_bound(&other) {
                    return Ok(self.line.at_least(*node, &bound.plus(1)));
                }
                let label = self.label_beside(*node, &other);
                Ok(self.line.formula.aig.less(&other, &label))
            }
            _ => {
                let (left, right) = (self.bits(left)?, self.bits(right)?);
                Ok(self.line.formula.aig.less(&left, &right))
            }
        }
    }

    /// A bit vector that can stand for the label of `node` in a comparison with `other`.
    fn label_beside(&mut self, node: Position, other: &BitVector) -> BitVector {
        if other.width() > self.line.width {
            return self.whole_label(node, "a label's value");
        }
        // A large label is above `other` whatever its high bits are. So one more bit, "is large", can stand for them all.
        let bits = self.line.pin(node);
        let low = (0..self.line.width).map(|index| bits.low.bit(index));
        BitVector::unsigned(low.chain([bits.is_large]))
    }
}
