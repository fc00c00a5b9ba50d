//! One path through a script, and the choices that select it.
//!
//! Where a condition or an answer is open, the run takes the first option and notes that there were
//! others. It is then repeated for each of them, so the paths together cover all values of the unknowns.

use super::facts::{Facts, only_unknown};
use super::moves::Move;
use crate::case::Gap;
use crate::polynomial::{Polynomial, Unknown};
use linemeet_symbolic::{Cause, Kind, Memory};
use num_bigint::BigInt;
use num_integer::Integer;

/// The most open conditions and answers on one path through a block of phases.
const MAX_CHOICES: usize = 48;

/// An unknown number of a script: `numerator / denominator`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Value {
    pub(super) numerator: Polynomial,
    /// It is 1 but for the result of `/`, which can only be rounded.
    pub(super) denominator: BigInt,
    pub(super) kind: Kind,
}

/// A question whose answer the adversary chooses, once and for all.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Asked {
    /// `suffices` if the radius is at least level + 59.
    Colour {
        stride: Polynomial,
        radius: Polynomial,
        suffices: bool,
    },
    QuickColour(Polynomial),
    Port(Polynomial),
    /// Counted from the lowest bit that belongs to the block.
    Bit(BigInt),
    /// Any other bit, by its index.
    FarBit(Polynomial),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Path {
    pub(super) facts: Facts,
    pub(super) answers: Vec<(Asked, i64)>,
    pub(super) moves: Vec<Move>,
    pub(super) memory: Memory<Value>,
    pub(super) offset: Polynomial,
    /// Some offsets that the agent has reached.
    pub(super) turns: Vec<Polynomial>,
    pub(super) reads_offset: bool,
    /// Whether the script has asked for kappa, or for a colour whose radius is kappa times the level.
    pub(super) reads_kappa: bool,
    /// Where one of these is at least 0, the body of a loop may have more moves than the sandbox takes.
    pub(super) excesses: Vec<Polynomial>,
    /// The path is that of the blocks j up to this one; `None` of all.
    pub(super) last_block: Option<BigInt>,
    /// Whether the last move never ends.
    pub(super) is_over: bool,
    /// Where the script fails on this path, or cannot be followed.
    pub(super) gap: Option<Gap>,
}

/// The quotients that the readings of one script have met. Each is an unknown.
#[derive(Clone, Default)]
pub(crate) struct Quotients(Vec<(Polynomial, BigInt)>);

impl Quotients {
    /// The unknowns in use are those below this.
    pub(crate) fn unknowns(&self) -> u16 {
        (Unknown::NAMES.len() + self.0.len()) as u16
    }

    /// Each with its numerator and its divisor. A numerator has only the quotients before it.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = (Unknown, &Polynomial, &BigInt)> {
        let unknowns = (Unknown::NAMES.len() as u16..).map(Unknown);
        unknowns.zip(&self.0).map(|(unknown, (numerator, divisor))| (unknown, numerator, divisor))
    }

    fn unknown(&mut self, numerator: &Polynomial, divisor: &BigInt) -> Result<Unknown, Cause> {
        let is_it = |known: &(Polynomial, BigInt)| (&known.0, &known.1) == (numerator, divisor);
        let index = self.0.iter().position(is_it).unwrap_or(self.0.len());
        if index == self.0.len() {
            if index >= MAX_CHOICES {
                return Err(not_modelled("so many divisions of unknown numbers"));
            }
            self.0.push((numerator.clone(), divisor.clone()));
        }
        Ok(Unknown((Unknown::NAMES.len() + index) as u16))
    }

    /// `numerator // divisor`, for a divisor of at least 1. What defines it is added to the `facts`.
    pub(super) fn floor(
        &mut self,
        numerator: &Polynomial,
        divisor: &BigInt,
        facts: &mut Facts,
    ) -> Result<Polynomial, Cause> {
        let parts = numerator.terms().map(|(monomial, n)| (monomial.clone(), n.div_floor(divisor)));
        let whole = Polynomial::from_iter(parts);
        let rest = numerator - &(&whole * &Polynomial::number(divisor.clone()));
        if rest.as_number().is_some() {
            return Ok(whole);
        }
        if depends_on_block(&rest) {
            return Err(not_modelled("a remainder that changes from phase to phase"));
        }
        let quotient = Polynomial::from(self.unknown(&rest, divisor)?);
        if let Some(floor) = facts.floor(&rest) {
            facts.add(&quotient - &Polynomial::number(floor.div_floor(divisor)));
        }
        let divisor = Polynomial::number(divisor.clone());
        let remainder = rest - &(&quotient * &divisor);
        facts.add(divisor - &remainder - 1);
        facts.add(remainder);
        Ok(whole + &quotient)
    }

    /// What the quotients in these polynomials stand for, in words.
    pub(super) fn legend(&self, polynomials: &[Polynomial]) -> Vec<String> {
        let unknowns = (Unknown::NAMES.len() as u16..).map(Unknown);
        let used =
            unknowns.zip(&self.0).filter(|(x, _)| polynomials.iter().any(|p| p.mentions(*x)));
        used.map(|(x, (numerator, divisor))| format!("{x} = ({numerator}) // {divisor}")).collect()
    }
}

