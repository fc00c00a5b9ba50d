//! A checker of LRAT proofs. It shares nothing with the solver, and is all that an UNSAT answer rests on.
//!
//! LRAT (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, 2017) is a list of *lemmas*: clauses that follow from
//! the formula and the lemmas before. Take the clauses 1: `x y`, 2: `x -y`, 3: `-x y` and 4: `-x -y`, where x is the
//! variable 1. This proof shows that they have no model:
//!
//! ```text
//! 5 1 0 1 2 0      clause 5 is `x`: if x were false, clause 1 would force y, and clause 2 would then be false
//! 5 d 1 2 0        the clauses 1 and 2 are no longer needed
//! 6 0 5 3 4 0      clause 6 is empty: clause 5 forces x, clause 3 forces y, and clause 4 is then false
//! ```
//!
//! That kind of argument is *reverse unit propagation*. Each line lists the clauses to use as *hints*, so the checker
//! never searches. A proof that reaches the empty clause shows that there is no model.

use super::cnf::{Cnf, Literal};
use crate::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::io::BufRead;

/// A request to stop is looked for once in so many lines.
const LINES_BETWEEN_CHECKS: u64 = 64;
/// A number of so many digits fits in an `i64`.
const MAX_DIGITS: usize = 18;

/// Checks a refutation of `formula` in LRAT text, and returns the number of clauses that it derives.
///
/// Every step must follow from its hints by unit propagation. RAT steps and new variables, which CaDiCaL
/// does not use here, are rejected. Only the clauses that the proof has not yet deleted are kept.
pub fn check_lrat(formula: &Cnf, mut proof: impl BufRead, monitor: &dyn Monitor) -> Result<u64> {
    let mut checker = Checker {
        given: formula.iter().map(Some).collect(),
        derived: FxHashMap::default(),
        false_in: vec![0; 2 * formula.variables() + 2],
        lemmas: 0,
    };
    let mut line = Vec::new();
    let mut numbers = Vec::new();
    for index in 0.. {
        if index % LINES_BETWEEN_CHECKS == 0 {
            monitor.check()?;
        }
        line.clear();
        let step = match proof.read_until(b'\n', &mut line) {
            Ok(0) => break,
            Ok(_) => parse(&line, &mut numbers),
            Err(_) => Err("it cannot be read"),
        };
        match step.and_then(|step| checker.take(step)) {
            Ok(Derived::Empty) => return Ok(checker.lemmas),
            Ok(Derived::Other) => {}
            Err(reason) => return Err(rejected(format!("in line {}, {reason}", index + 1))),
        }
    }
    Err(rejected("it ends before the empty clause".into()))
}

fn rejected(reason: String) -> Error {
    linemeet_core::Error::Disagreement(format!("the proof is rejected: {reason}")).into()
}

/// A clause's number. Those of the formula count from 1.
pub(super) type Id = i64;

/// One line of a proof.
pub(super) enum Step<'a> {
    /// `ID d ID.. 0`
    Delete(&'a [Id]),
    /// `ID LITERAL.. 0 HINT.. 0`
    Add { id: Id, literals: &'a [i64], hints: &'a [Id] },
}

/// Reads one line. `numbers` is room that the result borrows, so that no line needs an allocation.
pub(super) fn parse<'a>(line: &[u8], numbers: &'a mut Vec<i64>) -> Result<Step<'a>, &'static str> {
    numbers.clear();
    let mut deletes = false;
    for word in line.split(u8::is_ascii_whitespace) {
        match word {
            [] => {}
            b"d" if numbers.len() == 1 => deletes = true,
            [b'-', digits @ ..] => numbers.push(-number(digits)?),
            digits => numbers.push(number(digits)?),
        }
    }
    if deletes {
        return Ok(Step::Delete(&numbers[1..]));
    }
    // Two zeros, of which the second is the last number, make three parts, of which the third is empty.
    let mut parts = numbers.split(|&number| number == 0);
    match (parts.next(), parts.next(), parts.next(), parts.next()) {
        (Some([id, literals @ ..]), Some(hints), Some([]), None) => {
            Ok(Step::Add { id: *id, literals, hints })
        }
        _ => Err("the step is not an id, literals, 0, hints, 0"),
    }
}

fn number(digits: &[u8]) -> Result<i64, &'static str> {
    if !(1..=MAX_DIGITS).contains(&digits.len()) || !digits.iter().all(u8::is_ascii_digit) {
        return Err("a word is no number");
    }
    Ok(digits.iter().fold(0, |number, digit| 10 * number + i64::from(digit - b'0')))
}

/// Whether a step derived the empty clause, which ends the proof.
enum Derived {
    Empty,
    Other,
}

