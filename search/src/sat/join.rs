//! Joins the refutations of several formulas, the *parts*, into one refutation of their [`Cnf::any_of`].
//!
//! A *refutation* proves that a formula has no solution. It derives clauses, its *lemmas*, until it reaches the empty
//! clause. The joined proof is checked like any other, so a mistake in this file cannot make a false claim pass.
//!
//! In the joined formula, each clause of a part has one more literal: "this part is not selected". Adding that literal
//! to each lemma keeps the part's proof valid. Its lemma `x` becomes `x or not selected`, and its empty clause becomes
//! `not selected`. Once every part has that, the clause "some part is selected" is false, which ends the proof.
//!
//! Clauses are cited by number, so the numbers of each part are moved to where its clauses and lemmas now are.

use super::cnf::Cnf;
use super::lrat::{Id, Step, parse};
use crate::{Context, Error, Result};
use itertools::Itertools;
use std::io::{BufRead, Write};

/// A joined proof, as far as it is written.
pub(super) struct JoinedProof<W> {
    text: W,
    /// The variable that selects the next part.
    selector: usize,
    /// How many clauses the parts so far have.
    clauses_before: Id,
    /// The highest number of a clause or lemma so far.
    last_id: Id,
    /// For each part so far, the lemma that it is not selected.
    conclusions: Vec<Id>,
}

impl<W: Write> JoinedProof<W> {
    /// An empty proof for the formula `any`, which was made of so many parts.
    pub fn new(any: &Cnf, parts: usize, text: W) -> Self {
        Self {
            text,
            // The selectors are the last variables.
            selector: any.variables() + 1 - parts,
            clauses_before: 0,
            last_id: any.clauses() as Id,
            conclusions: Vec::new(),
        }
    }

    /// Adds the proof of the next part.
    pub fn append(&mut self, part: &Cnf, proof: impl BufRead, context: Context<'_>) -> Result<()> {
        let own_clauses = part.clauses() as Id;
        let (clauses_before, ids_before) = (self.clauses_before, self.last_id);
        let renumbered = |&id: &Id| {
            let is_lemma = id > own_clauses;
            if is_lemma { ids_before + (id - own_clauses) } else { clauses_before + id }
        };
        let not_selected = -(self.selector as i64);

        let mut numbers = Vec::new();
        for line in proof.split(b'\n') {
            context.check()?;
            match parse(&line.map_err(no_room)?, &mut numbers) {
                Ok(Step::Add { id, literals, hints }) => {
                    self.last_id = renumbered(&id);
                    let lemma = literals.iter().copied().chain([not_selected]).format(" ");
                    let hints = hints.iter().map(renumbered).chain([0]).format(" ");
                    writeln!(self.text, "{} {lemma} 0 {hints}", self.last_id).map_err(no_room)?;
                    if literals.is_empty() {
                        break;
                    }
                }
                Ok(Step::Delete([ids @ .., 0])) => {
                    let ids = ids.iter().map(renumbered).chain([0]).format(" ");
                    writeln!(self.text, "{} d {ids}", self.last_id).map_err(no_room)?;
                }
                // A line that is no step is left out. If the proof needed it, the checker rejects the whole.
                _ => {}
            }
        }
        self.conclusions.push(self.last_id);
        self.clauses_before += own_clauses;
        self.selector += 1;
        Ok(())
    }

    /// Adds the empty clause, and gives the text back.
    pub fn finish(mut self) -> Result<W> {
        let some_part_is_selected = self.clauses_before + 1;
        let hints = self.conclusions.iter().copied().chain([some_part_is_selected]).format(" ");
        writeln!(self.text, "{} 0 {hints} 0", self.last_id + 1).map_err(no_room)?;
        Ok(self.text)
    }
}

/// The error for a temporary file that cannot be written or read.
pub(super) fn no_room(error: std::io::Error) -> Error {
    Error::Space(format!("cannot keep the proof: {error}; set TMPDIR to a folder with room"))
}
