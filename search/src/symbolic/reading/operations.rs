//! Lua's arithmetic, and the methods of labels, on unknown numbers.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. An unknown integer is a vector of guards, one for
//! each bit. To *split* it is to list its possible values, each with the guard under which it has that value.
//!
//! There are two ways to carry out an operation. `label + 1` and `label % 3` have a circuit, so they are *bit-blasted*:
//! the result is a vector of guards. `1 << (label % 3)` has none, as the shift is unknown. So that operand is split
//! into its values 0, 1 and 2, and the operation is done for each. What can be done in neither way is refused.
//!
//! An operation also comes here if all its operands are known, but its result is beyond 64 bits.

use super::term::{Evaluator, Term, one_of, one_or_zero, refuse};
use crate::symbolic::logic::BitVector;
use linemeet_core::{Natural, Position};
use linemeet_symbolic::{Answer, Cause, Guard, Kind, Number, Operation, compute};

/// The widest number, and so the longest shift. The real Lua goes up to 4096 bits.
const MAX_WIDTH: usize = 2048;
/// A result with at most so many unknown bits is split at once, since known numbers are cheaper from there on.
const FEW_BITS: usize = 3;
/// A multiplier has an adder for each pair of bits. Beyond so many pairs, an operand is split instead.
const MAX_PARTIAL_PRODUCTS: usize = 1 << 15;
/// The largest exponent of a known number beyond 64 bits.
const MAX_EXPONENT: i64 = 256;
/// A dividend of at most so many bits is split for `/`, which gives real floats that a script can use in any way.
const NARROW_DIVIDEND: usize = 8;
/// A float holds whole numbers of up to so many bits exactly.
const FLOAT_PRECISION: usize = f64::MANTISSA_DIGITS as usize;
/// `log_star` of a label is modelled up to this, which it has for the labels up to 2^65536.
const MAX_LOG_STAR: u32 = 5;

type Computed = Result<Answer<Term>, Cause>;

fn are_known(operands: &[Number<Term>]) -> bool {
    !operands.iter().any(|operand| matches!(operand, Number::Unknown(_)))
}

fn is_power_of_two(number: i64) -> bool {
    number > 0 && number.count_ones() == 1
}

/// Whether Lua gives a float for an operation whose result is a whole number.
fn gives_float(operation: Operation, operands: &[Number<Term>]) -> bool {
    use Operation::*;
    let is_float = |number: &Number<Term>| match number {
        Number::Unknown(term) => term.kind() == Kind::Float,
        known => matches!(known, Number::Float(_)),
    };
    let always_gives_integer =
        matches!(operation, And | Or | Xor | Complement | ShiftLeft | ShiftRight | Floor | Ceiling);
    // A known result comes here only if it is too large for 64 bits, and a script holds that as an exact integer.
    operands.iter().any(is_float) && !always_gives_integer && !are_known(operands)
}

impl Evaluator<'_, '_> {
    /// An operation on one or two numbers.
    pub fn compute(&mut self, operation: Operation, operands: &[Number<Term>]) -> Computed {
        let (left, right) = (&operands[0], &operands[operands.len() - 1]);
        if let (Operation::Floor, Number::Unknown(Term::Fraction(numerator, power))) =
            (operation, left)
        {
            return self.integer(numerator.shifted_down(*power));
        }
        if matches!(operation, Operation::Bit | Operation::BitLength | Operation::LogStar) {
            return self.label_method(operation, operands);
        }
        // A circuit is most often lacking because the right operand is unknown, as in `1 << n`.
        let to_split = if matches!(right, Number::Unknown(_)) { operands.len() - 1 } else { 0 };
        let (Ok(a), Ok(b)) = (self.bits(left), self.bits(right)) else {
            return self.for_each_value(operation, operands, to_split);
        };
        if operation == Operation::Divide
            && let Some(divisor) = b.to_i64().filter(|&divisor| is_power_of_two(divisor))
            && a.width() > NARROW_DIVIDEND
            && !are_known(operands)
        {
            return Ok(self.fraction(a, divisor));
        }
        match self.bit_blast(operation, operands, &a, &b) {
            None => self.for_each_value(operation, operands, to_split),
            Some(result) if gives_float(operation, operands) => {
                check_width(&result)?;
                Ok(Answer::Number(Number::Unknown(Term::WholeFloat(result))))
            }
            Some(result) => self.integer(result),
        }
    }

