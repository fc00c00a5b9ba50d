//! A *model*: a value for each variable, and so for each guard.
//!
//! This is the word's sense in SAT solving, and not the paper's model. A *guard* is a condition on the unknown labels,
//! ports and colours. Each guard is a node of a circuit: a variable, or a gate over other nodes.
//!
//! The solver gives values only to the nodes that clauses have needed. If it says that x is true, and has never heard
//! of y, then y is taken for false, and "x and not y" is found true by evaluating that gate. So a model also answers
//! for guards that are made after it, which lets a search read further into a script while it looks at one model.

use super::aig::Aig;
use linemeet_symbolic::Guard;
use smallvec::{SmallVec, smallvec};

/// The values of the nodes of one graph, computed as they are asked for.
pub struct Model {
    /// The value of each node, if it was given or has been computed.
    values: Vec<Option<bool>>,
    /// The solver's answer, by the solver's own variables. It is empty if the model is not from the solver.
    pub(super) assignment: Vec<bool>,
    /// How many of the formula's constraints it is known to satisfy.
    pub(super) constraints_satisfied: usize,
}

impl Model {
    /// The model that the solver gave, for a formula that had so many constraints.
    pub(super) fn of_solver(assignment: Vec<bool>, constraints: usize) -> Self {
        Self { values: vec![Some(false)], assignment, constraints_satisfied: constraints }
    }

    /// The model in which these guards have these values, and all other variables are false. Of two values for one
    /// node, the later counts.
    pub fn of_values(aig: &Aig, given: impl IntoIterator<Item = (Guard, bool)>) -> Self {
        let mut values = vec![None; aig.len()];
        for (guard, holds) in given {
            values[guard.index()] = Some(holds != guard.is_negated());
        }
        // Node 0 is the constant.
        values[0] = Some(false);
        Self { values, assignment: Vec::new(), constraints_satisfied: 0 }
    }

    /// The value of a guard, in a model that is not from the solver.
    #[cfg(test)]
    pub fn evaluate(&mut self, aig: &Aig, guard: Guard) -> bool {
        self.evaluate_with(aig, guard, |_| None)
    }

    /// The value of a guard. `variable_of` gives the solver's variable for a node, if it has one.
    pub(super) fn evaluate_with(
        &mut self,
        aig: &Aig,
        guard: Guard,
        variable_of: impl Fn(usize) -> Option<usize>,
    ) -> bool {
        if let Some(holds) = self.known(guard) {
            return holds;
        }
        self.values.resize(aig.len(), None);
        // Depth first, with a stack of our own, because a circuit can be too deep for recursion.
        let mut stack: SmallVec<[usize; 16]> = smallvec![guard.index()];
        while let Some(&node) = stack.last() {
            let assigned = variable_of(node).and_then(|variable| self.assignment.get(variable));
            let holds = match (assigned, aig.inputs(node)) {
                (Some(&holds), _) => holds,
                // No clause mentions this variable, so any value will do.
                (None, None) => false,
                (None, Some([a, b])) => match (self.known(a), self.known(b)) {
                    // One false input decides, and the other is never computed.
                    (Some(false), _) | (_, Some(false)) => false,
                    (Some(true), Some(true)) => true,
                    (a_value, _) => {
                        stack.push(if a_value.is_none() { a.index() } else { b.index() });
                        continue;
                    }
                },
            };
            self.values[node] = Some(holds);
            stack.pop();
        }
        self.known(guard) == Some(true)
    }

    /// The value of a guard, if it needs no computing.
    fn known(&self, guard: Guard) -> Option<bool> {
        let of_node = (*self.values.get(guard.index())?)?;
        Some(of_node != guard.is_negated())
    }
}
