//! All instances of a run, up to symmetry.
//!
//! An *instance* is a small graph with its labels, ports and two starts.
//!
//! An agent cannot tell how its graph is drawn. On a cycle of 5 nodes, the 5 rotations of an instance and their 5
//! mirror images all run alike. Exactly one of those 10 has the early agent on node 0, facing forward. So only such
//! instances are run, and each counts 10 times. This is *symmetry reduction*: the 10 instances are an *orbit*, and
//! the one that is run is its *representative*.
//!
//! Which instance represents an orbit depends only on the starts. So the enumeration begins with *placements*. A
//! placement fixes the two start nodes, their labels and their ports. The other labels and ports are varied later,
//! and only where the agents read them.

use super::instance::{Instance, Node, Rank, Reads, Variable, VariableSet};
use super::settings::Exhaust;
use crate::draw::Random;
use crate::error::{Error, Result};
use itertools::{Itertools, iproduct};
use linemeet_core::{Algorithm, Case, Distance, Graph, Knows, Label, Limits, Topology};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// The maps of the graph onto itself under which instances run alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symmetry {
    None,
    /// The mirror image of a path.
    Reflection,
    /// The rotations of an oriented cycle, whose mirror image is not oriented.
    Rotation,
    /// The rotations and reflections of a cycle.
    Dihedral,
}

impl Symmetry {
    fn of(algorithm: &dyn Algorithm, exhaust: &Exhaust) -> Self {
        // A position tells an agent how the graph is turned.
        if !exhaust.reduce || algorithm.knows() == Knows::Position {
            return Self::None;
        }
        match (exhaust.topology, exhaust.rules.oriented) {
            (Topology::Cycle, false) => Self::Dihedral,
            (Topology::Cycle, true) => Self::Rotation,
            (Topology::Path, false) => Self::Reflection,
            // The line goes on with default labels, which are not symmetric. An oriented path has a direction.
            _ => Self::None,
        }
    }

    /// Whether `instance` is the one of its orbit that is run.
    fn is_representative(self, instance: &Instance) -> bool {
        let [early, late] = instance.starts;
        match self {
            Self::None => true,
            Self::Reflection => early < late,
            Self::Rotation | Self::Dihedral => early == 0 && !instance.is_flipped(early),
        }
    }

    /// The size of each orbit. All have one size, as every map moves or turns a start.
    pub(super) fn orbit_size(self, nodes: Node) -> u128 {
        match self {
            Self::None => 1,
            Self::Reflection => 2,
            Self::Rotation => u128::from(nodes),
            Self::Dihedral => 2 * u128::from(nodes),
        }
    }
}

/// The instances that one algorithm is run on.
#[derive(Clone)]
pub(super) struct Family<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) exhaust: &'a Exhaust,
    pub(super) nodes: Node,
    pub(super) symmetry: Symmetry,
    /// Whether this is the canonical line, on which labels and ports do not vary.
    pub(super) is_canonical: bool,
    /// The two labels that the starts can have, the smaller one first.
    pub(super) start_ranks: Vec<[Rank; 2]>,
    /// For the walks, which end as soon as it is time to wrap up.
    pub(super) limits: Limits,
}

impl<'a> Family<'a> {
    pub(super) fn new(algorithm: &'a dyn Algorithm, exhaust: &'a Exhaust) -> Result<Self> {
        // A value that was read from a file has not been checked yet.
        Exhaust::new(exhaust.topology, exhaust.labels.clone())?;
        let nodes = exhaust.labels.len() as Node;
        let is_canonical =
            algorithm.knows() == Knows::Position && exhaust.topology == Topology::Line;
        // The labels are sorted and distinct, so they are 1..n just if the last is n.
        if is_canonical && exhaust.labels.last() != Some(&Label::new(u64::from(nodes))?) {
            return Err(Error::Space(format!(
                "{} runs on the canonical line, whose labels are fixed; give --nodes in place of --labels",
                algorithm.name()
            )));
        }
        // On the canonical line the ranks mean nothing, so any one pair will do.
        let start_ranks =
            if is_canonical { vec![[0, 1]] } else { (0..nodes).array_combinations().collect() };
        let symmetry = Symmetry::of(algorithm, exhaust);
        let limits = exhaust.limits.for_searching();
        Ok(Self { algorithm, exhaust, nodes, symmetry, is_canonical, start_ranks, limits })
    }

    fn is_cycle(&self) -> bool {
        self.exhaust.topology == Topology::Cycle
    }

    /// The distances that two of the nodes can have.
    pub(super) fn distances(&self) -> impl Iterator<Item = Distance> + use<> {
        let nodes = i64::from(self.nodes);
        let diameter = if self.is_cycle() { nodes / 2 } else { nodes - 1 };
        (1..=diameter).flat_map(Distance::new)
    }

    /// The number of instances at a distance, counted without symmetry.
    pub(super) fn count_at(&self, distance: Distance) -> u128 {
        let (nodes, distance) = (u128::from(self.nodes), distance.get() as u128);
        let ordered_starts = if !self.is_cycle() {
            2 * (nodes - distance)
        } else if 2 * distance == nodes {
            // Both ways round lead to the same node.
            nodes
        } else {
            2 * nodes
        };
        ordered_starts * self.constants().completions(self.nodes)
    }

    /// The variables that can have only one value.
    fn constants(&self) -> VariableSet {
        let none = VariableSet::default();
        if self.is_canonical {
            Reads::everything(self.nodes).set
        } else if self.exhaust.rules.oriented {
            none.with_all((0..self.nodes).map(Variable::Port))
        } else if self.exhaust.topology == Topology::Path {
            // An end has only one port.
            none.with(Variable::Port(0)).with(Variable::Port(self.nodes - 1))
        } else {
            none
        }
    }

