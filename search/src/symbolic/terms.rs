//! The unknown numbers of a script, and what it can do with them.

use super::line::Line;
use super::word::Word;
use linemeet_core::{Natural, Position};
use linemeet_symbolic::{Answer, Cause, Comparison, Guard, Kind, Number, Operation, compute};

/// The most values into which an unknown is split, where a known number is needed.
const MAX_VALUES: usize = 1024;
/// The widest number. The real Lua goes up to 4096 bits.
const MAX_WIDTH: usize = 2048;
/// A result with at most so many unknown bits is split at once.
const FEW_BITS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Label(Position),
    Integer(Word),
    /// A whole number that came from a float, such as `label // 2^k`.
    Whole(Word),
    /// A word divided by 2 to this power, which can only be rounded down.
    Fraction(Word, usize),
    /// The index of any phase from this one on.
    Index(i64),
}

impl Term {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Label(_) => Kind::Label,
            Self::Integer(_) | Self::Index(_) => Kind::Integer,
            Self::Whole(_) | Self::Fraction(..) => Kind::Float,
        }
    }
}

/// Operations on the paths of one guard.
pub(super) struct Terms<'l, 'a> {
    pub(super) line: &'l mut Line<'a>,
    pub(super) guard: Guard,
    /// Where an operation fails on some of them only.
    pub(super) failures: Vec<(Guard, Cause)>,
}

fn refuse<T>(what: impl Into<String>) -> Result<T, Cause> {
    Err(Cause::NotModelled(what.into()))
}

pub(super) fn cases(values: impl IntoIterator<Item = (Guard, i64)>) -> Answer<Term> {
    Answer::Cases(values.into_iter().map(|(guard, value)| (guard, value.into())).collect())
}

pub(super) fn bit(guard: Guard) -> Answer<Term> {
    cases([(guard, 1), (!guard, 0)])
}

impl Terms<'_, '_> {
    fn refuse_where(&mut self, guard: Guard, what: impl Into<String>) {
        if guard != Guard::FALSE {
            self.failures.push((guard, Cause::NotModelled(what.into())));
        }
    }

    /// The bits of a label, for a use that needs them all.
    fn whole_label(&mut self, node: Position, what: &str) -> Word {
        let bits = self.line.pin(node);
        self.refuse_where(bits.is_large, format!("without a limit from --all-labels, {what}"));
        bits.low
    }

    fn word(&mut self, number: &Number<Term>) -> Result<Word, Cause> {
        match number {
            Number::Integer(number) => Ok(Word::constant(*number)),
            Number::Float(number) if number.fract() == 0.0 => Ok(Word::constant(*number as i64)),
            Number::Unknown(Term::Label(node)) => Ok(self.whole_label(*node, "a label's value")),
            Number::Unknown(Term::Integer(word) | Term::Whole(word)) => Ok(word.clone()),
            _ => refuse("this use of a fraction"),
        }
    }

    /// The values that a whole number can have on these paths.
    pub(super) fn values(&mut self, number: &Number<Term>) -> Result<Vec<(Guard, i64)>, Cause> {
        let word = self.word(number)?;
        if let Some(known) = word.to_i64() {
            return Ok(vec![(Guard::TRUE, known)]);
        }
        let too_many = || refuse(format!("a number with over {MAX_VALUES} values, or a huge one,"));
        let formula = &mut self.line.formula;
        let mut values = vec![(Guard::TRUE, 0_i64)];
        for (place, &bit) in word.bits().iter().rev().enumerate() {
            let mut longer = Vec::new();
            for (guard, high) in values {
                for (holds, digit) in [(!bit, 0), (bit, if place == 0 { -1 } else { 1 })] {
                    let guard = formula.and(guard, holds);
                    if formula.and(self.guard, guard) != Guard::FALSE {
                        let Some(value) = high.checked_mul(2) else { return too_many() };
                        longer.push((guard, value + digit));
                    }
                }
            }
            if longer.len() > MAX_VALUES {
                return too_many();
            }
            values = longer;
        }
        Ok(values)
    }

    pub(super) fn settle(&mut self, term: &Term) -> Result<Answer<Term>, Cause> {
        if term.kind() == Kind::Float {
            return refuse("this use of an unknown float");
        }
        self.values(&Number::Unknown(term.clone())).map(cases)
    }

