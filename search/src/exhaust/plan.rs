//! The instances up to symmetry, cut into numbered units of work that share nothing.
//!
//! A unit is a distance, the two labels on the starts, and a slice: a choice for the first few other labels
//! that are read. The units depend on neither threads nor shards, so the counts and the witness do not.

use super::branch::Branch;
use super::cache::Cache;
use super::instance::{Instance, Node, Question, Questions, Reads};
use super::{Exhaust, Tally};
use crate::draw::Random;
use crate::{Error, Monitor, Result};
use itertools::{Itertools, iproduct};
use linemeet_core::{Algorithm, Case, Distance, Graph, Knows, Label, Topology};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// Units are sliced until each has about so many orders of the labels that are read, for one pair of starts.
const ORDERS_PER_UNIT: u64 = 40_320;
/// Or until they would be more than this.
const MAX_UNITS: u64 = 1 << 20;

/// Which instances are known to run alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symmetry {
    None,
    /// Of a path.
    Reflection,
    /// The rotations and reflections of a cycle.
    Dihedral,
}

pub(crate) struct Plan<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) exhaust: &'a Exhaust,
    pub(super) nodes: Node,
    pub(super) symmetry: Symmetry,
    /// The canonical line, on which labels and ports do not vary.
    is_canonical: bool,
    /// The ranks of the two start labels.
    pairs: Vec<[u8; 2]>,
    slices: u64,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(algorithm: &'a dyn Algorithm, exhaust: &'a Exhaust) -> Result<Self> {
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
            Topology::Path if exhaust.reduce && !knows_position => Symmetry::Reflection,
            Topology::Cycle if exhaust.reduce && !knows_position => Symmetry::Dihedral,
            _ => Symmetry::None,
        };
        let pairs = (0..if is_canonical { 2 } else { nodes }).array_combinations().collect();
        let mut plan = Self { algorithm, exhaust, nodes, symmetry, is_canonical, pairs, slices: 1 };
        plan.slices = plan.count_slices()?;
        Ok(plan)
    }

    fn count_slices(&self) -> Result<u64> {
        let others = u64::from(self.nodes) - 2;
        let is_small = |choices: &[u64]| {
            choices.iter().map(|&options| u128::from(options)).product::<u128>()
                <= ORDERS_PER_UNIT.into()
        };
        let mut choices = (1..=others).rev().collect_vec();
        if is_small(&choices) {
            return Ok(1);
        }
        let mut read = 0;
        for distance in self.distances() {
            if let Some(instance) = self.seats(distance, self.pairs[0]).first() {
                let reads = Cache::new(self).finding(instance)?.1;
                let all = self.fixed_by(instance, &reads);
                read = read.max(all.labels() - self.given(instance).labels());
            }
        }
        choices.truncate(read as usize);
        let mut slices = 1;
        while !is_small(&choices) && self.units() * slices * choices[0] <= MAX_UNITS {
            slices *= choices.remove(0);
        }
        Ok(slices)
    }

    pub(crate) fn distances(&self) -> impl Iterator<Item = Distance> + use<> {
        let n = i64::from(self.nodes);
        let largest = if self.exhaust.topology == Topology::Cycle { n / 2 } else { n - 1 };
        (1..=largest).flat_map(Distance::new)
    }

    pub(crate) fn units(&self) -> u64 {
        self.distances().count() as u64 * self.units_per_distance()
    }

    fn units_per_distance(&self) -> u64 {
        self.slices * self.pairs.len() as u64
    }

    /// The tally of one distance before any work. Its size is counted without symmetry, so that the
    /// instances covered are checked against it.
    pub(crate) fn empty_tally(&self, distance: Distance) -> Tally {
        let (n, d) = (u128::from(self.nodes), distance.get() as u128);
        let starts = match self.exhaust.topology {
            Topology::Cycle if 2 * d == n => n,
            Topology::Cycle => 2 * n,
            _ => 2 * (n - d),
        };
        Tally::new(distance, starts * self.constants().completions(self.nodes))
    }

    /// The questions that have only one answer.
    fn constants(&self) -> Questions {
        let constants = match self.exhaust.topology {
            _ if self.is_canonical => return Reads::everything(self.nodes).set,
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
    fn seats(&self, distance: Distance, [low, high]: [u8; 2]) -> Vec<Instance> {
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
                    Symmetry::Dihedral => early == 0 && ours == 0,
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
            Symmetry::Dihedral => 2 * u128::from(self.nodes),
        }
    }

    /// An instance as a case with no delay.
    pub(super) fn case(&self, instance: &Instance) -> Result<Case> {
        let mut graph = Graph::default();
        if !self.is_canonical {
            let label = |&rank: &u8| self.exhaust.labels.get(usize::from(rank)).cloned();
            graph = Graph::new(self.exhaust.topology, instance.ranks.iter().filter_map(label))?;
            let mut flipped = (0..self.nodes).filter(|&node| instance.is_flipped(node));
            flipped.try_for_each(|node| graph.flip(node.into()))?;
        }
        let mut case = Case::new(self.algorithm.name(), graph, instance.starts.map(i64::from));
        case.kappa = self.exhaust.kappa;
        Ok(case)
    }

    /// One unit of each distance, which is in the first slice and so has some instances.
    pub(super) fn typical_units(&self) -> impl Iterator<Item = u64> {
        (self.pairs.len() as u64 / 2..self.units()).step_by(self.units_per_distance() as usize)
    }

    /// Works through one of the units.
    pub(crate) fn run(&self, unit: u64, monitor: &dyn Monitor) -> Result<Tally> {
        let (tally, ended) = self.attempt(unit, monitor)?;
        ended.map(|()| tally)
    }

    /// The tally of as much of a unit as was done, and how it ended.
    pub(super) fn attempt(&self, unit: u64, monitor: &dyn Monitor) -> Result<(Tally, Result<()>)> {
        let distance = Distance::new(1 + (unit / self.units_per_distance()) as i64)?;
        let (within, pairs) = (unit % self.units_per_distance(), self.pairs.len() as u64);
        let mut branch = Branch::new(self, self.empty_tally(distance), monitor);
        let mut seats = self.seats(distance, self.pairs[(within % pairs) as usize]).into_iter();
        let ended = seats.try_for_each(|seat| branch.cover(seat, within / pairs, self.slices));
        Ok((branch.into_tally(), ended))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::algorithms::{Explore, KnownDistanceFinite, OwnLabel};

    /// Only runs that are too long for a test are sliced by themselves.
    #[test]
    fn slices_cover_what_whole_units_do() {
        let labels = (1..=6u64).flat_map(Label::new);
        let exhaust = Exhaust::new(Topology::Cycle, labels).unwrap();
        // They read all labels, some, and none but their own.
        for algorithm in [&Explore as &dyn Algorithm, &KnownDistanceFinite, &OwnLabel] {
            let [whole, sliced] = [1, 4 * 3].map(|slices| {
                let plan = Plan { slices, ..Plan::new(algorithm, &exhaust).unwrap() };
                let mut sum = plan.empty_tally(Distance::ONE);
                (0..plan.units()).for_each(|unit| sum.absorb(plan.run(unit, &()).unwrap()));
                sum.census
            });
            assert_eq!(sliced.covered.0, 720 * 64 * 30);
            assert_eq!(sliced.histogram, whole.histogram);
        }
    }
}
