//! Guards, as the nodes of an and-inverter graph in which equal gates are one gate.

use linemeet_symbolic::Guard;
use rustc_hash::FxHashMap;

/// A guard's values under 256 fixed assignments. A guard that is true under one is surely possible.
pub(super) type Samples = [u64; 4];

/// What a node takes here and in the formula's tables.
const BYTES_PER_NODE: usize = 160;

pub(super) struct Circuit {
    /// The two inputs of each gate; `None` for a variable, and for falsehood.
    nodes: Vec<Option<[Guard; 2]>>,
    samples: Vec<Samples>,
    gates: FxHashMap<[Guard; 2], Guard>,
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self { nodes: vec![None], samples: vec![[0; 4]], gates: FxHashMap::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn bytes(&self) -> u128 {
        (self.len() * BYTES_PER_NODE) as u128
    }

    pub(super) fn inputs(&self, index: usize) -> Option<[Guard; 2]> {
        self.nodes[index]
    }

    pub(super) fn variable(&mut self, samples: Samples) -> Guard {
        self.nodes.push(None);
        self.samples.push(samples);
        Guard::new(self.len() - 1)
    }

    fn samples(&self, guard: Guard) -> Samples {
        self.samples[guard.index()].map(|word| if guard.is_negated() { !word } else { word })
    }

    pub(super) fn is_sampled(&self, guard: Guard) -> bool {
        self.samples(guard) != [0; 4]
    }

    pub(super) fn and(&mut self, a: Guard, b: Guard) -> Guard {
        let (a, b) = (a.min(b), a.max(b));
        if a == Guard::FALSE || a == !b {
            return Guard::FALSE;
        }
        if a == Guard::TRUE || a == b {
            return b;
        }
        if let Some(simpler) = self.simplify(a, b).or_else(|| self.simplify(b, a)) {
            return simpler;
        }
        if let Some(&gate) = self.gates.get(&[a, b]) {
            return gate;
        }
        let sides = [self.samples(a), self.samples(b)];
        let gate = self.variable(std::array::from_fn(|word| sides[0][word] & sides[1][word]));
        self.nodes[gate.index()] = Some([a, b]);
        self.gates.insert([a, b], gate);
        gate
    }

    /// `a` and `b`, where a look at the inputs of `a` gives that with no new gate.
    fn simplify(&self, a: Guard, b: Guard) -> Option<Guard> {
        let [x, y] = self.nodes[a.index()]?;
        let inner = self.nodes[b.index()];
        let implies = |part: Guard| {
            b == part || !b.is_negated() && inner.is_some_and(|inner| inner.contains(&part))
        };
        let excludes = implies(!x) || implies(!y);
        if !a.is_negated() {
            return if excludes { Some(Guard::FALSE) } else { (b == x || b == y).then_some(a) };
        }
        if excludes {
            return Some(b);
        }
        // Neither (x and y) nor (x and not y).
        let inner = inner.filter(|_| b.is_negated())?;
        let shares =
            |&(kept, other): &(Guard, Guard)| inner.contains(&kept) && inner.contains(&!other);
        [(x, y), (y, x)].into_iter().find(shares).map(|(kept, _)| !kept)
    }

    pub(super) fn or(&mut self, a: Guard, b: Guard) -> Guard {
        !self.and(!a, !b)
    }

    pub(super) fn all(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        guards.into_iter().fold(Guard::TRUE, |all, guard| self.and(all, guard))
    }

    pub(super) fn any(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        !self.all(guards.into_iter().map(|guard| !guard))
    }

    /// `then` where `test` holds, and else `otherwise`.
    pub(super) fn choose(&mut self, test: Guard, then: Guard, otherwise: Guard) -> Guard {
        if then == otherwise {
            return then;
        }
        let sides = [self.and(test, then), self.and(!test, otherwise)];
        self.any(sides)
    }

    pub(super) fn xor(&mut self, a: Guard, b: Guard) -> Guard {
        self.choose(a.min(b), !a.max(b), a.max(b))
    }
}
