//! Joins the refutations of several formulas into one of [`Cnf::any_of`] them. The checker need not trust this.
//!
//! Each lemma of a part holds if that part is chosen. So its empty clause says that it is not, and then no part is.

use super::cnf::Cnf;
use super::lrat::{Id, Step, parse};
use crate::{Context, Error, Result};
use itertools::Itertools;
use std::io::{BufRead, Write};

/// A joined proof, as far as it is written.
pub(super) struct Joined<W> {
    text: W,
    /// The variable that chooses the next part.
    chosen: usize,
    /// The clauses of the parts so far.
    given: Id,
    /// The highest number of a clause so far.
    last: Id,
    /// For each part so far, the lemma that it is not chosen.
    ends: Vec<Id>,
}

impl<W: Write> Joined<W> {
    pub fn new(any: &Cnf, parts: usize, text: W) -> Self {
        let chosen = any.variables() + 1 - parts;
        Self { text, chosen, given: 0, last: any.clauses() as Id, ends: Vec::new() }
    }

    pub fn append(&mut self, part: &Cnf, proof: impl BufRead, context: Context<'_>) -> Result<()> {
        let Self { chosen, given, last, .. } = *self;
        let clauses = part.clauses() as Id;
        let moved = |&id: &Id| if id <= clauses { given + id } else { last + id - clauses };
        let mut numbers = Vec::new();
        for line in proof.split(b'\n') {
            context.check()?;
            // The checker will miss a line that is none.
            match parse(&line.map_err(no_room)?, &mut numbers) {
                Ok(Step::Add { id, literals, hints }) => {
                    self.last = moved(&id);
                    let literals = literals.iter().copied().chain([-(chosen as i64)]);
                    let words = [self.last]
                        .into_iter()
                        .chain(literals)
                        .chain([0])
                        .chain(hints.iter().map(moved));
                    writeln!(self.text, "{} 0", words.format(" ")).map_err(no_room)?;
                    if numbers[1] == 0 {
                        break;
                    }
                }
                Ok(Step::Delete([ids @ .., 0])) => {
                    let ids = ids.iter().map(moved).chain([0]);
                    writeln!(self.text, "{} d {}", self.last, ids.format(" ")).map_err(no_room)?;
                }
                _ => {}
            }
        }
        self.ends.push(self.last);
        self.given += clauses;
        self.chosen += 1;
        Ok(())
    }

    pub fn finish(mut self) -> Result<W> {
        let hints = self.ends.iter().copied().chain([self.given + 1]);
        writeln!(self.text, "{} 0 {} 0", self.last + 1, hints.format(" ")).map_err(no_room)?;
        Ok(self.text)
    }
}

pub(super) fn no_room(error: std::io::Error) -> Error {
    Error::Space(format!("cannot keep the proof: {error}; set TMPDIR to a folder with room"))
}