    /// The variables that the placement of `instance` fixes.
    pub(super) fn fixed_by_placement(&self, instance: &Instance) -> VariableSet {
        let at_starts =
            instance.starts.map(|start| [Variable::Label(start), Variable::Port(start)]);
        self.constants().with_all(at_starts.into_iter().flatten())
    }

    /// The variables on which the instances of a class agree, given one of them and what its agents read.
    pub(super) fn fixed_in_class(&self, instance: &Instance, reads: &Reads) -> VariableSet {
        self.fixed_by_placement(instance).with_all(reads.order.iter().copied())
    }

    /// How many instances a class stands for, with their orbits, if its members agree on the `fixed` variables.
    pub(super) fn class_size(&self, fixed: VariableSet) -> u128 {
        fixed.completions(self.nodes) * self.symmetry.orbit_size(self.nodes)
    }

    /// One instance for each representative placement whose starts are `distance` apart and have these two labels.
    pub(super) fn placements(&self, distance: Distance, [low, high]: [Rank; 2]) -> Vec<Instance> {
        let distance = distance.get() as Node;
        let constants = self.constants();
        let flips_of = |node| -> &[bool] {
            if constants.contains(Variable::Port(node)) { &[false] } else { &[false, true] }
        };
        let orders: &[[Rank; 2]] =
            if self.is_canonical { &[[low, high]] } else { &[[low, high], [high, low]] };

        let mut placements = Vec::new();
        for (early, late) in iproduct!(0..self.nodes, 0..self.nodes) {
            let apart = early.abs_diff(late);
            let apart_the_other_way = self.is_cycle() && self.nodes - apart == distance;
            if apart != distance && !apart_the_other_way {
                continue;
            }
            for (&flips_early, &flips_late, &ranks) in
                iproduct!(flips_of(early), flips_of(late), orders)
            {
                let flipped = (u32::from(flips_early) << early) | (u32::from(flips_late) << late);
                // The labels play no part in this test, so they are laid out only if it passes.
                let mut instance = Instance { ranks: Vec::new(), flipped, starts: [early, late] };
                if self.symmetry.is_representative(&instance) {
                    instance.ranks = self.ranks_around(instance.starts, ranks);
                    placements.push(instance);
                }
            }
        }
        placements
    }

    /// The rank at each node, with `start_ranks` on `starts` and the others rising from left to right.
    fn ranks_around(&self, starts: [Node; 2], start_ranks: [Rank; 2]) -> Vec<Rank> {
        let mut others = (0..self.nodes).filter(|rank| !start_ranks.contains(rank));
        let rank_at = |node| match starts.iter().position(|&start| start == node) {
            Some(agent) => Some(start_ranks[agent]),
            None => others.next(),
        };
        (0..self.nodes).filter_map(rank_at).collect()
    }

    /// One of the representative instances at a distance, each as likely as any other.
    pub(super) fn random_instance(
        &self,
        distance: Distance,
        random: &mut Random,
    ) -> Option<Instance> {
        let start_ranks = *self.start_ranks.choose(random)?;
        let mut instance = self.placements(distance, start_ranks).choose(random)?.clone();
        let fixed = self.fixed_by_placement(&instance);

        let mut ranks = fixed.free_labels(self.nodes).map(|node| instance.rank(node)).collect_vec();
        ranks.shuffle(random);
        for (node, rank) in fixed.free_labels(self.nodes).zip(ranks) {
            instance.ranks[usize::from(node)] = rank;
        }
        for node in fixed.free_ports(self.nodes) {
            if random.random() {
                instance.flip(node);
            }
        }
        Some(instance)
    }

    /// An instance as a case, at the least delay.
    pub(super) fn case(&self, instance: &Instance) -> Result<Case> {
        let graph = if self.is_canonical { Graph::default() } else { self.graph(instance)? };
        let mut case = Case::new(self.algorithm.name(), graph, instance.starts.map(i64::from));
        case.delay = self.exhaust.rules.delays.first();
        case.kappa = self.exhaust.kappa;
        case.params = self.algorithm.params();
        case.set_rules(self.exhaust.rules);
        Ok(case)
    }

    fn graph(&self, instance: &Instance) -> Result<Graph> {
        // An instance may come from a file, so a rank out of range must not panic.
        let label_of = |&rank: &Rank| self.exhaust.labels.get(usize::from(rank)).cloned();
        let labels = instance.ranks.iter().filter_map(label_of);
        let mut graph = Graph::new(self.exhaust.topology, labels)?;
        for node in (0..self.nodes).filter(|&node| instance.is_flipped(node)) {
            graph.flip(node.into())?;
        }
        Ok(graph)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::algorithms::Explore;

    #[test]
    fn the_placements_on_a_cycle_stand_for_all_its_instances() {
        let exhaust = Exhaust::new(Topology::Cycle, (1..=5).flat_map(Label::new)).unwrap();
        let family = Family::new(&Explore, &exhaust).unwrap();
        // The late agent is on either side and faces either way, and either agent has the smaller label.
        assert_eq!(family.placements(Distance::ONE, [0, 1]).len(), 2 * 2 * 2);

        let placements =
            family.start_ranks.iter().flat_map(|&ranks| family.placements(Distance::ONE, ranks));
        let sizes = placements.map(|one| family.class_size(family.fixed_by_placement(&one)));
        let (orders, orientations, starts) = (120, 32, 10);
        assert_eq!(sizes.sum::<u128>(), orders * orientations * starts);
    }
}
