//! The instances up to symmetry.

use super::instance::{Instance, Node, Question, Questions, Reads};
use super::space::Exhaust;
use crate::draw::Random;
use crate::error::{Error, Result};
use itertools::{Itertools, iproduct};
use linemeet_core::{Algorithm, Case, Distance, Graph, Knows, Label, Limits, Topology};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// Which instances are known to run alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symmetry {
    None,
    /// Of a path.
    Reflection,
    /// Of an oriented cycle, whose reflection is not oriented.
    Rotation,
    /// The rotations and reflections of a cycle.
    Dihedral,
}

#[derive(Clone)]
pub(super) struct Plan<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) exhaust: &'a Exhaust,
    pub(super) nodes: Node,
    pub(super) symmetry: Symmetry,
    /// The canonical line, on which labels and ports do not vary.
    pub(super) is_canonical: bool,
    /// The ranks of the two start labels.
    pub(super) pairs: Vec<[u8; 2]>,
    /// For the walks, which end as soon as it is time to wrap up.
    pub(super) limits: Limits,
}

impl<'a> Plan<'a> {
    pub(super) fn new(algorithm: &'a dyn Algorithm, exhaust: &'a Exhaust) -> Result<Self> {
        // A value that was read from a file has not been checked yet.
        Exhaust::new(exhaust.topology, exhaust.labels.clone())?;
        let nodes = exhaust.labels.len() as Node;
        let knows_position = algorithm.knows() == Knows::Position;
        let is_canonical = knows_position && exhaust.topology == Topology::Line;
        if is_canonical && exhaust.labels.last() != Some(&Label::new(u64::from(nodes))?) {
            return Err(Error::Space(format!(
                "{} runs on the canonical line, whose labels are fixed; give --nodes in place of --labels",
                algorithm.name()
            )));
        }
        // The unplaced labels of the line are not symmetric, and a position tells an agent how it is turned.
        let symmetry = match exhaust.topology {
            _ if !exhaust.reduce || knows_position => Symmetry::None,
            Topology::Path if !exhaust.rules.oriented => Symmetry::Reflection,
            Topology::Cycle if exhaust.rules.oriented => Symmetry::Rotation,
            Topology::Cycle => Symmetry::Dihedral,
            _ => Symmetry::None,
        };
        let pairs = (0..if is_canonical { 2 } else { nodes }).array_combinations().collect();
        let limits = exhaust.limits.for_searching();
        Ok(Self { algorithm, exhaust, nodes, symmetry, is_canonical, pairs, limits })
    }

    pub(super) fn distances(&self) -> impl Iterator<Item = Distance> + use<> {
        let n = i64::from(self.nodes);
        let largest = if self.exhaust.topology == Topology::Cycle { n / 2 } else { n - 1 };
        (1..=largest).flat_map(Distance::new)
    }

    /// The number of instances at a distance, counted without symmetry.
    pub(super) fn instances(&self, distance: Distance) -> u128 {
        let (n, d) = (u128::from(self.nodes), distance.get() as u128);
        let starts = match self.exhaust.topology {
            Topology::Cycle if 2 * d == n => n,
            Topology::Cycle => 2 * n,
            _ => 2 * (n - d),
        };
        starts * self.constants().completions(self.nodes)
    }

    /// The questions that have only one answer.
    fn constants(&self) -> Questions {
        let constants = match self.exhaust.topology {
            _ if self.is_canonical => return Reads::everything(self.nodes).set,
            _ if self.exhaust.rules.oriented => (0..self.nodes).map(Question::Port).collect(),
            Topology::Path => vec![Question::Port(0), Question::Port(self.nodes - 1)],
            _ => Vec::new(),
        };
        constants.into_iter().fold(Questions::default(), Questions::with)
    }

    /// The questions that one of [`Self::seats`] answers.
    pub(super) fn given(&self, seat: &Instance) -> Questions {
        let at_starts = seat.starts.map(|start| [Question::Label(start), Question::Port(start)]);
        at_starts.into_iter().flatten().fold(self.constants(), Questions::with)
    }

