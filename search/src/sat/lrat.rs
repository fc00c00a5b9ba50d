//! A checker of LRAT proofs. It shares nothing with the solver, and is all that an UNSAT answer rests on.

use super::{Cnf, Literal};
use crate::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::io::BufRead;

/// Checks a refutation of `formula` in LRAT text, and returns the number of clauses that it derives.
///
/// Every step must follow from its hints by unit propagation. RAT steps and new variables, which CaDiCaL
/// does not use here, are rejected.
pub fn check_lrat(formula: &Cnf, proof: impl BufRead, monitor: &dyn Monitor) -> Result<u64> {
    let mut checker = Checker {
        clauses: (1..).zip(formula.iter().map(Box::from)).collect(),
        values: vec![(0, false); formula.variables() + 1],
        lemmas: 0,
    };
    for (index, line) in proof.lines().enumerate() {
        monitor.check()?;
        match line.map_err(|_| "it cannot be read").and_then(|line| checker.step(&line)) {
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

enum Derived {
    Empty,
    Other,
}

struct Checker {
    clauses: FxHashMap<i64, Box<[Literal]>>,
    /// For each variable, the lemma in whose check it last had a value, and that value.
    values: Vec<(u64, bool)>,
    lemmas: u64,
}

impl Checker {
    /// `ID d ID.. 0` deletes clauses, and `ID LITERAL.. 0 HINT.. 0` adds one.
    fn step(&mut self, line: &str) -> Result<Derived, &'static str> {
        let numbers = |text: &str| {
            let parsed: Result<Vec<i64>, _> =
                text.split_ascii_whitespace().map(str::parse).collect();
            parsed.map_err(|_| "a word is no number")
        };
        if let Some((_, deleted)) = line.split_once(" d ") {
            numbers(deleted)?.iter().for_each(|id| _ = self.clauses.remove(id));
            return Ok(Derived::Other);
        }
        let numbers = numbers(line)?;
        let parts: Vec<_> = numbers.split(|&number| number == 0).collect();
        let [[id, literals @ ..], hints, []] = parts[..] else {
            return Err("the step is not an id, literals, 0, hints, 0");
        };
        if literals.iter().any(|literal| literal.unsigned_abs() >= self.values.len() as u64) {
            return Err("a variable is not in the formula");
        }
        let lemma: Box<[Literal]> = literals.iter().map(|&literal| literal as Literal).collect();
        self.lemmas += 1;
        self.propagate(&lemma, hints)?;
        self.clauses.insert(*id, lemma);
        Ok(if literals.is_empty() { Derived::Empty } else { Derived::Other })
    }

    /// With the lemma false, each hint must force one literal, until one is false.
    fn propagate(&mut self, lemma: &[Literal], hints: &[i64]) -> Result<(), &'static str> {
        let variable = |literal: Literal| literal.unsigned_abs() as usize;
        for &literal in lemma {
            self.values[variable(literal)] = (self.lemmas, literal < 0);
        }
        for hint in hints {
            let clause = self.clauses.get(hint).ok_or("a hint names no clause")?;
            let mut open =
                clause.iter().filter(|&&l| self.values[variable(l)] != (self.lemmas, l < 0));
            let Some(&forced) = open.next() else { return Ok(()) };
            if open.any(|&other| other != forced) {
                return Err("a hint forces nothing");
            }
            self.values[variable(forced)] = (self.lemmas, forced > 0);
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
        ] {
            let message = check(clauses, proof).unwrap_err().to_string();
            assert!(message.contains(reason), "{proof}: {message}");
        }
    }
}
