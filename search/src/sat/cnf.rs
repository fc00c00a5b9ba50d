//! Formulas in conjunctive normal form (CNF), and a few standard encodings.
//!
//! A formula is a list of *clauses* that must all hold, and a clause is a list of *literals* of which one must hold.
//! As in the file format DIMACS, variables are numbered from 1, a minus sign means "not", and 0 ends a clause.
//! So "(x or not y) and y" is `1 -2 0 2 0`.

use crate::Result;
use itertools::Itertools;
use linemeet_core::Limits;
use std::fmt;

/// A variable from 1 up, or its negation, as in DIMACS.
pub type Literal = i32;

/// The memory for each variable, clause and literal: what CaDiCaL takes while it collects garbage, plus our own copy.
const BYTES_PER_VARIABLE: f64 = 250.0;
const BYTES_PER_CLAUSE: f64 = 150.0;
const BYTES_PER_LITERAL: f64 = 20.0;

/// A formula in conjunctive normal form. As text it is a DIMACS file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    variables: Literal,
    clauses: usize,
    /// Each clause ends with 0.
    literals: Vec<Literal>,
}

impl Cnf {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    /// The number of clauses.
    pub fn clauses(&self) -> usize {
        self.clauses
    }

    /// Refuses a formula of about this size if solving it would take more than the memory allowed.
    #[doc(hidden)]
    pub fn would_fit(variables: f64, clauses: f64, literals: f64, limits: Limits) -> Result<()> {
        let bytes = BYTES_PER_VARIABLE * variables
            + BYTES_PER_CLAUSE * clauses
            + BYTES_PER_LITERAL * literals;
        Ok(limits.fit(format_args!("a formula of {clauses:.1e} clauses"), bytes as u128)?)
    }

    /// The same for this formula. It is cheap, so whoever builds one can ask often.
    #[doc(hidden)]
    pub fn fits(&self, limits: Limits) -> Result<()> {
        let literals = self.literals.len() - self.clauses;
        Self::would_fit(self.variables.into(), self.clauses as f64, literals as f64, limits)
    }

    /// The first of `count` new variables.
    #[doc(hidden)]
    pub fn fresh(&mut self, count: usize) -> Literal {
        self.variables += count as Literal;
        self.variables + 1 - count as Literal
    }

    /// Adds a clause on variables from [`Self::fresh`].
    #[doc(hidden)]
    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        for literal in clause {
            debug_assert!((1..=self.variables).contains(&literal.abs()));
            self.literals.push(literal);
        }
        self.literals.push(0);
        self.clauses += 1;
    }

    /// Demands that at most one of the `count` variables from `first` on is true, by one clause for each pair.
    #[doc(hidden)]
    pub fn at_most_one(&mut self, first: Literal, count: usize) {
        let end = first + count as Literal;
        for (one, other) in (first..end).tuple_combinations() {
            self.add([-one, -other]);
        }
    }

    /// Demands that the first members of `pairs`, read as a binary number, are at least the second members.
    ///
    /// This is the *lex-leader* constraint of symmetry breaking (Crawford and others, 1996).
    /// If the pairs are the variables in one fixed order, each with its image under a symmetry, the largest
    /// model of each orbit meets this demand for all symmetries at once. So a model remains if there was one.
    #[doc(hidden)]
    pub fn not_below(&mut self, pairs: impl IntoIterator<Item = (Literal, Literal)>) {
        // True if an earlier pair differs, which settles the comparison. The first pair has no earlier one.
        let mut differed = None;
        for (x, y) in pairs {
            let still_equal = self.fresh(1);
            // Unless it is settled, x is at least y.
            self.add(differed.into_iter().chain([x, -y]));
            // And it stays unsettled unless x is true and y is false.
            self.add(differed.into_iter().chain([x, still_equal]));
            self.add(differed.into_iter().chain([-y, still_equal]));
            differed = Some(-still_equal);
        }
    }

    /// The formula that has a model just if one of the `parts` has. Each part gets a *selector* variable, after
    /// the variables of all parts, and its clauses bind only where that is true. The last clause demands a selector.
    #[doc(hidden)]
    pub fn any_of(parts: &[Self]) -> Self {
        let mut any = Self::default();
        any.fresh(parts.iter().map(Self::variables).max().unwrap_or(0));
        let first_selector = any.fresh(parts.len());
        for (part, selector) in parts.iter().zip(first_selector..) {
            for clause in part.iter() {
                any.add(clause.iter().copied().chain([-selector]));
            }
        }
        any.add(first_selector..=any.variables);
        any
    }

    /// Its text, a line at a time.
    #[doc(hidden)]
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let header = format!("p cnf {} {}\n", self.variables, self.clauses);
        let line = |clause: &[Literal]| format!("{}\n", clause.iter().chain(&[0]).format(" "));
        std::iter::once(header).chain(self.iter().map(line))
    }

    /// The clauses, each with its closing 0.
    pub(super) fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// The clauses, without their closing 0.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[Literal]> {
        self.literals.split(|&literal| literal == 0).take(self.clauses)
    }
}

impl fmt::Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().try_for_each(|line| f.write_str(&line))
    }
}
