//! The one formula of a search, and the questions that are put to the SAT solver.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. A *model* is an assignment from the SAT solver,
//! which makes each guard true or false. The solver's effort is counted in *conflicts*, the dead ends of its search.
//!
//! A *case* is a choice of labels, ports and delay. The formula has two kinds of clause:
//!
//! - A *constraint* holds in every case. "The two start labels differ" is one.
//! - A *blocking clause* sets aside cases that are known to meet in time. "Not both: bit 0 of the early agent's label
//!   is 1, and the delay is at least 2" might be one.
//!
//! The search asks for a model of both kinds, which is a case that may still be slow. The interpreter asks whether a
//! branch can be taken at all, and for that only the constraints count. One solver serves both, because each blocking
//! clause has an *activation literal*: it binds only while that literal is assumed.
//!
//! A branch that the solver finds impossible is *pruned*. That is not taken on trust either. The final formula says
//! "some case is not blocked, or takes a pruned branch", and its refutation is checked.

use super::aig::{Aig, Signature};
use super::model::Model;
use super::tseitin::Tseitin;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::sat::{Cnf, Solved, Solver};
use linemeet_core::{Limits, Threshold};
use linemeet_symbolic::Guard;
use rustc_hash::FxHashMap;

/// The total work that may go into pruning conjunctions. Its unit is roughly one variable that the solver visits.
const PRUNING_EFFORT: usize = 20_000_000;
/// The same, where a test forces budgets small.
const SMALL_PRUNING_EFFORT: usize = 5000;
/// What any call of the solver counts against that.
const EFFORT_PER_CALL: usize = 100;
/// Pruning a conjunction only saves work, so the solver soon gives up on it.
const CONFLICTS_PER_CONJUNCTION: u32 = 30;

/// The guards of a search, what is known about them, and a solver that has been told so.
pub struct Formula<'a> {
    pub aig: Aig,
    encoding: Tseitin,
    solver: Solver,
    /// The clauses that hold in every case.
    constraints: Vec<Vec<Guard>>,
    /// The activation literal of the blocking clauses.
    is_blocking: Guard,
    /// Guards that the solver found impossible, and that were then taken for false.
    pruned: Vec<Guard>,
    /// The solver's answers to [`Self::is_possible`].
    known_possible: FxHashMap<Guard, bool>,
    effort_left: usize,
    limits: Limits,
    context: Context<'a>,
    /// What stopped the solver at a moment when the interpreter could not be told. [`Self::check`] gives it.
    pending_error: Option<Error>,
}

impl<'a> Formula<'a> {
    pub fn new(limits: Limits, context: Context<'a>) -> Self {
        let mut aig = Aig::new();
        let is_blocking = aig.variable(Signature::NEVER);
        Self {
            aig,
            encoding: Tseitin::new(),
            solver: Solver::default(),
            constraints: Vec::new(),
            is_blocking,
            pruned: Vec::new(),
            known_possible: FxHashMap::default(),
            effort_left: limits.thresholds.pick(
                Threshold::Budgets,
                PRUNING_EFFORT,
                SMALL_PRUNING_EFFORT,
            ),
            limits,
            context,
            pending_error: None,
        }
    }

    /// An error if it is time to stop, or if the formula has grown too large.
    pub fn check(&self) -> Result<()> {
        if let Some(error) = &self.pending_error {
            return Err(error.clone());
        }
        self.context.check()?;
        // The circuit may take half of the memory, as the solver needs room too.
        self.limits.fit("the circuit of the script's conditions", 2 * self.aig.bytes())?;
        self.encoding.cnf.fits(self.limits)
    }

    /// States that in every case one of these guards holds.
    pub fn constrain(&mut self, guards: impl IntoIterator<Item = Guard>) {
        let clause: Vec<_> = guards.into_iter().collect();
        self.encoding.add_clause(&self.aig, clause.iter().copied());
        self.constraints.push(clause);
    }

    /// States that a case in which all of these guards hold is of no more interest.
    pub fn block(&mut self, guards: impl IntoIterator<Item = Guard>) {
        let clause = guards.into_iter().chain([self.is_blocking]).map(|guard| !guard);
        self.encoding.add_clause(&self.aig, clause);
    }

    fn solve(&mut self, assumed: &[Guard], conflicts: Option<u32>) -> Result<Solved> {
        let literals: Vec<_> =
            assumed.iter().map(|&guard| self.encoding.literal(&self.aig, guard)).collect();
        self.solver.solve(&self.encoding.cnf, &literals, conflicts, self.limits, &self.context)
    }

