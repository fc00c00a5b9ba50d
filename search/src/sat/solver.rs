//! Incremental solving, under assumptions.

use super::cadical::{Cadical, Setting, Status};
use super::cnf::{Cnf, Literal};
use crate::{Monitor, Result};
use linemeet_core::{Budget, Limits};

/// A solver for one formula, which may grow between calls. It keeps what it has learnt.
#[derive(Default)]
pub struct Solver {
    settings: Vec<Setting>,
    /// With the number of the formula's literals that it has. After a stop there is none.
    running: Option<(Cadical, usize)>,
}

/// What a solver found within its budget.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solved {
    /// The value of each variable, by its number.
    Model(Vec<bool>),
    /// There is none, on the solver's word. [`Cnf::refute`] has that checked.
    NoModel {
        /// Assumptions that suffice for that.
        failed: Vec<Literal>,
    },
    /// The conflicts ran out.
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
        formula.fits(limits)?;
        let monitor = &WithBudget(monitor, limits.budget);
        let (cadical, loaded) =
            self.running.take().unwrap_or_else(|| (Cadical::new(&self.settings), 0));
        let cadical = cadical.load(&formula.literals()[loaded..], monitor)?;
        let (cadical, status) = cadical.solve(assumptions, conflicts, monitor)?;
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

/// Asks for a stop if the monitor does, or if the budget is spent.
pub(super) struct WithBudget<'a>(pub &'a dyn Monitor, pub Budget);

impl Monitor for WithBudget<'_> {
    fn should_stop(&self) -> bool {
        self.1.is_spent() || self.0.should_stop()
    }
}
