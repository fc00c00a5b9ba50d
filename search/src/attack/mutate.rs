//! The changes that take a climb from one case to a neighbouring one.
//!
//! A *climb* is one run of the local search: it changes a case again and again, and keeps each change after which the
//! agents take at least as long.
//!
//! A neighbour is made by one or more [`Mutation`]s. Some are general, such as giving a node a new label. Others
//! know what the algorithms react to. An agent of level 5 sweeps further than one of level 2, for example, and so
//! one mutation gives a start a new level.
//!
//! Each mutation is aimed at a node and a stride that the algorithm read in the current case. It may well leave the
//! space, as by giving a start too large a label. Then the neighbour is thrown away.
//!
//! A witness depends on the exact sequence of draws, so a change here changes the witnesses of every seed.

use super::patterns::{self, put};
use super::reads::Reads;
use super::settings::Attack;
use crate::draw::{self, Random};
use crate::error::{Error, Result};
use linemeet_core::colouring::MAX_SETTLED;
use linemeet_core::{Algorithm, Case, Graph, Knows, Label, Level, Offset, Position, Topology};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// After this many draws without a case of the space, the space is taken to be empty.
const MAX_DRAWS: usize = 10_000;
/// If the algorithm has read no label, a node at most this far from a start is changed.
const NEARBY: Offset = 3;
/// On the canonical line, the bits of a position are changed up to this many places above the top bit of D.
const BITS_ABOVE_DISTANCE: u32 = 6;
/// No position within the limits has more bits.
const POSITION_BITS: u32 = 59;

/// One kind of change.
#[derive(Clone, Copy)]
enum Mutation {
    /// A random label for a node that was read.
    NewLabel,
    /// One of the least labels, a stride from a start. It is a local minimum wherever it is, and so settles its
    /// neighbours early.
    LeastLabelBesideStart,
    /// A new label for one start.
    RelabelStart,
    /// One level for both starts. That keeps the two schedules in step, which is where the slow cases are.
    EqualLevels,
    FlipPort,
    /// The other agent wakes first.
    SwapRoles,
    SwapLabels,
    /// See [`patterns::reverse`].
    Reverse,
    /// See [`patterns::share_low_bits`].
    ShareLowBits,
    /// See [`patterns::lay_run`].
    Run,
    /// See [`patterns::lay_staircase`].
    Staircase,
    /// On the line, a node loses its placed label. On a path or cycle, the starts move and take their labels along.
    UnplaceOrMove,
    /// Two labels that agree in most bits, which an algorithm that reads bits tells apart last.
    Twins,
}

impl Mutation {
    /// A mutation is as likely as it has numbers here. [`Self::Twins`] is drawn only if `reads_bits`.
    fn draw(random: &mut Random, reads_bits: bool) -> Self {
        let numbers = if reads_bits { 0..24 } else { 0..20 };
        match random.random_range(numbers) {
            0..=3 => Self::NewLabel,
            4 => Self::LeastLabelBesideStart,
            5 | 14 => Self::ShareLowBits,
            6 | 7 => Self::RelabelStart,
            8 => Self::EqualLevels,
            9 | 10 => Self::FlipPort,
            11 => Self::SwapRoles,
            12 => Self::SwapLabels,
            13 => Self::Reverse,
            15 | 16 => Self::Run,
            17 | 18 => Self::Staircase,
            19 => Self::UnplaceOrMove,
            _ => Self::Twins,
        }
    }
}

/// Where a mutation is aimed. Each kind uses the parts that it needs.
#[derive(Clone, Copy)]
struct Target {
    /// 0 for the early agent, and 1 for the late one.
    agent: usize,
    /// It may be negative.
    stride: Offset,
    node: Position,
}

/// Draws cases of one attack's space.
pub(super) struct Mutator<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) attack: &'a Attack,
    pub(super) random: Random,
}

