//! SAT answers that are not taken on trust: a model is evaluated, and a refutation is checked.

mod lrat;
mod solver;

pub use lrat::check_lrat;
pub use solver::{Solved, Solver};

use crate::{Error, Monitor, Result};
use serde::Serialize;
use std::fmt;
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// A variable from 1 up, or its negation, as in DIMACS.
pub type Literal = i32;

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

    /// The first of `count` new variables.
    pub fn fresh(&mut self, count: usize) -> Literal {
        self.variables += count as Literal;
        self.variables + 1 - count as Literal
    }

    /// Adds a clause.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.literals.extend(clause.into_iter().chain([0]));
        self.clauses += 1;
    }

    fn iter(&self) -> impl Iterator<Item = &[Literal]> {
        self.literals.split(|&literal| literal == 0).take(self.clauses)
    }

    /// Demands that at most one of the `count` variables from `first` on is true.
    pub fn at_most_one(&mut self, first: Literal, count: usize) {
        let end = first + count as Literal;
        (first..end).for_each(|a| (a + 1..end).for_each(|b| self.add([-a, -b])));
    }

    /// Demands that the first members of `pairs`, read as a binary number, are at least the second members.
    ///
    /// If the pairs are the variables in one fixed order, each with its image under a symmetry, the largest
    /// model of each orbit meets this demand for all symmetries at once. So a model remains if there was one.
    pub fn not_below(&mut self, pairs: impl IntoIterator<Item = (Literal, Literal)>) {
        let mut differed = None;
        for (x, y) in pairs {
            let still_equal = self.fresh(1);
            self.add(differed.into_iter().chain([x, -y]));
            self.add(differed.into_iter().chain([x, still_equal]));
            self.add(differed.into_iter().chain([-y, still_equal]));
            differed = Some(-still_equal);
        }
    }

    /// Has the solver prove that there is no model, and checks its proof.
    pub fn refute(&self, monitor: &dyn Monitor) -> Result<Refutation> {
        let (formula, proof) = (temporary()?, temporary()?);
        let mut writer = BufWriter::new(formula.as_file());
        write!(writer, "{self}").and_then(|()| writer.flush()).map_err(no_room)?;
        let answer = solver::solve_with_proof(formula.path(), proof.path(), monitor);
        let answer = answer.map_err(no_room)?.ok_or(Error::Interrupted)?;
        if answer {
            let message = "a formula came out as unsatisfiable and as satisfiable".into();
            return Err(linemeet_core::Error::Disagreement(message).into());
        }
        let lemmas = check_lrat(self, BufReader::new(proof.reopen().map_err(no_room)?), monitor)?;
        Ok(Refutation { lemmas, proof })
    }
}

fn temporary() -> Result<NamedTempFile> {
    NamedTempFile::with_prefix("linemeet-").map_err(no_room)
}

fn no_room(error: std::io::Error) -> Error {
    Error::Space(format!("cannot keep the proof: {error}; set TMPDIR to a folder with room"))
}

impl fmt::Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "p cnf {} {}", self.variables, self.clauses)?;
        self.literals.iter().try_for_each(|&literal| match literal {
            0 => f.write_str("0\n"),
            _ => write!(f, "{literal} "),
        })
    }
}

/// An LRAT proof that [`check_lrat`] has accepted.
#[derive(Debug, Serialize)]
pub struct Refutation {
    lemmas: u64,
    #[serde(skip)]
    proof: NamedTempFile,
}

impl Refutation {
    /// The clauses that it derives, the empty one included.
    pub fn lemmas(&self) -> u64 {
        self.lemmas
    }

    /// A temporary file with its text, which lasts as long as this value.
    pub fn path(&self) -> &Path {
        self.proof.path()
    }
}
