//! The unknown line: labels, ports and colours. The early agent starts at 0, and the late one at D.
//!
//! A label is known no better than the script needs. A comparison of two is one variable. Bits are made
//! when they are asked for, and `realise` ties the two together where a model needs it. A label that may
//! be wider than the bits that it has is *large*, and only its low bits and its order are modelled.

use super::circuit::Samples;
use super::formula::Formula;
use super::word::Word;
use crate::draw::Random;
use crate::space::Space;
use linemeet_core::colouring::{EXTRA_ROUNDS, QUICK_REACH};
use linemeet_core::{Assumption, Assumptions, Label, Level, Natural, Offset, Position};
use linemeet_symbolic::Guard;
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Labels with a limit have all their bits up to this, and others the usual number.
const MAX_WIDTH: u64 = 1025;
const USUAL_WIDTH: usize = 65;
/// A label whose bits are read is told to differ from so many others at once. The rest comes by need.
const EAGER_DIFFERENCES: usize = 24;

#[derive(Clone)]
pub(super) struct Bits {
    pub(super) low: Word,
    pub(super) is_large: Guard,
}

#[derive(Default)]
pub(super) struct Node {
    pub(super) bits: Option<Bits>,
    /// Whether guards depend on its bits other than through `at_least`.
    pub(super) is_pinned: bool,
    pub(super) at_least: BTreeMap<Natural, Guard>,
}

/// A question for a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct View {
    pub(super) agent: usize,
    pub(super) stride: Offset,
    pub(super) radius: i64,
    /// Whether it is for `quick_colour`.
    pub(super) is_quick: bool,
}

pub(super) struct Line<'a> {
    pub(super) formula: Formula<'a>,
    pub(super) space: &'a Space,
    /// How many bits a label has, at most.
    pub(super) width: usize,
    pub(super) nodes: BTreeMap<Position, Node>,
    pinned: Vec<Position>,
    /// For two nodes, left one first: whether that has the smaller label.
    pub(super) orders: BTreeMap<[Position; 2], Guard>,
    tied: FxHashSet<[Position; 2]>,
    pub(super) flips: BTreeMap<Position, Guard>,
    pub(super) colours: BTreeMap<View, [Guard; 3]>,
    /// What binds the colours.
    pub(super) assumes: Assumptions,
    random: Random,
}

fn width_of(label: &Label) -> Option<usize> {
    label
        .value()
        .bit_length()
        .to_u64()
        .filter(|&width| width <= MAX_WIDTH)
        .map(|width| width as usize)
}

