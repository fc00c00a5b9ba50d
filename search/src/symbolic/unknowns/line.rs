//! The line whose labels and ports are unknown. The early agent starts at position 0, and the late one at D.
//!
//! The unknowns are variables of a SAT formula, and a *guard* is a condition on them. A *model* is an assignment from
//! the SAT solver, which makes each guard true or false.
//!
//! Variables are made only when a script asks. For `agent:label(1) < agent:label(0)` there is one variable, the order
//! of the nodes 0 and 1. For `agent:label(1):bit(3)` there is one for each bit of that label. Nothing at first ties
//! the order to the bits, so the formula has models that no real line has. It is an *abstraction*, which is sound for
//! an upper bound, and `concretise` refines it where a slow model turns out to be unreal.

use crate::colour_search::Neighbourhood;
use crate::draw::Random;
use crate::space::Space;
use crate::symbolic::logic::{BitVector, Formula, Signature};
use linemeet_core::{Assumptions, Label, Natural, Position};
use linemeet_symbolic::Guard;
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The indices of the two agents, in every array that has something for each.
pub const EARLY: usize = 0;
pub const LATE: usize = 1;

/// A limit on labels of up to so many bits, as 2^1024 has, is modelled bit for bit.
const MAX_WIDTH: u64 = 1025;
/// A label without such a limit has so many bits, as the default limit 2^64 has.
const USUAL_WIDTH: usize = 65;

/// The variables for the value of one label.
#[derive(Clone)]
pub struct LabelBits {
    pub low: BitVector,
    /// Whether the label has more bits than those. Of such a label, only the low bits and the order are modelled.
    pub is_large: Guard,
}

/// What has been asked about the label of one node.
#[derive(Default)]
pub struct Node {
    pub bits: Option<LabelBits>,
    /// Whether guards depend on its bits other than through `at_least`. A witness must then have just those bits.
    pub is_pinned: bool,
    /// For each number with which the label has been compared, when it is at least that.
    pub at_least: BTreeMap<Natural, Guard>,
}

/// The variables of one colour.
#[derive(Clone, Copy)]
pub struct UnknownColour {
    pub is_zero: Guard,
    /// Whether it is 1 and not 2, if it is not 0.
    pub is_odd: Guard,
    /// When it is 0, 1 and 2. Just one of these holds.
    pub cases: [Guard; 3],
}

/// The unknown labels, ports and colours, and the formula that they are part of.
pub struct UnknownLine<'a> {
    pub formula: Formula<'a>,
    pub space: &'a Space,
    /// The most bits that are modelled of a label.
    pub width: usize,
    /// The nodes whose labels have been read.
    pub nodes: BTreeMap<Position, Node>,
    /// The pinned nodes, in the order in which they were pinned.
    pub(super) pinned: Vec<Position>,
    /// For two nodes, the left one first: the guard under which the left one has the smaller label.
    pub orders: BTreeMap<[Position; 2], Guard>,
    /// The pairs whose order has been tied to their bits.
    pub(super) tied: FxHashSet<[Position; 2]>,
    /// For each node, the guard under which it is *flipped*: its port 0 leads to the smaller position.
    pub flips: BTreeMap<Position, Guard>,
    pub colours: BTreeMap<Neighbourhood, UnknownColour>,
    /// The lemmas by which colours have been constrained.
    pub assumes: Assumptions,
    /// The source of the variables' values in the simulation.
    pub(super) random: Random,
}

/// The number of bits of a limit on labels, if it is small enough to be modelled bit for bit.
pub(super) fn width_of(limit: &Label) -> Option<usize> {
    let width = limit.value().bit_length().to_u64()?;
    (width <= MAX_WIDTH).then_some(width as usize)
}

impl<'a> UnknownLine<'a> {
    /// A line of which it is known only that its start labels are different, and within the space.
    pub fn new(formula: Formula<'a>, space: &'a Space) -> Self {
        let limits = std::iter::once(&space.max_label).chain(&space.all_labels);
        let mut line = Self {
            formula,
            space,
            width: limits.filter_map(width_of).fold(USUAL_WIDTH, usize::max),
            nodes: BTreeMap::new(),
            pinned: Vec::new(),
            orders: BTreeMap::new(),
            tied: FxHashSet::default(),
            flips: BTreeMap::new(),
            colours: BTreeMap::new(),
            assumes: Assumptions::NONE,
            random: Random::seed_from_u64(0),
        };
        let starts = line.starts();
        for (agent, start) in starts.into_iter().enumerate() {
            if let Some(levels) = space.levels {
                let reaches_level = line.at_least(start, Label::least_of(levels[agent]).value());
                line.formula.constrain([reaches_level]);
            }
            // Making the bits also states the upper limit.
            line.bits(start);
        }
        line.constrain_to_differ(starts[EARLY], starts[LATE]);
        line
    }

    /// The positions of the early and of the late start.
    pub fn starts(&self) -> [Position; 2] {
        [0, self.space.distance.get()]
    }

    /// The largest label that a node may have, if there is one.
    pub fn limit(&self, node: Position) -> Option<Label> {
        let agent = self.starts().iter().position(|&start| start == node);
        let as_start = agent.map(|agent| match self.space.levels {
            Some(levels) => Label::largest_of(levels[agent]),
            None => self.space.max_label.clone(),
        });
        as_start.into_iter().chain(self.space.all_labels.clone()).min()
    }

    /// A new variable that is true in about half of the simulated assignments.
    pub(super) fn variable(&mut self) -> Guard {
        self.formula.aig.variable(Signature(self.random.random()))
    }

    /// When a node is flipped. On an oriented line one variable serves all nodes. A line on which all are flipped is
    /// the mirror image of an oriented one, so that variable stands for the late agent being on either side.
    pub fn is_flipped(&mut self, node: Position) -> Guard {
        let node = if self.space.rules().oriented { 0 } else { node };
        if !self.flips.contains_key(&node) {
            let guard = self.variable();
            self.flips.insert(node, guard);
        }
        self.flips[&node]
    }

    /// Where a node lies in the mirror image of the line, in which the two starts have changed places.
    pub fn mirrored(&self, node: Position) -> Position {
        self.starts()[LATE] - node
    }
}