pub(super) fn not_modelled(what: &str) -> Cause {
    Cause::NotModelled(what.into())
}

pub(super) fn depends_on_block(polynomial: &Polynomial) -> bool {
    polynomial.mentions(Unknown::BLOCKS) || polynomial.mentions(Unknown::GROWTH)
}

/// The options taken at the choices of a run, each with the number of options.
#[derive(Default)]
pub(super) struct Choices {
    taken: Vec<(i64, i64)>,
    next: usize,
}

impl Choices {
    fn choose(&mut self, options: i64) -> Result<i64, Cause> {
        if self.next >= MAX_CHOICES {
            return Err(not_modelled("a loop or a chain of tests that unknown numbers prolong"));
        }
        if self.next == self.taken.len() {
            self.taken.push((0, options));
        }
        self.next += 1;
        Ok(self.taken[self.next - 1].0)
    }

    /// Prepares the next run, like an odometer. False if all have been made.
    pub(super) fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((option, options)) = self.taken.pop() {
            if option + 1 < options {
                self.taken.push((option + 1, options));
                return true;
            }
        }
        false
    }
}

/// A path while it is being run.
pub(super) struct Run<'a> {
    pub(super) path: Path,
    pub(super) choices: &'a mut Choices,
    pub(super) quotients: &'a mut Quotients,
}

impl Run<'_> {
    /// Whether the polynomial is at least 0 on this path, which may become narrower by it.
    pub(super) fn decide(&mut self, polynomial: Polynomial) -> Result<bool, Cause> {
        let facts = &mut self.path.facts;
        if facts.surely(&polynomial) {
            return Ok(true);
        }
        if facts.surely(&polynomial.denied()) {
            return Ok(false);
        }
        if depends_on_block(&polynomial) {
            return self.decide_for_first_blocks(&polynomial);
        }
        let holds = self.choices.choose(2)? == 0;
        facts.add(if holds { polynomial } else { polynomial.denied() });
        Ok(holds)
    }

    /// A test on the index of the phase has one result for the first blocks, and the other from then on.
    fn decide_for_first_blocks(&mut self, polynomial: &Polynomial) -> Result<bool, Cause> {
        let Some((Unknown::BLOCKS, slope)) = only_unknown(polynomial) else {
            return Err(not_modelled("a test whose result changes from phase to phase"));
        };
        let holds = slope < BigInt::ZERO;
        let at_first = if holds { polynomial.clone() } else { polynomial.denied() };
        let last = at_first.coefficient(&[]).div_floor(&slope.magnitude().clone().into());
        let known = self.path.last_block.get_or_insert_with(|| last.clone());
        *known = known.clone().min(last);
        Ok(holds)
    }

    /// The adversary's answer, from 0 to `options - 1`.
    pub(super) fn answer(&mut self, asked: Asked, options: i64) -> Result<i64, Cause> {
        if let Some(known) = self.path.answers.iter().find(|known| known.0 == asked) {
            return Ok(known.1);
        }
        let answer = self.choices.choose(options)?;
        self.path.answers.push((asked, answer));
        Ok(answer)
    }

    /// `numerator // divisor`, for a divisor of at least 1.
    pub(super) fn quotient(
        &mut self,
        numerator: &Polynomial,
        divisor: &BigInt,
    ) -> Result<Polynomial, Cause> {
        self.quotients.floor(numerator, divisor, &mut self.path.facts)
    }
}