    /// The questions on which the instances of a class agree, for one of them and what its agents read.
    pub(super) fn fixed_by(&self, instance: &Instance, reads: &Reads) -> Questions {
        reads.order.iter().copied().fold(self.given(instance), Questions::with)
    }

    /// One instance for each way to choose the starts, their ports, and which has which of two labels.
    pub(super) fn seats(&self, distance: Distance, [low, high]: [u8; 2]) -> Vec<Instance> {
        let (n, d) = (self.nodes, distance.get() as Node);
        let is_cycle = self.exhaust.topology == Topology::Cycle;
        let constants = self.constants();
        let flips = |node: Node| {
            let ways = if constants.contains(Question::Port(node)) { 1 } else { 2 };
            (0..ways).map(move |bit: u32| bit << node)
        };
        let orders = &[[low, high], [high, low]][..if self.is_canonical { 1 } else { 2 }];
        let mut seats = Vec::new();
        for (early, late) in iproduct!(0..n, 0..n) {
            let apart = early.abs_diff(late);
            if apart != d && !(is_cycle && apart == n - d) {
                continue;
            }
            for (ours, theirs, pair) in iproduct!(flips(early), flips(late), orders) {
                let stands_for_all = match self.symmetry {
                    Symmetry::None => true,
                    Symmetry::Reflection => early < late,
                    Symmetry::Rotation | Symmetry::Dihedral => early == 0 && ours == 0,
                };
                if stands_for_all {
                    let mut others = (0..n).filter(|rank| !pair.contains(rank));
                    let rank = |node| match node {
                        _ if node == early => Some(pair[0]),
                        _ if node == late => Some(pair[1]),
                        _ => others.next(),
                    };
                    let ranks = (0..n).filter_map(rank).collect();
                    seats.push(Instance { ranks, flipped: ours | theirs, starts: [early, late] });
                }
            }
        }
        seats
    }

    /// One of the instances that remain after symmetry, each as likely as any other.
    pub(super) fn random_instance(
        &self,
        distance: Distance,
        random: &mut Random,
    ) -> Option<Instance> {
        let mut instance =
            self.seats(distance, *self.pairs.choose(random)?).choose(random)?.clone();
        let given = self.given(&instance);
        let free = |ask: fn(Node) -> Question| {
            (0..self.nodes).filter(move |&node| !given.contains(ask(node)))
        };
        let mut ranks =
            free(Question::Label).map(|node| instance.ranks[usize::from(node)]).collect_vec();
        ranks.shuffle(random);
        free(Question::Label)
            .zip(ranks)
            .for_each(|(node, rank)| instance.ranks[usize::from(node)] = rank);
        free(Question::Port)
            .for_each(|node| instance.flipped |= u32::from(random.random::<bool>()) << node);
        Some(instance)
    }

    /// How many instances a class stands for, if they agree on the `fixed` questions.
    pub(super) fn class_size(&self, fixed: Questions) -> u128 {
        fixed.completions(self.nodes) * self.orbit()
    }

    /// How many instances each one stands for. No symmetry leaves a seat as it is.
    fn orbit(&self) -> u128 {
        match self.symmetry {
            Symmetry::None => 1,
            Symmetry::Reflection => 2,
            Symmetry::Rotation => u128::from(self.nodes),
            Symmetry::Dihedral => 2 * u128::from(self.nodes),
        }
    }

    /// An instance as a case, at the least delay.
    pub(super) fn case(&self, instance: &Instance) -> Result<Case> {
        let mut graph = Graph::default();
        if !self.is_canonical {
            let label = |&rank: &u8| self.exhaust.labels.get(usize::from(rank)).cloned();
            graph = Graph::new(self.exhaust.topology, instance.ranks.iter().filter_map(label))?;
            let mut flipped = (0..self.nodes).filter(|&node| instance.is_flipped(node));
            flipped.try_for_each(|node| graph.flip(node.into()))?;
        }
        let mut case = Case::new(self.algorithm.name(), graph, instance.starts.map(i64::from));
        case.delay = self.exhaust.rules.delays.first();
        case.kappa = self.exhaust.kappa;
        case.params = self.algorithm.params();
        case.set_rules(self.exhaust.rules);
        Ok(case)
    }
}