impl<'a> Line<'a> {
    pub(super) fn new(formula: Formula<'a>, space: &'a Space) -> Self {
        let limits = [Some(&space.max_label), space.all_labels.as_ref()].into_iter().flatten();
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
            let least =
                space.levels.map_or(1.into(), |l| Label::least_of(l[agent]).value().clone());
            let is_enough = line.at_least(start, &least);
            line.formula.demand([is_enough]);
            line.bits(start);
        }
        line.differ(starts[0], starts[1]);
        line
    }

    pub(super) fn starts(&self) -> [Position; 2] {
        [0, self.space.distance.get()]
    }

    pub(super) fn variable(&mut self) -> Guard {
        self.formula.circuit.variable(self.random.random())
    }

    /// The largest label that a node may have.
    pub(super) fn limit(&self, node: Position) -> Option<Label> {
        let agent = self.starts().iter().position(|&start| start == node);
        let own = agent.map(|agent| match self.space.levels {
            Some(levels) => Label::largest_of(levels[agent]),
            None => self.space.max_label.clone(),
        });
        own.into_iter().chain(self.space.all_labels.clone()).min()
    }

    /// Short and long labels, sparse and dense ones, so that most conditions that can hold are sampled.
    fn sample_bits(&mut self, width: usize) -> Vec<Samples> {
        let mut bits = vec![Samples::default(); width];
        for lane in 0..64 * Samples::default().len() {
            let length = self.random.random_range(1..=width);
            let density = [0.5, 0.5, 0.05, 0.95][lane % 4];
            for (index, bit) in bits[..length].iter_mut().enumerate() {
                let is_one = index + 1 == length || self.random.random_bool(density);
                bit[lane / 64] |= u64::from(is_one) << (lane % 64);
            }
        }
        bits
    }

    fn bits(&mut self, node: Position) -> Bits {
        if let Some(bits) = &self.nodes.entry(node).or_default().bits {
            return bits.clone();
        }
        let limit = self.limit(node);
        let width = limit.as_ref().and_then(width_of).filter(|&width| width <= self.width);
        let samples = self.sample_bits(width.unwrap_or(self.width));
        let low = Word::unsigned(samples.into_iter().map(|bit| self.formula.circuit.variable(bit)));
        let is_large = if width.is_some() { Guard::FALSE } else { self.variable() };
        self.formula.demand(low.bits().iter().copied().chain([is_large]));
        let bits = Bits { low, is_large };
        self.nodes.entry(node).or_default().bits = Some(bits.clone());
        if let Some(limit) = limit {
            let is_beyond = self.at_least(node, &limit.value().plus(1));
            self.formula.demand([!is_beyond]);
        }
        bits
    }

    /// The bits of a label, which a witness must then have as the model gives them.
    pub(super) fn pin(&mut self, node: Position) -> Bits {
        let bits = self.bits(node);
        if !std::mem::replace(&mut self.nodes.entry(node).or_default().is_pinned, true) {
            let others: Vec<_> =
                self.pinned.iter().rev().take(EAGER_DIFFERENCES).copied().collect();
            others.into_iter().for_each(|other| self.differ(node, other));
            self.pinned.push(node);
        }
        bits
    }

    pub(super) fn differ(&mut self, a: Position, b: Position) {
        let (a, b) = (self.bits(a), self.bits(b));
        let differences = a.low.zip(&b.low, |a, b| self.formula.circuit.xor(a, b));
        self.formula.demand(differences.bits().iter().copied().chain([a.is_large, b.is_large]));
    }

    pub(super) fn at_least(&mut self, node: Position, least: &Natural) -> Guard {
        if *least <= 1.into() {
            return Guard::TRUE;
        }
        let bits = self.bits(node);
        if let Some(&known) = self.nodes[&node].at_least.get(least) {
            return known;
        }
        let guard = if least.bit_length() <= (self.width as u64).into() {
            let is_below = self.formula.circuit.less(&bits.low, &Word::natural(least, self.width));
            self.formula.circuit.or(!is_below, bits.is_large)
        } else if bits.is_large == Guard::FALSE {
            Guard::FALSE
        } else {
            let guard = self.variable();
            let known = &self.nodes[&node].at_least;
            let weaker = known.range(..least).next_back().map_or(Guard::TRUE, |(_, &one)| one);
            let stronger = known.range(least..).next().map_or(Guard::FALSE, |(_, &one)| one);
            for [cause, effect] in [[guard, bits.is_large], [guard, weaker], [stronger, guard]] {
                self.formula.demand([!cause, effect]);
            }
            guard
        };
        self.nodes.entry(node).or_default().at_least.insert(least.clone(), guard);
        guard
    }

    pub(super) fn has_level(&mut self, agent: usize, level: Level) -> Guard {
        let start = self.starts()[agent];
        let reaches = self.at_least(start, Label::least_of(level).value());
        let exceeds = self.at_least(start, &Label::largest_of(level).value().plus(1));
        self.formula.circuit.and(reaches, !exceeds)
    }

    /// Whether the label of `a` is less than that of `b`.
    pub(super) fn less(&mut self, a: Position, b: Position) -> Guard {
        if a >= b {
            return if a == b { Guard::FALSE } else { !self.less(b, a) };
        }
        if !self.orders.contains_key(&[a, b]) {
            let guard = self.variable();
            self.orders.insert([a, b], guard);
        }
        self.orders[&[a, b]]
    }

    /// Makes the order of two labels that of their bits. False if it was already.
    pub(super) fn tie(&mut self, a: Position, b: Position) -> bool {
        if !self.tied.insert([a.min(b), a.max(b)]) {
            return false;
        }
        let order = self.less(a, b);
        let (left, right) = (self.pin(a), self.pin(b));
        self.differ(a, b);
        let is_less = self.formula.circuit.less(&left.low, &right.low);
        let (left, right) = (left.is_large, right.is_large);
        self.formula.demand([left, right, !order, is_less]);
        self.formula.demand([left, right, order, !is_less]);
        self.formula.demand([left, !right, order]);
        self.formula.demand([!left, right, !order]);
        true
    }

    /// Whether port 0 leads to the smaller position. On an oriented line all nodes agree, which stands
    /// for the late agent being on either side.
    pub(super) fn flip(&mut self, node: Position) -> Guard {
        let node = if self.space.rules().oriented { 0 } else { node };
        if !self.flips.contains_key(&node) {
            let guard = self.variable();
            self.flips.insert(node, guard);
        }
        self.flips[&node]
    }

    /// When a start has each colour. Only Lemma 4.1, or its like for quick colours, binds them.
    pub(super) fn colour(&mut self, view: View) -> [Guard; 3] {
        if let Some(&known) = self.colours.get(&view) {
            return known;
        }
        let [is_zero, is_odd] = [self.variable(), self.variable()];
        let circuit = &mut self.formula.circuit;
        let colour = [is_zero, circuit.and(!is_zero, is_odd), circuit.and(!is_zero, !is_odd)];
        let d = self.space.distance.get();
        for (other, theirs) in self.colours.clone() {
            if other.agent != view.agent
                && [view.stride, other.stride] == [d; 2]
                && other.is_quick == view.is_quick
            {
                let is_short = [view, other].map(|view| self.falls_short(view));
                if view.is_quick {
                    self.assumes.insert(Assumption::DistinctQuickColours);
                } else if !is_short.contains(&Guard::TRUE) {
                    self.assumes.insert(Assumption::DistinctColours);
                }
                for (ours, theirs) in colour.into_iter().zip(theirs) {
                    self.formula.demand([!ours, !theirs].into_iter().chain(is_short));
                }
            }
        }
        self.colours.insert(view, colour);
        colour
    }

    /// When a view is too narrow for the level to hold all on which the colour can depend.
    fn falls_short(&mut self, view: View) -> Guard {
        let start = self.starts()[view.agent];
        let top = self.limit(start).map_or(Level::MAX, |limit| limit.level());
        let covered = view.radius - if view.is_quick { QUICK_REACH } else { EXTRA_ROUNDS };
        match Level::new(covered + 1) {
            _ if covered >= top.get() => Guard::FALSE,
            Ok(level) => self.at_least(start, Label::least_of(level).value()),
            Err(_) => Guard::TRUE,
        }
    }
}