    /// An operation on each value of the unknown operand at `place`.
    fn each_value(
        &mut self,
        operation: Operation,
        operands: &[Number<Term>],
        place: usize,
    ) -> Result<Answer<Term>, Cause> {
        if !matches!(&operands[place], Number::Unknown(term) if term.kind() != Kind::Float) {
            return refuse("this operation on an unknown");
        }
        let mut answers = Vec::new();
        for (guard, value) in self.values(&operands[place])? {
            let mut operands = operands.to_vec();
            operands[place] = Number::Integer(value);
            let earlier = self.failures.len();
            let is_known = !operands.iter().any(|one| matches!(one, Number::Unknown(_)));
            let answer = match if is_known { compute(operation, &operands) } else { Ok(None) } {
                Ok(None) => self.compute(operation, &operands),
                known => known.map(|number| number.map_or(Answer::Nil, Answer::Number)),
            };
            match answer {
                Ok(answer) => answers.push((guard, answer)),
                Err(cause) => self.failures.push((Guard::TRUE, cause)),
            }
            for (inner, _) in &mut self.failures[earlier..] {
                *inner = self.line.formula.and(guard, *inner);
            }
        }
        Ok(Answer::Cases(answers))
    }

    pub(super) fn compute(
        &mut self,
        operation: Operation,
        operands: &[Number<Term>],
    ) -> Result<Answer<Term>, Cause> {
        use Operation::*;
        let (left, right) = (&operands[0], &operands[operands.len() - 1]);
        if let (Floor, Number::Unknown(Term::Fraction(word, power))) = (operation, left) {
            return self.result(word.shifted_down(*power), false);
        }
        if matches!(operation, Bit | BitLength | LogStar) {
            return self.method(operation, operands);
        }
        let is_float = |number: &Number<Term>| match number {
            Number::Unknown(term) => term.kind() == Kind::Float,
            known => matches!(known, Number::Float(_)),
        };
        let is_bitwise = matches!(operation, And | Or | Xor | Complement | ShiftLeft | ShiftRight);
        let is_known = !operands.iter().any(|one| matches!(one, Number::Unknown(_)));
        let is_float = operands.iter().any(is_float)
            && !(is_bitwise || is_known || matches!(operation, Floor | Ceiling));
        let unknown = usize::from(operands.len() == 2 && matches!(right, Number::Unknown(_)));
        let (Ok(a), Ok(b)) = (self.word(left), self.word(right)) else {
            return self.each_value(operation, operands, unknown);
        };
        let circuit = &mut self.line.formula.circuit;
        let is_power_of_two = |number: i64| number > 0 && number.count_ones() == 1;
        let word = match (operation, b.to_i64()) {
            (Add, _) => circuit.add(&a, &b),
            (Subtract, _) => circuit.subtract(&a, &b),
            (Multiply, _) if a.width() * b.width() <= 1 << 15 => circuit.multiply(&a, &b),
            (Negate, _) => circuit.subtract(&Word::constant(0), &a),
            (And, _) => a.zip(&b, |a, b| circuit.and(a, b)),
            (Or, _) => a.zip(&b, |a, b| circuit.or(a, b)),
            (Xor, _) => a.zip(&b, |a, b| circuit.xor(a, b)),
            (Complement, _) => a.complement(),
            (Floor | Ceiling, _) => a,
            (FloorDivide | Modulo, Some(by @ 1..)) if !is_float || is_power_of_two(by) => {
                let (quotient, remainder) = circuit.divide(&a, by);
                if operation == Modulo { remainder } else { quotient }
            }
            (Divide, Some(by)) if is_power_of_two(by) && a.width() > 8 && !is_known => {
                let high = a.shifted_down(53).map(|bit| circuit.xor(bit, a.is_negative()));
                let is_rounded = circuit.any(high.bits().iter().copied());
                self.refuse_where(is_rounded, "/ on a number of 2^53 or more");
                let fraction = Term::Fraction(a, by.ilog2() as usize);
                return Ok(Answer::Number(Number::Unknown(fraction)));
            }
            (Power, Some(times @ 0..=256)) if is_known => {
                (0..times).fold(Word::constant(1), |power, _| circuit.multiply(&power, &a))
            }
            (ShiftLeft | ShiftRight, Some(by @ -2048..=2048)) => {
                if (operation == ShiftLeft) == (by >= 0) || by == 0 {
                    a.shifted_up(by.unsigned_abs() as usize)
                } else {
                    self.refuse_where(a.is_negative(), "shifting a negative unknown to the right");
                    a.shifted_down(by.unsigned_abs() as usize)
                }
            }
            _ => return self.each_value(operation, operands, unknown),
        };
        self.result(word, is_float)
    }

    fn result(&mut self, word: Word, is_float: bool) -> Result<Answer<Term>, Cause> {
        if word.width() > MAX_WIDTH {
            return refuse(format!("a number of over {MAX_WIDTH} bits"));
        }
        let is_small =
            word.width() < 64 && word.bits().iter().filter(|bit| bit.is_open()).count() <= FEW_BITS;
        match word.to_i64() {
            _ if is_float => Ok(Answer::Number(Number::Unknown(Term::Whole(word)))),
            Some(known) => Ok(known.into()),
            None if is_small => self.settle(&Term::Integer(word)),
            None => Ok(Answer::Number(Number::Unknown(Term::Integer(word)))),
        }
    }

