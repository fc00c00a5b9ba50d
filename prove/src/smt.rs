//! The cases of a theorem in SMT-LIB, so that other solvers can confirm them.
//!
//! For each case it asserts the facts, and that none of the meetings which the proof names takes place.
//! The proof's splits and sums are left out, so a solver has to find its own. To keep the script
//! linear, each product of unknowns is an unknown of its own, and only the products of facts that the
//! proof uses tie them together.

use crate::case::Case;
use crate::check::{Branch, check, conditions};
use crate::polynomial::{Monomial, Polynomial, Unknown};
use crate::proof::Step;
use crate::theorem::Theorem;
use itertools::Itertools;
use num_bigint::Sign;
use std::collections::BTreeSet;

impl Theorem {
    /// One SMT-LIB script, in which every `check-sat` must answer `unsat`.
    pub fn smt(&self) -> String {
        let comment = self.to_string().replace(char::is_control, " ");
        let cases = self.proved().map(|(case, proof)| script(case, proof));
        format!("; {comment}\n; Every check-sat must answer unsat.\n(set-logic QF_LIA)\n")
            + &cases.collect::<String>()
    }
}

/// The assertions of one case.
#[derive(Default)]
struct Assertions {
    lines: Vec<String>,
    columns: BTreeSet<String>,
    /// All divisions of the case. Different branches give different ones the same unknown.
    divisions: Vec<[String; 2]>,
}

fn script(case: &Case, proof: &[Step]) -> String {
    let mut all = Assertions::default();
    for fact in &case.facts {
        let fact = all.holds([fact], &[]);
        all.lines.push(fact);
    }
    let checked = check(case, proof, |branch, step| {
        all.note(case, branch, step);
        Ok(())
    });
    debug_assert!(checked.is_ok(), "a theorem has only checked proofs");
    let declarations =
        all.columns.iter().map(|name| format!("(declare-const {name} Int)\n")).join("");
    let assertions = all.lines.iter().unique().map(|line| format!("(assert {line})\n")).join("");
    format!("; {}\n(push 1)\n{declarations}{assertions}(check-sat)\n(pop 1)\n", case.title)
}

impl Assertions {
    fn note(&mut self, case: &Case, branch: &Branch, step: &Step) {
        let mut names = Vec::from_iter((0..case.unknowns).map(|index| Unknown(index).to_string()));
        for division in &branch.divisions {
            let [numerator, divisor] = &**division;
            self.define(numerator, divisor, &mut names);
        }
        match step {
            Step::Meet { legs, time } => {
                let all = self.holds(&conditions(case, legs, time).unwrap_or_default(), &names);
                self.lines.push(format!("(not {all})"));
            }
            Step::Empty(sum) => {
                for (_, facts) in sum.iter().filter(|(_, facts)| facts.len() > 1) {
                    let factors = facts.iter().map(|&fact| &*branch.facts[fact]);
                    let product = factors.clone().fold(Polynomial::number(1), |all, one| all * one);
                    let [factors, product] =
                        [self.holds(factors, &names), self.holds([&product], &names)];
                    self.lines.push(format!("(=> {factors} {product})"));
                }
            }
            Step::Split(_) | Step::Divide { .. } => {}
        }
    }

    /// Gives the next unknown the name of this quotient, and says what it is if that is new.
    fn define(&mut self, numerator: &Polynomial, divisor: &Polynomial, names: &mut Vec<String>) {
        let division = [numerator, divisor].map(|part| self.term(part, names));
        let known = self.divisions.iter().position(|known| *known == division);
        let quotient = Unknown(names.len() as u16);
        names.push(format!("q{}", known.unwrap_or(self.divisions.len())));
        if known.is_none() {
            self.divisions.push(division);
            let remainder = numerator - &(divisor * &quotient.into());
            let positive = self.holds([&(divisor - 1)], names);
            let within = self.holds([&remainder, &(divisor - &remainder - 1)], names);
            self.lines.push(format!("(=> {positive} {within})"));
        }
    }

    /// That all of them are at least 0.
    fn holds<'a>(
        &mut self,
        facts: impl IntoIterator<Item = &'a Polynomial>,
        names: &[String],
    ) -> String {
        let each = facts.into_iter().map(|fact| format!("(>= {} 0)", self.term(fact, names)));
        nested("and", "true", each.collect())
    }

    fn term(&mut self, polynomial: &Polynomial, names: &[String]) -> String {
        let terms = polynomial.terms().map(|(monomial, coefficient)| {
            let size = coefficient.magnitude();
            let is_negative = coefficient.sign() == Sign::Minus;
            let number = if is_negative { format!("(- {size})") } else { size.to_string() };
            if monomial.is_empty() {
                number
            } else {
                format!("(* {number} {})", self.column(monomial, names))
            }
        });
        nested("+", "0", terms.collect())
    }

    fn column(&mut self, monomial: &Monomial, names: &[String]) -> String {
        let name =
            |x: &Unknown| names.get(usize::from(x.0)).cloned().unwrap_or_else(|| x.to_string());
        let column = monomial.iter().map(name).sorted().join(".");
        self.columns.insert(column.clone());
        column
    }
}

fn nested(operator: &str, neutral: &str, operands: Vec<String>) -> String {
    match &operands[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}