impl Mutator<'_> {
    /// A random case of the space.
    pub(super) fn random_case(&mut self) -> Result<Case> {
        let space = &self.attack.space;
        let (topology, nodes) = self.attack.finite.unwrap_or((Topology::Line, 0));
        // The labels below these are left for the starts and for runs.
        let mut labels: Vec<_> =
            (0..nodes as u64).map(|index| Label::above(&MAX_SETTLED.into(), index)).collect();
        labels.shuffle(&mut self.random);
        let graph = Graph::new(topology, labels)?;
        let mut case = Case::new(self.algorithm.name(), graph, [0, space.distance.get()]);
        case.kappa = space.kappa;

        for _ in 0..MAX_DRAWS {
            self.move_starts(&mut case);
            if !self.is_canonical() {
                self.relabel_start(&mut case, 0);
                self.relabel_start(&mut case, 1);
                self.flip_port(&mut case, &Reads::default());
            }
            if self.is_in_space(&case) {
                return Ok(case);
            }
        }
        Err(Error::Space("no case has this distance and these start labels; lower the distance or raise the largest label".into()))
    }

    /// A neighbour of `case` within the space; `None` if this draw gave none.
    pub(super) fn neighbour(&mut self, case: &Case, reads: &Reads) -> Option<Case> {
        let mut neighbour = case.clone();
        // Most neighbours are one mutation away. Some are several, so that a climb can leave a local maximum.
        loop {
            self.mutate(&mut neighbour, reads);
            let is_enough = self.random.random_ratio(2, 3);
            if is_enough {
                return self.is_in_space(&neighbour).then_some(neighbour);
            }
        }
    }

    /// Whether the line is the canonical one, on which only the starts can change.
    fn is_canonical(&self) -> bool {
        self.algorithm.knows() == Knows::Position && self.attack.finite.is_none()
    }

    fn is_in_space(&self, case: &Case) -> bool {
        let space = &self.attack.space;
        let has_allowed_label = |agent: usize| {
            let placed = case.graph.placed().get(&case.starts[agent]);
            placed.is_some_and(|label| space.allows(agent, label))
        };
        let has_distance = case.distance().is_ok_and(|distance| distance == space.distance);
        has_distance && (self.is_canonical() || (has_allowed_label(0) && has_allowed_label(1)))
    }

    fn mutate(&mut self, case: &mut Case, reads: &Reads) {
        if self.is_canonical() {
            self.move_starts(case);
            return;
        }
        let target = Target {
            agent: self.random.random_range(0..2),
            stride: self.pick_stride(reads),
            node: self.pick_node(case, reads),
        };
        // Only a script reads labels in ways that the other mutations do not know.
        let reads_bits = reads.has_raw_label && self.algorithm.source().is_some();
        let mutation = Mutation::draw(&mut self.random, reads_bits);
        self.apply(mutation, target, case, reads);
    }

    fn apply(&mut self, mutation: Mutation, target: Target, case: &mut Case, reads: &Reads) {
        let Target { agent, stride, node } = target;
        let start = case.starts[agent];
        let (random, graph) = (&mut self.random, &mut case.graph);
        match mutation {
            Mutation::NewLabel => {
                let label = draw::any(random, graph.placed().len(), &graph.label(start));
                put(graph, node, label);
            }
            Mutation::LeastLabelBesideStart => {
                put(graph, start.saturating_add(stride), draw::of_level(random, Level::ONE));
            }
            Mutation::RelabelStart => self.relabel_start(case, agent),
            Mutation::EqualLevels => {
                let level = self.pick_level(agent);
                for start in case.starts {
                    put(&mut case.graph, start, draw::of_level(&mut self.random, level));
                }
            }
            Mutation::FlipPort => self.flip_port(case, reads),
            Mutation::SwapRoles => case.starts.reverse(),
            Mutation::SwapLabels => {
                let other_label = case.graph.label(self.pick_node(case, reads));
                put(&mut case.graph, node, other_label);
            }
            Mutation::Reverse => patterns::reverse(random, graph, node, stride),
            Mutation::ShareLowBits => patterns::share_low_bits(random, graph, node, stride),
            Mutation::Run => patterns::lay_run(random, graph, start, stride),
            Mutation::Staircase => patterns::lay_staircase(random, graph, start, stride),
            Mutation::UnplaceOrMove if self.attack.finite.is_none() => _ = graph.unplace(node),
            Mutation::UnplaceOrMove => {
                let labels = case.starts.map(|start| case.graph.label(start));
                self.move_starts(case);
                for (start, label) in case.starts.into_iter().zip(labels) {
                    put(&mut case.graph, start, label);
                }
            }
            Mutation::Twins => self.lay_twins(case, target),
        }
    }

    /// A stride at which the algorithm asked for a colour, or else 1 or D. It points either way.
    fn pick_stride(&mut self, reads: &Reads) -> Offset {
        let fallback = if self.random.random() { 1 } else { self.attack.space.distance.get() };
        let length = *reads.strides.choose(&mut self.random).unwrap_or(&fallback);
        if self.random.random() { length } else { -length }
    }

    /// A node whose label the algorithm read, or else one near a start.
    fn pick_node(&mut self, case: &Case, reads: &Reads) -> Position {
        let start = case.starts[self.random.random_range(0..2)];
        let nearby = start + self.random.random_range(-NEARBY..=NEARBY);
        *reads.labels.choose(&mut self.random).unwrap_or(&nearby)
    }

    /// A level for an agent's start. The highest is the likeliest to be slow, and the lowest has the shortest view.
    /// So each of these two gets a quarter of the draws.
    fn pick_level(&mut self, agent: usize) -> Level {
        let space = &self.attack.space;
        let top = space.max_label.level();
        match (space.levels, self.random.random_range(0..4)) {
            (Some(levels), _) => levels[agent],
            (None, 0) => top,
            (None, 1) => Level::ONE,
            (None, _) => Level::new(self.random.random_range(1..=top.get())).unwrap_or(top),
        }
    }

    /// Most often a label of a new level. For algorithms that read the bits of their label, it is sometimes the
    /// other start's label with one bit changed, or a label of nearly the greatest length.
    fn relabel_start(&mut self, case: &mut Case, agent: usize) {
        let largest = self.attack.space.max_label.value().to_u64().unwrap_or(u64::MAX);
        let other_label = case.graph.label(case.starts[1 - agent]).value().to_u64();
        let by_bits = match (self.random.random_range(0..6), other_label) {
            (0, Some(other)) => Some(other ^ (1 << self.random.random_range(0..=other.ilog2()))),
            (1, _) => Some(self.random.random_range(largest / 2..=largest)),
            _ => None,
        };
        // Changing a label's only 1-bit gives 0, which is no label.
        let label = by_bits.and_then(|value| Label::new(value).ok()).unwrap_or_else(|| {
            let level = self.pick_level(agent);
            draw::of_level(&mut self.random, level)
        });
        put(&mut case.graph, case.starts[agent], label);
    }

    /// Gives one node a label much like another's. Most often those are the starts, and the first gets a long label
    /// beforehand. Otherwise they are a node that was read, and the one a stride from it.
    fn lay_twins(&mut self, case: &mut Case, Target { agent, stride, node }: Target) {
        let on_starts = self.random.random_ratio(2, 3);
        let (original, copy) = if on_starts {
            (case.starts[agent], case.starts[1 - agent])
        } else {
            (node, node.saturating_add(stride))
        };
        if on_starts && let Some(long) = draw::long(&mut self.random, &self.attack.space.max_label)
        {
            put(&mut case.graph, original, long);
        }
        if let Some(twin) = draw::alike(&mut self.random, &case.graph.label(original)) {
            put(&mut case.graph, copy, twin);
        }
    }

    /// Flips the ports of a start, or half of the time those of a node whose port was read.
    fn flip_port(&mut self, case: &mut Case, reads: &Reads) {
        let start = case.starts[self.random.random_range(0..2)];
        let node = match reads.ports.choose(&mut self.random) {
            Some(&read) if self.random.random() => read,
            _ => start,
        };
        // A node out of range is left as it is.
        _ = case.graph.flip(node);
    }

    /// Moves the starts on a path or cycle to anywhere, and on the canonical line by one bit of the position. On
    /// any other line all places are alike, and they stay.
    fn move_starts(&mut self, case: &mut Case) {
        let distance = self.attack.space.distance.get();
        let gap = if self.random.random() { distance } else { -distance };
        let early = match self.attack.finite {
            // The ends of a path are special, and a uniform draw would hardly ever put an agent on one.
            Some((_, nodes)) if self.random.random_ratio(1, 4) => {
                let last = nodes - 1;
                [0, last, distance, last - distance][self.random.random_range(0..4)]
            }
            Some((_, nodes)) => self.random.random_range(0..nodes),
            None if self.is_canonical() => {
                let bits = (distance.ilog2() + BITS_ABOVE_DISTANCE).min(POSITION_BITS);
                case.starts[0] ^ (1 << self.random.random_range(0..bits))
            }
            None => return,
        };
        case.starts = [early, early + gap].map(|start| case.graph.node_at(start));
    }
}