    /// The circuit of an operation, if it has one. `a` and `b` are the bits of the first and the last operand.
    fn bit_blast(
        &mut self,
        operation: Operation,
        operands: &[Number<Term>],
        a: &BitVector,
        b: &BitVector,
    ) -> Option<BitVector> {
        use Operation::*;
        let aig = &mut self.line.formula.aig;
        Some(match (operation, b.to_i64()) {
            (Add, _) => aig.add(a, b),
            (Subtract, _) => aig.subtract(a, b),
            (Multiply, _) if a.width() * b.width() <= MAX_PARTIAL_PRODUCTS => aig.multiply(a, b),
            (Negate, _) => aig.subtract(&BitVector::constant(0), a),
            (And, _) => a.zip(b, |a, b| aig.and(a, b)),
            (Or, _) => a.zip(b, |a, b| aig.or(a, b)),
            (Xor, _) => a.zip(b, |a, b| aig.xor(a, b)),
            (Complement, _) => a.complement(),
            (Floor | Ceiling, _) => a.clone(),
            // On floats, only a division by a power of two is sure not to be rounded.
            (FloorDivide | Modulo, Some(divisor @ 1..))
                if !gives_float(operation, operands) || is_power_of_two(divisor) =>
            {
                let (quotient, remainder) = aig.divide(a, divisor);
                if operation == Modulo { remainder } else { quotient }
            }
            (Power, Some(exponent @ 0..=MAX_EXPONENT)) if are_known(operands) => {
                (0..exponent).fold(BitVector::constant(1), |power, _| aig.multiply(&power, a))
            }
            (ShiftLeft | ShiftRight, Some(by)) if by.unsigned_abs() <= MAX_WIDTH as u64 => {
                // A negative shift goes the other way.
                let up = if operation == ShiftLeft { by } else { -by };
                self.shifted(a, up)
            }
            _ => return None,
        })
    }

    fn shifted(&mut self, number: &BitVector, up: i64) -> BitVector {
        if up >= 0 {
            return number.shifted_up(up as usize);
        }
        // Lua shifts zeros into a negative number, so the result depends on the width of a machine word.
        self.refuse_where(number.is_negative(), "shifting a negative unknown to the right");
        number.shifted_down(up.unsigned_abs() as usize)
    }

    /// `numerator / divisor` for a power of two, as in `math.floor(label / 2)`. It is exact if the numerator fits a float.
    fn fraction(&mut self, numerator: BitVector, divisor: i64) -> Answer<Term> {
        let aig = &mut self.line.formula.aig;
        let sign = numerator.is_negative();
        let excess = numerator.shifted_down(FLOAT_PRECISION).map(|bit| aig.xor(bit, sign));
        let is_rounded = aig.any(excess.bits().iter().copied());
        self.refuse_where(is_rounded, "/ on a number of 2^53 or more");
        Answer::Number(Number::Unknown(Term::Fraction(numerator, divisor.ilog2() as usize)))
    }

    /// An integer result in its cheapest form: a known number, a few cases, or else a vector.
    fn integer(&mut self, result: BitVector) -> Computed {
        check_width(&result)?;
        if let Some(known) = result.to_i64() {
            return Ok(known.into());
        }
        let unknown_bits = result.bits().iter().filter(|bit| bit.is_open()).count();
        let has_few_values = result.width() < i64::BITS as usize && unknown_bits <= FEW_BITS;
        let term = Term::Integer(result);
        if has_few_values { self.split(&term) } else { Ok(Answer::Number(Number::Unknown(term))) }
    }

