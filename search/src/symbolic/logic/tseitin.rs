//! The *Tseitin encoding*: from guards to the clauses that a SAT solver takes.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. Guards are the nodes of a circuit of "and" gates.
//!
//! Each gate gets a variable of its own. For the gate g = "a and b", three clauses tie it to its inputs:
//! "not g or a", "not g or b", and "g or not a or not b". So the formula grows only linearly with the circuit.
//!
//! A gate is encoded when a clause first needs it. Most gates are never needed, and the solver never sees them.

use super::aig::Aig;
use crate::sat::{Cnf, Literal};
use linemeet_symbolic::Guard;

/// Stands for the variable of a node that is not encoded. DIMACS has no variable 0.
const NOT_ENCODED: Literal = 0;

/// A formula about the guards of one graph.
pub struct Tseitin {
    pub cnf: Cnf,
    /// The solver's variable for each node of the graph.
    variables: Vec<Literal>,
}

impl Tseitin {
    pub fn new() -> Self {
        let mut cnf = Cnf::default();
        // Node 0 of every graph is the constant false.
        let falsehood = cnf.fresh(1);
        cnf.add([-falsehood]);
        Self { cnf, variables: vec![falsehood] }
    }

    /// The solver's variable for a node, if it has one.
    pub fn variable(&self, node: usize) -> Option<usize> {
        let variable = *self.variables.get(node)?;
        (variable != NOT_ENCODED).then_some(variable as usize)
    }

    /// The solver's literal for a guard. The guard, and all that it depends on, is encoded if it was not.
    pub fn literal(&mut self, aig: &Aig, guard: Guard) -> Literal {
        self.variables.resize(aig.len(), NOT_ENCODED);
        // Depth first, inputs before their gate. A circuit can be too deep for recursion.
        let mut stack = vec![guard.index()];
        while let Some(&node) = stack.last() {
            if self.variables[node] != NOT_ENCODED {
                stack.pop();
                continue;
            }
            let inputs = aig.inputs(node);
            let is_missing = |input: &&Guard| self.variables[input.index()] == NOT_ENCODED;
            if let Some(input) = inputs.iter().flatten().find(is_missing) {
                stack.push(input.index());
                continue;
            }
            let output = self.cnf.fresh(1);
            self.variables[node] = output;
            if let Some(inputs) = inputs {
                let [a, b] = inputs.map(|input| self.encoded(input));
                self.cnf.add([-output, a]);
                self.cnf.add([-output, b]);
                self.cnf.add([output, -a, -b]);
            }
        }
        self.encoded(guard)
    }

    /// The literal of a guard whose node is encoded.
    fn encoded(&self, guard: Guard) -> Literal {
        let variable = self.variables[guard.index()];
        if guard.is_negated() { -variable } else { variable }
    }

    /// Adds the clause that one of these guards holds.
    pub fn add_clause(&mut self, aig: &Aig, guards: impl IntoIterator<Item = Guard>) {
        let mut guards: Vec<_> =
            guards.into_iter().filter(|&guard| guard != Guard::FALSE).collect();
        if guards.contains(&Guard::TRUE) {
            return;
        }
        guards.sort_unstable();
        guards.dedup();
        let clause: Vec<_> = guards.into_iter().map(|guard| self.literal(aig, guard)).collect();
        self.cnf.add(clause);
    }
}

#[cfg(test)]
mod tests {
    use super::super::aig::Signature;
    use super::*;

    #[test]
    fn only_the_gates_that_a_clause_needs_are_encoded() {
        let mut aig = Aig::new();
        let [a, b] = [(); 2].map(|()| aig.variable(Signature::NEVER));
        let (needed, other) = (aig.and(a, !b), aig.and(a, b));
        let mut encoding = Tseitin::new();
        encoding.add_clause(&aig, [needed]);

        // 1 is the constant, 2 is a, 3 is b, and 4 is the gate.
        assert_eq!(encoding.cnf.to_string(), "p cnf 4 5\n-1 0\n-4 2 0\n-4 -3 0\n4 -2 3 0\n4 0\n");
        assert_eq!(encoding.variable(other.index()), None);
    }
}
