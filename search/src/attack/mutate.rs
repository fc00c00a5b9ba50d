//! The moves of the local search. They know what EarlyStopCV and the algorithms react to.

use super::question::Attack;
use super::reads::Reads;
use crate::draw::{self, Random};
use crate::{Error, Result};
use linemeet_core::colouring::MAX_SETTLED;
use linemeet_core::{
    Algorithm, Case, Graph, Knows, Label, Level, Natural, Offset, Position, Topology,
};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// The longest run that one move lays: beyond the longest chain of dependence in EarlyStopCV.
const MAX_RUN: usize = 64;

pub(super) struct Mutator<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) attack: &'a Attack,
    pub(super) random: Random,
}

impl Mutator<'_> {
    /// A random case of the space.
    pub(super) fn fresh(&mut self) -> Result<Case> {
        let (topology, nodes) = self.attack.finite.unwrap_or((Topology::Line, 0));
        // The labels below these are left for the starts and for runs.
        let mut labels: Vec<_> =
            (0..nodes as u64).map(|i| Label::above(&MAX_SETTLED.into(), i)).collect();
        labels.shuffle(&mut self.random);
        let mut case = Case::new(
            self.algorithm.name(),
            Graph::new(topology, labels)?,
            [0, self.attack.space.distance.get()],
        );
        case.kappa = self.attack.space.kappa;
        for _ in 0..10_000 {
            self.move_starts(&mut case);
            if !self.is_canonical() {
                (0..2).for_each(|agent| self.relabel_start(&mut case, agent));
                self.flip(&mut case, &Reads::default());
            }
            if self.is_in_space(&case) {
                return Ok(case);
            }
        }
        Err(Error::Space("no case has this distance and these start labels; lower the distance or raise the largest label".into()))
    }

    /// A neighbour of `case` within the space; `None` if this draw gave none.
    pub(super) fn mutate(&mut self, case: &Case, reads: &Reads) -> Option<Case> {
        let mut next = case.clone();
        loop {
            self.apply_one(&mut next, reads);
            if self.random.random_ratio(2, 3) {
                return self.is_in_space(&next).then_some(next);
            }
        }
    }

    fn is_canonical(&self) -> bool {
        self.algorithm.knows() == Knows::Position && self.attack.finite.is_none()
    }

    fn is_in_space(&self, case: &Case) -> bool {
        let space = &self.attack.space;
        let allowed = |agent: usize| {
            case.graph
                .placed()
                .get(&case.starts[agent])
                .is_some_and(|label| space.allows(agent, label))
        };
        case.distance().is_ok_and(|distance| distance == space.distance)
            && (self.is_canonical() || (0..2).all(allowed))
    }

    fn apply_one(&mut self, case: &mut Case, reads: &Reads) {
        if self.is_canonical() {
            return self.move_starts(case);
        }
        let (agent, stride) = (self.random.random_range(0..2), self.stride(reads));
        let (start, node) = (case.starts[agent], self.node(case, reads));
        // Only a script reads labels in ways that the other moves do not know.
        let reads_bits = reads.has_plain_label && self.algorithm.source().is_some();
        match self.random.random_range(0..if reads_bits { 24 } else { 20 }) {
            0..=3 => {
                let label = draw::any(
                    &mut self.random,
                    case.graph.placed().len(),
                    &case.graph.label(start),
                );
                put(&mut case.graph, node, label);
            }
            4 => {
                // The least labels are local minima wherever they are, and make their neighbours Pdone.
                let label = draw::of_level(&mut self.random, Level::ONE);
                put(&mut case.graph, start.saturating_add(stride), label);
            }
            6 | 7 => self.relabel_start(case, agent),
            8 => {
                // Equal levels keep the two schedules in step, which is where the slow cases are.
                let level = self.level(agent);
                case.starts.into_iter().for_each(|start| {
                    put(&mut case.graph, start, draw::of_level(&mut self.random, level))
                });
            }
            9 | 10 => self.flip(case, reads),
            11 => case.starts.reverse(),
            12 => {
                let other = case.graph.label(self.node(case, reads));
                put(&mut case.graph, node, other);
            }
            13 => self.reverse(&mut case.graph, node, stride),
            5 | 14 => self.share_low_bits(&mut case.graph, node, stride),
            15 | 16 => self.lay_run(&mut case.graph, start, stride),
            17 | 18 => self.lay_staircase(&mut case.graph, start, stride),
            20.. => self.lay_twins(case, agent, node, stride),
            _ if self.attack.finite.is_some() => {
                let labels = case.starts.map(|start| case.graph.label(start));
                self.move_starts(case);
                case.starts
                    .into_iter()
                    .zip(labels)
                    .for_each(|(start, label)| put(&mut case.graph, start, label));
            }
            _ => _ = case.graph.unplace(node),
        }
    }

    /// A stride at which the algorithm looked, in either direction.
    fn stride(&mut self, reads: &Reads) -> Offset {
        let fallback = if self.random.random() { 1 } else { self.attack.space.distance.get() };
        *reads.strides.choose(&mut self.random).unwrap_or(&fallback)
            * if self.random.random() { 1 } else { -1 }
    }

    /// A node whose label the algorithm read, or one near a start.
    fn node(&mut self, case: &Case, reads: &Reads) -> Position {
        let nearby = case.starts[self.random.random_range(0..2)] + self.random.random_range(-3..=3);
        *reads.labels.choose(&mut self.random).unwrap_or(&nearby)
    }

    /// The highest level is the likeliest to be slow, and the lowest has the shortest view.
    fn level(&mut self, agent: usize) -> Level {
        let space = &self.attack.space;
        let top = space.max_label.level();
        match (space.levels, self.random.random_range(0..4)) {
            (Some(levels), _) => levels[agent],
            (_, 0) => top,
            (_, 1) => Level::ONE,
            _ => Level::new(self.random.random_range(1..=top.get())).unwrap_or(top),
        }
    }

    /// A new level, or for algorithms that read the bits of their label, the other start's with a small change.
    fn relabel_start(&mut self, case: &mut Case, agent: usize) {
        let (largest, other) =
            (&self.attack.space.max_label, case.graph.label(case.starts[1 - agent]));
        let top = largest.value().to_u64().unwrap_or(u64::MAX);
        let word = match (self.random.random_range(0..6), other.value().to_u64()) {
            (0, Some(other)) => other ^ 1 << self.random.random_range(0..=other.ilog2()),
            (1, _) => self.random.random_range(top / 2..=top),
            _ => 0,
        };
        let label = Label::new(word).unwrap_or_else(|_| {
            let level = self.level(agent);
            draw::of_level(&mut self.random, level)
        });
        put(&mut case.graph, case.starts[agent], label);
    }

    /// Labels that agree in most bits are told apart last: a long one on a start, or any that was read,
    /// and one much like it at the distance D or at a stride from there.
    fn lay_twins(&mut self, case: &mut Case, agent: usize, node: Position, stride: Offset) {
        let mut nodes = [node, node.saturating_add(stride)];
        if self.random.random_ratio(2, 3) {
            nodes = [case.starts[agent], case.starts[1 - agent]];
            let long = draw::long(&mut self.random, &self.attack.space.max_label);
            long.into_iter().for_each(|label| put(&mut case.graph, nodes[0], label));
        }
        let twin = draw::alike(&mut self.random, &case.graph.label(nodes[0]));
        twin.into_iter().for_each(|label| put(&mut case.graph, nodes[1], label));
    }

    fn flip(&mut self, case: &mut Case, reads: &Reads) {
        let start = case.starts[self.random.random_range(0..2)];
        let node =
            reads.ports.choose(&mut self.random).filter(|_| self.random.random()).unwrap_or(&start);
        // A node out of range is no move, like any other that leaves the space.
        _ = case.graph.flip(*node);
    }

    /// On a path or cycle, to anywhere. On the canonical line, by a bit of the position.
    fn move_starts(&mut self, case: &mut Case) {
        let d = self.attack.space.distance.get();
        let gap = if self.random.random() { d } else { -d };
        let early = match self.attack.finite {
            // Ends of a path are special, and a uniform draw would hardly ever hit one.
            Some((_, nodes)) if self.random.random_ratio(1, 4) => {
                [0, nodes - 1, d, nodes - 1 - d][self.random.random_range(0..4)]
            }
            Some((_, nodes)) => self.random.random_range(0..nodes),
            None if self.is_canonical() => {
                case.starts[0] ^ 1 << self.random.random_range(0..(d.ilog2() + 6).min(59))
            }
            None => return,
        };
        case.starts = [early, early + gap].map(|start| case.graph.node_at(start));
    }

    fn reverse(&mut self, graph: &mut Graph, from: Position, stride: Offset) {
        let nodes: Vec<_> = along(from, stride).take(self.random.random_range(2..8)).collect();
        let labels: Vec<_> = nodes.iter().map(|&node| graph.label(node)).collect();
        nodes.into_iter().rev().zip(labels).for_each(|(node, label)| put(graph, node, label));
    }

    /// A few rising labels, most of which agree with the one before in many low bits. That gives a large
    /// first colour, and so a longer Phase 1.
    fn share_low_bits(&mut self, graph: &mut Graph, from: Position, stride: Offset) {
        let mut value = graph.label(from).value().clone();
        for node in along(from, stride).skip(1).take(self.random.random_range(1..7)) {
            let digit = match self.random.random_range(0..8) {
                0 => Natural::tower(self.random.random_range(3..8))
                    .plus(self.random.random_range(0..4)),
                1..=3 => self.random.random_range(0..4).into(),
                _ => self.random.random_range(10..20).into(),
            };
            value = value.add(&Natural::power_of_two(digit));
            Label::new(value.clone()).into_iter().for_each(|label| put(graph, node, label));
        }
    }

    /// Consecutive labels. Up to 51 they are their own colours, and each node waits for the next smaller one.
    fn lay_run(&mut self, graph: &mut Graph, start: Position, stride: Offset) {
        // The longest chain begins at the threshold and goes all the way down.
        let first = if self.random.random() {
            MAX_SETTLED
        } else {
            self.random.random_range(3..MAX_SETTLED + 8)
        };
        let length =
            if self.random.random() { MAX_RUN } else { self.random.random_range(2..MAX_RUN) };
        let from = start.saturating_add(stride.saturating_mul(self.random.random_range(-3..=3)));
        if self.random.random_ratio(3, 4) {
            lay(graph, from, stride, (3..=first).rev().take(length));
        } else {
            lay(graph, from, stride, (first..).take(length));
        }
    }

    /// Rising labels whose lowest differing digit falls, two nodes to a digit. Their colours after one round
    /// of Phase 1 fall strictly, so each node waits for the next: a long chain among large labels.
    fn lay_staircase(&mut self, graph: &mut Graph, start: Position, stride: Offset) {
        let top = self.random.random_range(2..=MAX_SETTLED / 4);
        let from = start.saturating_add(stride.saturating_mul(self.random.random_range(1..=3)));
        let mut label = (self.random.random_range(1..1 << 10) << 14) | ((2 << top) - 1);
        let toggles = (1..=top).rev().flat_map(|digit| [1 << digit; 2]).chain([1, 1]);
        let values = std::iter::once(label).chain(toggles.map(|toggle| {
            label = (label ^ toggle) + (1 << 14);
            label
        }));
        lay(graph, from, stride, values);
    }
}

fn along(from: Position, stride: Offset) -> impl Iterator<Item = Position> {
    std::iter::successors(Some(from), move |node| node.checked_add(stride))
}

fn lay(graph: &mut Graph, from: Position, stride: Offset, values: impl Iterator<Item = u64>) {
    let labels = values.filter_map(|value| Label::new(value).ok());
    along(from, stride).zip(labels).for_each(|(node, label)| put(graph, node, label));
}

/// Gives `node` the label. A node that had it gets the label that `node` had.
fn put(graph: &mut Graph, node: Position, label: Label) {
    let node = graph.node_at(node);
    match graph.position_of(&label) {
        Some(other) if graph.placed().contains_key(&node) => graph.swap(node, other),
        // Off the range of positions there is no node to change.
        other => {
            other.map(|other| graph.unplace(other));
            _ = graph.place(node, label);
        }
    }
}