    /// False only if the guard holds in no case, blocked or not. It then counts as pruned.
    pub fn is_possible(&mut self, guard: Guard, conflicts: Option<u32>) -> bool {
        if !guard.is_open() || self.pending_error.is_some() {
            return guard != Guard::FALSE;
        }
        if let Some(&known) = self.known_possible.get(&guard) {
            return known;
        }
        let solved = self.solve(&[guard, !self.is_blocking], conflicts);
        let is_possible = !matches!(solved, Ok(Solved::NoModel { .. }));
        // A model has a value for every variable, while a contradiction is most often found at once.
        let effort = EFFORT_PER_CALL + if is_possible { self.encoding.cnf.variables() } else { 0 };
        self.effort_left = self.effort_left.saturating_sub(effort);
        if !is_possible {
            self.pruned.push(guard);
        }
        if !matches!(solved, Ok(Solved::Unknown)) {
            self.known_possible.insert(guard, is_possible);
        }
        self.pending_error = solved.err();
        is_possible
    }

    /// The conjunction, or false if that is quickly seen to hold in no case.
    pub fn and(&mut self, a: Guard, b: Guard) -> Guard {
        let nodes_before = self.aig.len();
        let both = self.aig.and(a, b);
        if self.aig.holds_in_simulation(both) {
            return both;
        }
        // Two guards that are each common, but are never seen together, probably contradict each other. Below a rare
        // guard the simulation says nothing, and every conjunction there would be a question for the solver.
        let is_suspicious = self.aig.holds_in_simulation(a) && self.aig.holds_in_simulation(b);
        let is_new = both.index() >= nodes_before;
        let is_possible = if is_new && is_suspicious && self.effort_left > 0 {
            self.is_possible(both, Some(CONFLICTS_PER_CONJUNCTION))
        } else {
            self.known_possible.get(&both) != Some(&false)
        };
        if is_possible { both } else { Guard::FALSE }
    }

    /// Asks for a case that is not blocked, and in which the `assumed` guards hold.
    pub fn find(&mut self, assumed: &[Guard], conflicts: Option<u32>) -> Result<Found> {
        self.check()?;
        let assumed = [&[self.is_blocking], assumed].concat();
        Ok(match self.solve(&assumed, conflicts)? {
            Solved::Model(assignment) => {
                Found::Model(Model::of_solver(assignment, self.constraints.len()))
            }
            Solved::NoModel { .. } => Found::Nothing,
            Solved::Unknown => Found::OutOfConflicts,
        })
    }

    /// The value of a guard in a model.
    pub fn holds(&self, guard: Guard, model: &mut Model) -> bool {
        model.evaluate_with(&self.aig, guard, |node| self.encoding.variable(node))
    }

    /// Whether no constraint has been added since the solver gave the model. If one has, the model may be no case.
    pub fn is_current(&self, model: &Model) -> bool {
        model.constraints_satisfied == self.constraints.len()
    }

    /// A model from the solver, with other values for some variables. The result need not satisfy any clause.
    pub fn vary(&self, model: &Model, changes: impl Iterator<Item = (Guard, bool)>) -> Model {
        let variables = (0..self.aig.len()).filter(|&node| self.aig.inputs(node).is_none());
        let as_they_were = variables.filter_map(|node| {
            let holds = model.assignment.get(self.encoding.variable(node)?)?;
            Some((Guard::new(node), *holds))
        });
        Model::of_values(&self.aig, as_they_were.chain(changes))
    }

    /// The number of variables that the solver has: a measure of what one model costs.
    pub fn variables(&self) -> usize {
        self.encoding.cnf.variables()
    }

    /// Ends the search, and gives the formula which says that some case is not blocked, or takes a pruned branch.
    ///
    /// What stays behind is a new solver that knows only the constraints. So [`Self::find`] then ranges over all cases,
    /// and the models from before mean nothing.
    pub fn take_final_cnf(&mut self) -> Cnf {
        let pruned = std::mem::take(&mut self.pruned);
        self.encoding.add_clause(&self.aig, pruned.into_iter().chain([self.is_blocking]));
        let finished = std::mem::replace(&mut self.encoding, Tseitin::new());
        self.solver = Solver::default();
        for clause in &self.constraints {
            self.encoding.add_clause(&self.aig, clause.iter().copied());
        }
        finished.cnf
    }
}

/// The solver's answer to [`Formula::find`].
pub enum Found {
    Model(Model),
    /// There is no such case.
    Nothing,
    /// The solver gave up.
    OutOfConflicts,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blocked_case_is_still_possible_and_the_final_formula_has_no_model() {
        let mut formula = Formula::new(Limits::default(), Context::new());
        let [x, y] = [(); 2].map(|()| formula.aig.variable(Signature::NEVER));
        formula.constrain([x, y]);
        let neither = formula.aig.and(!x, !y);
        assert!(!formula.is_possible(neither, None));

        formula.block([x]);
        assert!(formula.is_possible(x, None));
        let Ok(Found::Model(mut model)) = formula.find(&[], None) else { panic!("y is left") };
        assert_eq!([x, y].map(|guard| formula.holds(guard, &mut model)), [false, true]);

        formula.block([y]);
        assert!(matches!(formula.find(&[], None), Ok(Found::Nothing)));
        formula.take_final_cnf().refute(Limits::default(), &()).unwrap();
        assert!(matches!(formula.find(&[x], None), Ok(Found::Model(_))));
        assert!(matches!(formula.find(&[neither], None), Ok(Found::Nothing)));
    }
}