    /// `bit`, `bit_length` and `log_star`.
    fn method(
        &mut self,
        operation: Operation,
        operands: &[Number<Term>],
    ) -> Result<Answer<Term>, Cause> {
        let index = match operands.get(1) {
            Some(Number::Unknown(_)) => return self.each_value(operation, operands, 1),
            Some(known) => self.word(known)?.to_i64().and_then(|index| usize::try_from(index).ok()),
            None => Some(0),
        };
        let index =
            index.ok_or_else(|| Cause::Error("bit needs an index that is not negative".into()))?;
        let word = match (&operands[0], operation) {
            (Number::Unknown(Term::Label(node)), Operation::Bit) if index < self.line.width => {
                self.line.pin(*node).low
            }
            (Number::Unknown(Term::Label(node)), Operation::Bit) => {
                self.whole_label(*node, &format!("bit {index} of a label"))
            }
            (Number::Unknown(Term::Label(node)), Operation::BitLength) => {
                self.whole_label(*node, "the length of a label")
            }
            (Number::Unknown(Term::Label(node)), _) => {
                let mut above: Vec<_> =
                    (0..6).map(|k| self.line.at_least(*node, &Natural::tower(k).plus(1))).collect();
                self.refuse_where(
                    above[5],
                    "without a limit from --all-labels, log_star of a label",
                );
                above.insert(0, Guard::TRUE);
                let circuit = &mut self.line.formula.circuit;
                return Ok(cases((0..6).map(|k| (circuit.and(above[k], !above[k + 1]), k as i64))));
            }
            (other, _) => self.word(other)?,
        };
        self.refuse_where(word.is_negative(), "a label's method on a negative number");
        match operation {
            Operation::Bit => Ok(bit(word.bit(index))),
            Operation::BitLength => {
                let mut lengths = self.line.formula.circuit.lengths(&word);
                if matches!(operands[0], Number::Unknown(Term::Label(_))) {
                    lengths.retain(|&(_, length)| length > 0);
                }
                Ok(cases(lengths))
            }
            _ => self.each_value(operation, operands, 0),
        }
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: &Number<Term>,
        right: &Number<Term>,
    ) -> Result<Guard, Cause> {
        use Number::Unknown;
        match (comparison, left, right) {
            (_, Number::Float(nan), _) | (_, _, Number::Float(nan)) if nan.is_nan() => {
                refuse("NaN")
            }
            (Comparison::Less, _, _) => self.less(left, right),
            (Comparison::AtMost, _, _) => Ok(!self.less(right, left)?),
            (_, Unknown(Term::Label(a)), Unknown(Term::Label(b))) => Ok((a == b).into()),
            (_, Unknown(Term::Integer(a) | Term::Whole(a)), Number::Integer(b)) => {
                Ok(self.line.formula.circuit.equal(a, &Word::constant(*b)))
            }
            _ => {
                let differs = [self.less(left, right)?, self.less(right, left)?];
                Ok(!self.line.formula.circuit.any(differs))
            }
        }
    }

    fn less(&mut self, left: &Number<Term>, right: &Number<Term>) -> Result<Guard, Cause> {
        use Number::{Float, Unknown};
        let natural = |word: &Word| match word.to_i64() {
            Some(..0) => Some(Natural::ZERO),
            _ => word.to_natural(),
        };
        let (a, b) = match (left, right) {
            (Unknown(Term::Label(a)), Unknown(Term::Label(b))) => {
                return Ok(self.line.less(*a, *b));
            }
            (Float(end), _) if end.is_infinite() => return Ok((*end < 0.0).into()),
            (_, Float(end)) if end.is_infinite() => return Ok((*end > 0.0).into()),
            (Float(a), _) if a.fract() != 0.0 => return self.less(&Float(a.floor()), right),
            (_, Float(b)) if b.fract() != 0.0 => return self.less(left, &Float(b.ceil())),
            (Unknown(Term::Label(node)), other) => {
                let other = self.word(other)?;
                match natural(&other) {
                    Some(least) => return Ok(!self.line.at_least(*node, &least)),
                    None => (self.ranked(*node, &other), other),
                }
            }
            (other, Unknown(Term::Label(node))) => {
                let other = self.word(other)?;
                match natural(&other) {
                    Some(below) => return Ok(self.line.at_least(*node, &below.plus(1))),
                    None => (other.clone(), self.ranked(*node, &other)),
                }
            }
            _ => (self.word(left)?, self.word(right)?),
        };
        Ok(self.line.formula.circuit.less(&a, &b))
    }

    /// A word that compares with `other` as the label does.
    fn ranked(&mut self, node: Position, other: &Word) -> Word {
        if other.width() > self.line.width {
            return self.whole_label(node, "a label's value");
        }
        let bits = self.line.pin(node);
        Word::unsigned((0..self.line.width).map(|index| bits.low.bit(index)).chain([bits.is_large]))
    }
}
