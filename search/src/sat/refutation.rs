//! A proof that a formula has no model (no satisfying assignment), written by the solver and then checked.
//!
//! The solver that answered during a search writes no proof, as that would slow down each of its calls. Once it says
//! "no model", a fresh solver gets the final formula and writes an LRAT proof into a temporary file. `lrat` then checks
//! that file against the formula. A [`Refutation`] exists only if the check has passed.

use super::cadical::{Cadical, Status};
use super::cnf::Cnf;
use super::join::{JoinedProof, no_room};
use super::lrat::check_lrat;
use crate::parallel::map_all;
use crate::{Context, Monitor, Result};
use linemeet_core::Limits;
use serde::Serialize;
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// The bytes of a proof that are read at once.
const READ_BUFFER: usize = 1 << 16;

/// An LRAT proof that [`check_lrat`] has accepted.
#[derive(Debug, Serialize)]
pub struct Refutation {
    lemmas: u64,
    #[serde(skip)]
    proof: NamedTempFile,
}

impl Refutation {
    /// The number of clauses that the proof derives, the empty one included.
    pub fn lemmas(&self) -> u64 {
        self.lemmas
    }

    /// A temporary file with its text, which lasts as long as this value. It may not fit in memory.
    pub fn path(&self) -> &Path {
        self.proof.path()
    }
}

impl Cnf {
    /// Has a new solver prove that there is no model, and checks its proof. A model is an error.
    #[doc(hidden)]
    pub fn refute(&self, limits: Limits, monitor: &dyn Monitor) -> Result<Refutation> {
        let context = Context::of(limits, monitor);
        self.check(self.unchecked_proof(limits, context)?, context)
    }

    /// The formula which says that one of the `parts` has a model, with its refutation. Each part has a solver of its
    /// own, and their proofs are joined before the one check.
    #[doc(hidden)]
    pub fn refute_each(
        parts: &[Self],
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<(Self, Refutation)> {
        let context = Context::of(limits, monitor);
        let proofs = map_all(parts, |part| part.unchecked_proof(limits, context))?;
        let any = Self::any_of(parts);
        let mut joined = JoinedProof::new(&any, parts.len(), BufWriter::new(temporary()?));
        for (part, proof) in parts.iter().zip(proofs) {
            joined.append(part, BufReader::new(proof.reopen().map_err(no_room)?), context)?;
        }
        let joined = joined.finish()?.into_inner().map_err(|error| no_room(error.into()))?;
        let refutation = any.check(joined, context)?;
        Ok((any, refutation))
    }

    fn check(&self, proof: NamedTempFile, context: Context<'_>) -> Result<Refutation> {
        let text = BufReader::with_capacity(READ_BUFFER, proof.reopen().map_err(no_room)?);
        Ok(Refutation { lemmas: check_lrat(self, text, &context)?, proof })
    }

    fn unchecked_proof(&self, limits: Limits, context: Context<'_>) -> Result<NamedTempFile> {
        self.fits(limits)?;
        let mut proof = temporary()?;
        match self.iter().position(<[_]>::is_empty) {
            // For a formula that has the empty clause, the solver writes nothing. The proof is one step that cites it.
            Some(index) => {
                let (new_id, cited_id) = (self.clauses() + 1, index + 1);
                writeln!(proof, "{new_id} 0 {cited_id} 0").map_err(no_room)?
            }
            None => self.write_proof(proof.path(), context)?,
        }
        Ok(proof)
    }

    fn write_proof(&self, proof: &Path, context: Context<'_>) -> Result<()> {
        let mut header = temporary()?;
        writeln!(header, "p cnf {} {}", self.variables(), self.clauses()).map_err(no_room)?;
        let cadical = Cadical::with_proof(header.path(), proof).map_err(no_room)?;
        let cadical = cadical.load(self.literals(), context)?;
        let (cadical, status) = cadical.solve(&[], None, context)?;
        if status != Status::Unsatisfiable {
            let message = "a formula came out as unsatisfiable and as satisfiable".into();
            return Err(linemeet_core::Error::Disagreement(message).into());
        }
        cadical.flush_proof().map_err(no_room)
    }
}

fn temporary() -> Result<NamedTempFile> {
    NamedTempFile::with_prefix("linemeet-").map_err(no_room)
}
