//! Guards, as the nodes of an *and-inverter graph* (AIG).
//!
//! A *guard* is a condition on the unknown labels, ports and colours. This file stores all guards of a search.
//!
//! An AIG is a circuit with one kind of gate, "and", whose inputs may be negated. For the variables x and y, "x or y"
//! is the negation of the gate "not x and not y". A [`Guard`] is the number of a node, with a flag for negation.
//! Node 0 is the constant false.
//!
//! Three standard techniques keep the graph small, and spare calls of the solver:
//!
//! - *Structural hashing*: asking for "x and y" twice gives the same node.
//! - *Two-level rewriting* (Brummayer and Biere, 2006): "(x and y) and not x" is seen to be false, with no new gate.
//! - *Random simulation*: each node knows its values under 256 fixed assignments of the variables. If one of them is
//!   true, the guard is no contradiction.

use linemeet_symbolic::Guard;
use rustc_hash::FxHashMap;

/// What a node takes here, and in the tables of the formula and its models.
const BYTES_PER_NODE: usize = 160;

/// The values of a guard under the simulated assignments, one bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Signature(pub [u64; 4]);

impl Signature {
    /// How many assignments are simulated.
    pub const ASSIGNMENTS: usize = 256;
    /// False under all of them.
    pub const NEVER: Self = Self([0; 4]);

    /// Makes it true under one assignment.
    pub fn set(&mut self, assignment: usize) {
        let per_word = u64::BITS as usize;
        self.0[assignment / per_word] |= 1 << (assignment % per_word);
    }

    fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    fn negated(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// An and-inverter graph. It only grows, so a guard stays valid for the whole search.
pub struct Aig {
    /// For each node, the two inputs of its gate; `None` for a variable, and for the constant.
    inputs: Vec<Option<[Guard; 2]>>,
    signatures: Vec<Signature>,
    /// The gate for each pair of inputs, the smaller first.
    gates: FxHashMap<[Guard; 2], Guard>,
}

impl Aig {
    /// The graph that has only the constant.
    pub fn new() -> Self {
        Self { inputs: vec![None], signatures: vec![Signature::NEVER], gates: FxHashMap::default() }
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.inputs.len()
    }

    /// The memory that the nodes take, roughly.
    pub fn bytes(&self) -> u128 {
        (self.len() * BYTES_PER_NODE) as u128
    }

    /// The inputs of a node, if it is a gate.
    pub fn inputs(&self, node: usize) -> Option<[Guard; 2]> {
        self.inputs[node]
    }

    /// A new variable, which has these values in the simulation.
    pub fn variable(&mut self, signature: Signature) -> Guard {
        self.push(None, signature)
    }

    fn push(&mut self, inputs: Option<[Guard; 2]>, signature: Signature) -> Guard {
        self.inputs.push(inputs);
        self.signatures.push(signature);
        Guard::new(self.len() - 1)
    }

    fn signature(&self, guard: Guard) -> Signature {
        let of_node = self.signatures[guard.index()];
        if guard.is_negated() { of_node.negated() } else { of_node }
    }

    /// Whether the guard is true under one of the simulated assignments.
    pub fn holds_in_simulation(&self, guard: Guard) -> bool {
        self.signature(guard) != Signature::NEVER
    }

    pub fn and(&mut self, a: Guard, b: Guard) -> Guard {
        // The constants are the least guards, so after this only `a` need be compared with them.
        let (a, b) = (a.min(b), a.max(b));
        if a == Guard::FALSE || a == !b {
            return Guard::FALSE;
        }
        if a == Guard::TRUE || a == b {
            return b;
        }
        if let Some(simpler) = self.rewrite(a, b).or_else(|| self.rewrite(b, a)) {
            return simpler;
        }
        if let Some(&gate) = self.gates.get(&[a, b]) {
            return gate;
        }
        let gate = self.push(Some([a, b]), self.signature(a).and(self.signature(b)));
        self.gates.insert([a, b], gate);
        gate
    }

    /// "`gate` and `other`", if a look at the inputs of the two shows it to be a guard that exists already.
    fn rewrite(&self, gate: Guard, other: Guard) -> Option<Guard> {
        let [x, y] = self.inputs[gate.index()]?;
        let other_inputs = self.inputs[other.index()];
        let is_input_of_other =
            |guard: Guard| other_inputs.is_some_and(|both| both.contains(&guard));
        let other_implies =
            |guard: Guard| other == guard || !other.is_negated() && is_input_of_other(guard);
        let other_denies_an_input = other_implies(!x) || other_implies(!y);

        if !gate.is_negated() {
            return if other_denies_an_input {
                // (x and y) and not x
                Some(Guard::FALSE)
            } else if other == x || other == y {
                // (x and y) and x
                Some(gate)
            } else {
                None
            };
        }
        if other_denies_an_input {
            // not (x and y) and not x
            return Some(other);
        }
        if other.is_negated() {
            for (shared, differing) in [(x, y), (y, x)] {
                if is_input_of_other(shared) && is_input_of_other(!differing) {
                    // not (x and y) and not (x and not y). This is how the two sides of an `if` join again.
                    return Some(!shared);
                }
            }
        }
        None
    }

    pub fn or(&mut self, a: Guard, b: Guard) -> Guard {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        guards.into_iter().fold(Guard::TRUE, |all, guard| self.and(all, guard))
    }

    pub fn any(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        !self.all(guards.into_iter().map(|guard| !guard))
    }

    /// `then` where `test` holds, and `otherwise` where it does not.
    pub fn if_then_else(&mut self, test: Guard, then: Guard, otherwise: Guard) -> Guard {
        if then == otherwise {
            return then;
        }
        let sides = [self.and(test, then), self.and(!test, otherwise)];
        self.any(sides)
    }

    pub fn xor(&mut self, a: Guard, b: Guard) -> Guard {
        // A fixed order makes `xor(a, b)` and `xor(b, a)` the same node.
        let (a, b) = (a.min(b), a.max(b));
        self.if_then_else(a, !b, b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    #[test]
    fn the_two_sides_of_a_branch_join_to_the_guard_before_it() {
        let mut aig = Aig::new();
        let [before, test] = [(); 2].map(|()| aig.variable(Signature::NEVER));
        let (then, otherwise) = (aig.and(before, test), aig.and(before, !test));
        assert_eq!(aig.or(then, otherwise), before);
        assert_eq!(aig.and(then, otherwise), Guard::FALSE);
        assert_eq!(aig.and(test, before), then);
    }

    /// Three variables have eight assignments, so a byte is a whole truth table.
    #[test]
    fn rewriting_keeps_the_truth_table() {
        let mut random = crate::draw::Random::seed_from_u64(0);
        for _ in 0..500 {
            let mut aig = Aig::new();
            let variable = |table: u8| (aig.variable(Signature([table.into(); 4])), table);
            let mut guards = [0b1010_1010, 0b1100_1100, 0b1111_0000].map(variable).to_vec();
            for _ in 0..12 {
                let [(a, a_table), (b, b_table)] = [(); 2].map(|()| {
                    let (guard, table) = *guards.choose(&mut random).unwrap();
                    if random.random() { (guard, table) } else { (!guard, !table) }
                });
                let both = aig.and(a, b);
                assert_eq!(aig.signature(both).0[0] as u8, a_table & b_table);
                guards.push((both, a_table & b_table));
            }
        }
    }
}
