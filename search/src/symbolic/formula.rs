//! The one formula of a search: what all labelings satisfy, the clauses that rule out early meetings,
//! and the paths that were cut.

use super::circuit::Circuit;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::sat::{Cnf, Literal, Refutation, Solved, Solver};
use linemeet_core::{Limits, Threshold};
use linemeet_symbolic::Guard;
use rustc_hash::FxHashMap;

/// What may go into finding out that conjunctions are impossible, about in variables visited.
const EFFORT: usize = 20_000_000;
const CONFLICTS_PER_CONJUNCTION: u32 = 30;
pub(super) struct Formula<'a> {
    pub(super) circuit: Circuit,
    cnf: Cnf,
    /// The variable of each node that a clause has needed, or 0.
    variables: Vec<Literal>,
    solver: Solver,
    /// The clauses of [`Self::exclude`] hold where this does.
    is_slow: Guard,
    /// Guards that the solver found impossible, and that were then taken for false.
    cuts: Vec<Guard>,
    is_possible: FxHashMap<Guard, bool>,
    effort: usize,
    /// Counts the demands, so that an older model is known not to be one.
    demands: u64,
    limits: Limits,
    context: Context<'a>,
    /// What stopped the solver while the interpreter ran.
    stop: Option<Error>,
}

/// A model, which gives every guard a value. A variable that no clause has is false.
pub(super) struct Model {
    assignment: Vec<bool>,
    values: Vec<Option<bool>>,
    demands: u64,
}

impl<'a> Formula<'a> {
    pub(super) fn new(limits: Limits, context: Context<'a>) -> Self {
        let mut circuit = Circuit::new();
        let is_slow = circuit.variable([0; 4]);
        let mut cnf = Cnf::default();
        let falsehood = cnf.fresh(1);
        cnf.add([-falsehood]);
        Self {
            circuit,
            cnf,
            variables: vec![falsehood],
            solver: Solver::default(),
            is_slow,
            cuts: Vec::new(),
            is_possible: FxHashMap::default(),
            effort: limits.thresholds.pick(Threshold::Budgets, EFFORT, 5000),
            demands: 0,
            limits,
            context,
            stop: None,
        }
    }

    /// An error if it is time to stop, or if the formula has grown too large.
    pub(super) fn check(&self) -> Result<()> {
        self.stop.clone().map_or(Ok(()), Err)?;
        self.context.check()?;
        self.limits.fit("the circuit of the script's conditions", 2 * self.circuit.bytes())?;
        self.cnf.fits(self.limits)
    }

    fn known(&self, guard: Guard) -> Literal {
        self.variables[guard.index()] * if guard.is_negated() { -1 } else { 1 }
    }

    /// Defines the guard and all that it depends on, by Tseitin's clauses.
    fn literal(&mut self, guard: Guard) -> Literal {
        self.variables.resize(self.circuit.len(), 0);
        let mut open = vec![guard.index()];
        while let Some(&node) = open.last() {
            let inputs = self.circuit.inputs(node);
            if self.variables[node] != 0 {
                open.pop();
            } else if let Some(input) = inputs.iter().flatten().find(|&&one| self.known(one) == 0) {
                open.push(input.index());
            } else {
                let gate = self.cnf.fresh(1);
                self.variables[node] = gate;
                if let Some([a, b]) = inputs.map(|inputs| inputs.map(|one| self.known(one))) {
                    self.cnf.add([-gate, a]);
                    self.cnf.add([-gate, b]);
                    self.cnf.add([gate, -a, -b]);
                }
            }
        }
        self.known(guard)
    }

    fn add(&mut self, guards: impl IntoIterator<Item = Guard>) {
        let mut guards: Vec<_> = guards.into_iter().filter(|&one| one != Guard::FALSE).collect();
        guards.sort_unstable();
        guards.dedup();
        if !guards.contains(&Guard::TRUE) {
            let clause: Vec<_> = guards.into_iter().map(|guard| self.literal(guard)).collect();
            self.cnf.add(clause);
        }
    }

    /// States that in every case of the space one of these holds.
    pub(super) fn demand(&mut self, guards: impl IntoIterator<Item = Guard>) {
        self.demands += 1;
        self.add(guards);
    }

    /// States that a case in which all of these hold is of no interest.
    pub(super) fn exclude(&mut self, guards: impl IntoIterator<Item = Guard>) {
        self.add(guards.into_iter().chain([self.is_slow]).map(|guard| !guard));
    }

    fn solve(&mut self, guards: &[Guard], conflicts: Option<u32>) -> Result<Solved> {
        let assumptions: Vec<_> = guards.iter().map(|&guard| self.literal(guard)).collect();
        self.solver.solve(&self.cnf, &assumptions, conflicts, self.limits, &self.context)
    }

