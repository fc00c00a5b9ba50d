//! Incremental solving, under assumptions.
//!
//! A search asks about one growing formula many times. With "x or y", the *assumption* "not x" gives a model with y.
//! After the clause "not y" is added, the same assumption gives no model, and is named as the reason. An assumption
//! binds for one call only, so what the solver learns stays true, and makes the later calls quick.

use super::cadical::{Cadical, Setting, Status};
use super::cnf::{Cnf, Literal};
use crate::{Context, Monitor, Result};
use linemeet_core::Limits;

/// A solver for one formula, which may grow between calls. It keeps what it has learnt.
#[derive(Default)]
pub struct Solver {
    settings: Vec<Setting>,
    /// The solver, and how many of the formula's literals it has been given. After a stop there is none.
    running: Option<(Cadical, usize)>,
}

/// What a solver found within its budget.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solved {
    /// An assignment that makes the formula true: the value of each variable, by its number.
    Model(Vec<bool>),
    /// The solver says that no assignment does. This is not checked here; [`Cnf::refute`] checks such a claim.
    NoModel {
        /// Some of the assumptions, which are already enough to leave no model.
        failed: Vec<Literal>,
    },
    /// The solver gave up at its limit on conflicts, which are the dead ends of its search.
    Unknown,
}

impl Solver {
    /// A solver with these of CaDiCaL's options, and its defaults for all others.
    pub fn new(settings: &[Setting]) -> Self {
        Self { settings: settings.to_vec(), running: None }
    }

    /// Solves `formula`, which must extend that of the call before. The assumptions and the limit on
    /// conflicts hold for this call only.
    pub fn solve(
        &mut self,
        formula: &Cnf,
        assumptions: &[Literal],
        conflicts: Option<u32>,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Solved> {
        let context = Context::of(limits, monitor);
        formula.fits(limits)?;
        let (cadical, loaded) =
            self.running.take().unwrap_or_else(|| (Cadical::new(&self.settings), 0));
        let cadical = cadical.load(&formula.literals()[loaded..], context)?;
        let (cadical, status) = cadical.solve(assumptions, conflicts, context)?;
        let solved = match status {
            Status::Satisfiable => {
                let variables = 0..=formula.variables() as Literal;
                Solved::Model(variables.map(|variable| cadical.is_true(variable)).collect())
            }
            Status::Unsatisfiable => {
                let failed = assumptions.iter().copied().filter(|&one| cadical.has_failed(one));
                Solved::NoModel { failed: failed.collect() }
            }
            Status::OutOfConflicts => Solved::Unknown,
        };
        self.running = Some((cadical, formula.literals().len()));
        Ok(solved)
    }

    /// Drops the solver on another thread, for a caller that must stop. A large one takes a second to free.
    pub fn abandon(self) {
        _ = std::thread::Builder::new().spawn(move || drop(self));
    }
}