struct Checker<'a> {
    /// The formula's clauses that have not been deleted.
    given: Vec<Option<&'a [Literal]>>,
    /// The lemmas that have not been deleted.
    derived: FxHashMap<Id, Box<[Literal]>>,
    /// For each literal, at the index that [`slot`] gives: the number of the last lemma in whose check it was false. A
    /// literal is false in the present check if that number equals `lemmas`, so nothing has to be cleared between
    /// checks.
    false_in: Vec<u64>,
    /// The lemmas so far, with the one that is being checked.
    lemmas: u64,
}

/// Where a literal is in [`Checker::false_in`].
fn slot(literal: Literal) -> usize {
    2 * literal.unsigned_abs() as usize + usize::from(literal < 0)
}

/// Where a clause would be in [`Checker::given`].
fn place(id: Id) -> usize {
    usize::try_from(id - 1).unwrap_or(usize::MAX)
}

impl Checker<'_> {
    fn take(&mut self, step: Step<'_>) -> Result<Derived, &'static str> {
        match step {
            Step::Delete(ids) => ids.iter().for_each(|&id| self.delete(id)),
            Step::Add { id, literals, hints } => {
                let variables = self.false_in.len() as u64 / 2 - 1;
                if literals.iter().any(|literal| literal.unsigned_abs() > variables) {
                    return Err("a variable is not in the formula");
                }
                let lemma: Box<[_]> = literals.iter().map(|&literal| literal as Literal).collect();
                self.lemmas += 1;
                self.propagate(&lemma, hints)?;
                if lemma.is_empty() {
                    return Ok(Derived::Empty);
                }
                // A proof may use a number again, and then means the new clause.
                self.delete(id);
                self.derived.insert(id, lemma);
            }
        }
        Ok(Derived::Other)
    }

    fn delete(&mut self, id: Id) {
        if let Some(clause) = self.given.get_mut(place(id)) {
            *clause = None;
        }
        self.derived.remove(&id);
    }

    /// Supposes that each literal of the lemma is false. Each hint must then have just one literal left, which is
    /// thereby true, until a hint has none left. That is a conflict, and so the lemma holds.
    fn propagate(&mut self, lemma: &[Literal], hints: &[Id]) -> Result<(), &'static str> {
        let now = self.lemmas;
        lemma.iter().for_each(|&literal| self.false_in[slot(literal)] = now);
        for &hint in hints {
            let given = self.given.get(place(hint)).copied().flatten();
            let clause = given.or_else(|| self.derived.get(&hint).map(AsRef::as_ref));
            let clause = clause.ok_or("a hint names no clause")?;
            let mut not_false =
                clause.iter().filter(|&&literal| self.false_in[slot(literal)] != now);
            let Some(&forced) = not_false.next() else { return Ok(()) };
            if not_false.any(|&other| other != forced) {
                return Err("a hint forces nothing");
            }
            self.false_in[slot(-forced)] = now;
        }
        Err("the hints lead to no conflict")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks a proof against the first `clauses` of the four clauses on two variables.
    fn check(clauses: usize, proof: &str) -> Result<u64> {
        let mut formula = Cnf::default();
        formula.fresh(2);
        [[1, 2], [1, -2], [-1, 2], [-1, -2]].into_iter().take(clauses).for_each(|c| formula.add(c));
        check_lrat(&formula, proof.as_bytes(), &())
    }

    #[test]
    fn accepts_a_proof_and_rejects_each_kind_of_wrong_one() {
        assert_eq!(check(4, "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n"), Ok(2));
        for (clauses, proof, reason) in [
            (3, "5 1 0 1 2 0\n6 0 5 3 4 0", "names no clause"),
            (4, "5 1 0 1 2 0\n5 d 3 0\n6 0 5 3 4 0", "names no clause"),
            (4, "5 1 0 -1 2 0", "names no clause"),
            (4, "5 0 1 2 3 4 0", "forces nothing"),
            (4, "5 1 0 1 0", "no conflict"),
            (4, "5 1 0 1 2 0\n6 0 5 3 0", "no conflict"),
            (4, "5 1 0 1 2 0", "before the empty clause"),
            (4, "5 3 0 1 2 0", "not in the formula"),
            (4, "5 1 0 1 2", "not an id"),
            (4, "5 x 0 0", "no number"),
            (4, "5 1- 0 0", "no number"),
            (4, "5 99999999999999999999 0 0", "no number"),
            (4, "5 1 0 1 2 0 7", "not an id"),
            (4, "5 1 0 1 2 0\n5 d 5 0\n6 0 5 3 4 0", "names no clause"),
            (4, "3 1 0 1 2 0\n6 0 3 3 4 0", "no conflict"),
            (3, "5 1 -1 0 1 2 0\n6 0 5 3 0", "forces nothing"),
        ] {
            let message = check(clauses, proof).unwrap_err().to_string();
            assert!(message.contains(reason), "{proof}: {message}");
        }
    }
}