    /// False only if no case of the space has the guard. It is then a cut.
    pub(super) fn is_possible(&mut self, guard: Guard, conflicts: Option<u32>) -> bool {
        if !guard.is_open() || self.stop.is_some() {
            return guard != Guard::FALSE;
        }
        if let Some(&known) = self.is_possible.get(&guard) {
            return known;
        }
        let solved = self.solve(&[guard, !self.is_slow], conflicts);
        let is_possible = !matches!(solved, Ok(Solved::NoModel { .. }));
        let cost = 100 + if is_possible { self.cnf.variables() } else { 0 };
        self.effort = self.effort.saturating_sub(cost);
        if !is_possible {
            self.cuts.push(guard);
        }
        if !matches!(solved, Ok(Solved::Unknown)) {
            self.is_possible.insert(guard, is_possible);
        }
        self.stop = solved.err();
        is_possible
    }

    /// The conjunction, or falsehood if that is quickly seen to be impossible.
    pub(super) fn and(&mut self, a: Guard, b: Guard) -> Guard {
        let nodes = self.circuit.len();
        let both = self.circuit.and(a, b);
        if self.circuit.is_sampled(both) {
            return both;
        }
        // Below a rare guard the samples say nothing, and every conjunction would be a question.
        let is_odd = self.circuit.is_sampled(a) && self.circuit.is_sampled(b);
        let is_possible = if both.index() >= nodes && is_odd && self.effort > 0 {
            self.is_possible(both, Some(CONFLICTS_PER_CONJUNCTION))
        } else {
            self.is_possible.get(&both) != Some(&false)
        };
        if is_possible { both } else { Guard::FALSE }
    }

    /// A case that is not excluded, and in which the guards hold.
    pub(super) fn find(&mut self, guards: &[Guard]) -> Result<Option<Model>> {
        self.check()?;
        Ok(match self.solve(&[&[self.is_slow], guards].concat(), None)? {
            Solved::Model(assignment) => {
                Some(Model { assignment, values: vec![Some(false)], demands: self.demands })
            }
            Solved::NoModel { .. } | Solved::Unknown => None,
        })
    }

    /// The model with other values for some variables. It need not satisfy anything.
    pub(super) fn vary(
        &self,
        model: &Model,
        changes: impl Iterator<Item = (Guard, bool)>,
    ) -> Model {
        let mut values = vec![None; self.circuit.len()];
        for (node, value) in values.iter_mut().enumerate() {
            if self.circuit.inputs(node).is_none() {
                *value = Some(self.assigned(node, model) == Some(true));
            }
        }
        changes.for_each(|(variable, holds)| values[variable.index()] = Some(holds));
        Model { assignment: Vec::new(), values, demands: u64::MAX }
    }

    fn assigned(&self, node: usize, model: &Model) -> Option<bool> {
        let variable = self.variables.get(node).filter(|&&variable| variable != 0)?;
        model.assignment.get(*variable as usize).copied()
    }

    pub(super) fn is_current(&self, model: &Model) -> bool {
        model.demands == self.demands
    }

    pub(super) fn holds(&self, guard: Guard, model: &mut Model) -> bool {
        model.values.resize(self.circuit.len(), None);
        let value = |values: &[Option<bool>], guard: Guard| {
            values[guard.index()].map(|holds| holds != guard.is_negated())
        };
        let mut open = smallvec::SmallVec::<[usize; 16]>::from_slice(&[guard.index()]);
        while let Some(&node) = open.last() {
            let found = match (
                model.values[node].or_else(|| self.assigned(node, model)),
                self.circuit.inputs(node),
            ) {
                (Some(holds), _) => Ok(holds),
                (None, None) => Ok(false),
                (None, Some([a, b])) => match (value(&model.values, a), value(&model.values, b)) {
                    (Some(false), _) | (_, Some(false)) => Ok(false),
                    (Some(true), Some(true)) => Ok(true),
                    (None, _) => Err(a),
                    (_, None) => Err(b),
                },
            };
            match found {
                Ok(holds) => model.values[open.pop().unwrap_or(node)] = Some(holds),
                Err(input) => open.push(input.index()),
            }
        }
        value(&model.values, guard) == Some(true)
    }

    /// Has it proved, and the proof checked, that every case is excluded and that none takes a cut path.
    pub(super) fn refute(mut self) -> Result<(Cnf, Refutation)> {
        let cuts = std::mem::take(&mut self.cuts);
        self.add(cuts.into_iter().chain([self.is_slow]));
        drop((self.solver, self.circuit));
        let proof = self.cnf.refute(self.limits, &self.context)?;
        Ok((self.cnf, proof))
    }
}
