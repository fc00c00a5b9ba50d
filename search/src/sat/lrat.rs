//! A checker of LRAT proofs. It shares nothing with the solver, and is all that an UNSAT answer rests on.

use super::cnf::{Cnf, Literal};
use crate::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::io::BufRead;

const LINES_BETWEEN_CHECKS: u64 = 64;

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

pub(super) enum Step<'a> {
    /// `ID d ID.. 0`
    Delete(&'a [Id]),
    /// `ID LITERAL.. 0 HINT.. 0`
    Add { id: Id, literals: &'a [i64], hints: &'a [Id] },
}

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
    let mut parts = numbers.split(|&number| number == 0);
    match [(); 4].map(|()| parts.next()) {
        [Some([id, literals @ ..]), Some(hints), Some([]), None] => {
            Ok(Step::Add { id: *id, literals, hints })
        }
        _ => Err("the step is not an id, literals, 0, hints, 0"),
    }
}

fn number(digits: &[u8]) -> Result<i64, &'static str> {
    if !(1..=18).contains(&digits.len()) || !digits.iter().all(u8::is_ascii_digit) {
        return Err("a word is no number");
    }
    Ok(digits.iter().fold(0, |number, digit| 10 * number + i64::from(digit - b'0')))
}

enum Derived {
    Empty,
    Other,
}

struct Checker<'a> {
    /// The formula's clauses that have not been deleted.
    given: Vec<Option<&'a [Literal]>>,
    derived: FxHashMap<Id, Box<[Literal]>>,
    /// By [`slot`], the last lemma in whose check a literal was false.
    false_in: Vec<u64>,
    lemmas: u64,
}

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
                let end = self.false_in.len() as u64 / 2;
                if literals.iter().any(|literal| literal.unsigned_abs() >= end) {
                    return Err("a variable is not in the formula");
                }
                let lemma: Box<[_]> = literals.iter().map(|&literal| literal as Literal).collect();
                self.lemmas += 1;
                self.propagate(&lemma, hints)?;
                if lemma.is_empty() {
                    return Ok(Derived::Empty);
                }
                self.delete(id);
                self.derived.insert(id, lemma);
            }
        }
        Ok(Derived::Other)
    }

    fn delete(&mut self, id: Id) {
        self.given.get_mut(place(id)).map(Option::take);
        self.derived.remove(&id);
    }

    /// With the lemma false, each hint must force one literal, until one is false.
    fn propagate(&mut self, lemma: &[Literal], hints: &[Id]) -> Result<(), &'static str> {
        let now = self.lemmas;
        lemma.iter().for_each(|&literal| self.false_in[slot(literal)] = now);
        for &hint in hints {
            let given = self.given.get(place(hint)).copied().flatten();
            let clause = given.or_else(|| self.derived.get(&hint).map(AsRef::as_ref));
            let clause = clause.ok_or("a hint names no clause")?;
            let mut open = clause.iter().filter(|&&literal| self.false_in[slot(literal)] != now);
            let Some(&forced) = open.next() else { return Ok(()) };
            if open.any(|&other| other != forced) {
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