    /// Splits the unknown operand at `place` into its values, and does the operation for each.
    fn for_each_value(
        &mut self,
        operation: Operation,
        operands: &[Number<Term>],
        place: usize,
    ) -> Computed {
        if !matches!(&operands[place], Number::Unknown(term) if term.kind() != Kind::Float) {
            return refuse("this operation on an unknown");
        }
        let mut answers = Vec::new();
        for (has_value, value) in self.values(&operands[place])? {
            let mut operands = operands.to_vec();
            operands[place] = Number::Integer(value);
            let failures_before = self.failures.len();
            match self.compute_known_first(operation, &operands) {
                Ok(answer) => answers.push((has_value, answer)),
                Err(cause) => self.failures.push((Guard::TRUE, cause)),
            }
            // What failed for this value, such as a division by zero, fails only where the operand has it.
            for (fails, _) in &mut self.failures[failures_before..] {
                *fails = self.line.formula.and(has_value, *fails);
            }
        }
        Ok(Answer::Cases(answers))
    }

    /// [`Self::compute`], unless the interpreter's own arithmetic on known numbers gives the result.
    fn compute_known_first(&mut self, operation: Operation, operands: &[Number<Term>]) -> Computed {
        if are_known(operands)
            && let Some(number) = compute(operation, operands)?
        {
            return Ok(Answer::Number(number));
        }
        self.compute(operation, operands)
    }

    /// `bit`, `bit_length` and `log_star`. They can be used on any number that is not negative.
    fn label_method(&mut self, operation: Operation, operands: &[Number<Term>]) -> Computed {
        let index = match operands.get(1) {
            Some(Number::Unknown(_)) => return self.for_each_value(operation, operands, 1),
            Some(known) => self.bits(known)?.to_i64().and_then(|index| usize::try_from(index).ok()),
            // Only `bit` has an index.
            None => Some(0),
        };
        let Some(index) = index else {
            return Err(Cause::Error("bit needs an index that is not negative".into()));
        };
        let node = match operands[0] {
            Number::Unknown(Term::Label(node)) => Some(node),
            _ => None,
        };
        let number = match (node, operation) {
            // The low bits are modelled even of a label without a limit.
            (Some(node), Operation::Bit) if index < self.line.width => self.line.pin(node).low,
            (Some(node), Operation::Bit) => {
                self.whole_label(node, &format!("bit {index} of a label"))
            }
            (Some(node), Operation::BitLength) => self.whole_label(node, "the length of a label"),
            (Some(node), _) => return Ok(self.log_star_of_label(node)),
            (None, _) => self.bits(&operands[0])?,
        };
        self.refuse_where(number.is_negative(), "a label's method on a negative number");
        match operation {
            Operation::Bit => Ok(one_or_zero(number.bit(index))),
            Operation::BitLength => {
                let mut lengths = self.line.formula.aig.bit_lengths(&number);
                // No label is 0.
                lengths.retain(|&(_, length)| length > 0 || node.is_none());
                Ok(one_of(lengths))
            }
            _ => self.for_each_value(operation, operands, 0),
        }
    }

    /// log* of a label is k if the label is above the tower of height k - 1, and not above that of height k.
    fn log_star_of_label(&mut self, node: Position) -> Answer<Term> {
        let mut cases = Vec::new();
        let is_above: Vec<_> = (0..=MAX_LOG_STAR)
            .map(|height| self.line.at_least(node, &Natural::tower(height).plus(1)))
            .collect();
        let mut is_above_last = Guard::TRUE;
        for (height, is_above_this) in (0..).zip(is_above) {
            cases.push((self.line.formula.aig.and(is_above_last, !is_above_this), height));
            is_above_last = is_above_this;
        }
        self.refuse_where(is_above_last, "without a limit from --all-labels, log_star of a label");
        one_of(cases)
    }
}

fn check_width(result: &BitVector) -> Result<(), Cause> {
    if result.width() > MAX_WIDTH {
        return refuse(format!("a number of over {MAX_WIDTH} bits"));
    }
    Ok(())
}
