//! Which walk an agent makes on an instance, found without running the algorithm again.
//!
//! An *instance* is a small graph with its labels, ports and two starts. Its *variables* are the label and the port
//! orientation of each node.
//!
//! An algorithm is deterministic, so the first variable that it reads is always the same, and each later one depends
//! only on the values read before. Its walks can therefore be kept in a *decision tree*:
//!
//! ```text
//! label of node 1? -- 3 --> port of node 2? -- as the start's --> walk 0
//!                  |                        \- the other way ---> not yet known
//!                  \- 4 --> walk 0
//! ```
//!
//! To look an instance up, its values are followed down from the root. Only if that ends at "not yet known" is the
//! algorithm run, and what it reads becomes a new path. Equal walks get one number, also at different leaves
//! (*hash consing*), so that two walks can be compared by their numbers.

use super::family::{Family, Symmetry};
use super::instance::{Instance, Node, Reads, Variable};
use crate::error::Result;
use linemeet_core::walk::{Briefing, Segment, Walker};
use linemeet_core::world::{Notes, Query, Read, Recorder};
use linemeet_core::{Assumptions, Case, Limit, Limits, Offset, Round, Threshold, View};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The tree is full at about this many bytes.
const MAX_BYTES: usize = 48 << 20;
/// The same in tests that force thresholds small.
const SMALL_MAX_BYTES: usize = 1 << 14;
/// The trees of all threads together take at most the memory that is allowed, divided by this.
const MEMORY_DIVISOR: usize = 4;
/// What a piece of a walk takes with its legs, roughly.
const BYTES_PER_PIECE: usize = 256;

/// How much of a walk is looked at. Walks that are equal so far count as equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Prefix {
    pub(super) phases: usize,
    /// Up to this round, a phase that is declared to repeat is checked to do so.
    pub(super) checked_until: Round,
}

impl Prefix {
    /// A prefix that includes both. It leaves some room, since every change of prefix discards the tree.
    pub(super) fn extended_to(self, needed: Self) -> Self {
        let checked_until = if needed.checked_until > self.checked_until {
            needed.checked_until + needed.checked_until / 2
        } else {
            self.checked_until
        };
        Self { phases: self.phases.max(needed.phases), checked_until }
    }
}

/// Equal for walks that are equal within the prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct WalkId(u32);

/// The prefix of a walk, with all else about it that can change the result of a sweep.
#[derive(PartialEq, Eq, Hash)]
struct Walk {
    segments: Vec<Segment>,
    limit: Option<Limit>,
    /// The start, length and drift of its period, and whether that is certain.
    recurrence: Option<(Round, Round, Offset, bool)>,
    assumes: Assumptions,
}

/// A vertex of the decision tree.
#[derive(Clone, Copy)]
enum Vertex {
    Unknown,
    Leaf(WalkId),
    /// The agent reads this variable next. There is a child for each value, and they are stored in a row.
    Read {
        variable: Variable,
        first_child: u32,
    },
}

/// The decision trees for all starts, in one vector.
pub(super) struct WalkTree<'a> {
    family: &'a Family<'a>,
    prefix: Prefix,
    /// It begins with a root for each start and orientation.
    vertices: Vec<Vertex>,
    ids: FxHashMap<Walk, WalkId>,
    /// The pieces of all walks in `ids`, as a measure of their memory.
    pieces: usize,
}

impl<'a> WalkTree<'a> {
    pub(super) fn new(family: &'a Family<'a>, prefix: Prefix) -> Self {
        let vertices = vec![Vertex::Unknown; 2 * usize::from(family.nodes)];
        Self { family, prefix, vertices, ids: FxHashMap::default(), pieces: 0 }
    }

    pub(super) fn prefix(&self) -> Prefix {
        self.prefix
    }

    pub(super) fn is_full(&self) -> bool {
        let Limits { thresholds, memory, .. } = self.family.limits;
        let share = memory.0 as usize / (MEMORY_DIVISOR * rayon_core::current_num_threads());
        let max_bytes = thresholds.pick(Threshold::Caches, MAX_BYTES.min(share), SMALL_MAX_BYTES);
        self.vertices.len() * size_of::<Vertex>() + self.pieces * BYTES_PER_PIECE > max_bytes
    }

    /// The walk of an agent that starts on `start`. The variables on which it depends are added to `reads`.
    pub(super) fn walk_from(
        &mut self,
        instance: &Instance,
        start: Node,
        reads: &mut Reads,
    ) -> Result<WalkId> {
        let viewpoint = Viewpoint::new(self.family, instance, start);

        // Follow the instance down the known part of the tree.
        let mut vertex = viewpoint.root();
        let mut depth = 0;
        while let Vertex::Read { variable, first_child } = self.vertices[vertex] {
            let variable = variable.map_node(|node| viewpoint.on_graph(node));
            reads.note(variable);
            vertex = first_child as usize + viewpoint.value_of(variable);
            depth += 1;
        }
        if let Vertex::Leaf(id) = self.vertices[vertex] {
            return Ok(id);
        }

        // Run the algorithm. It first reads the `depth` variables of the known part, and the rest are a new path.
        let (id, read_in_run) = self.run(instance, start)?;
        for &variable in read_in_run.order.iter().skip(depth) {
            let first_child = self.vertices.len();
            let values = match variable {
                Variable::Label(_) => usize::from(self.family.nodes),
                Variable::Port(_) => 2,
            };
            self.vertices.resize(first_child + values, Vertex::Unknown);
            self.vertices[vertex] = Vertex::Read {
                variable: variable.map_node(|node| viewpoint.in_tree(node)),
                first_child: first_child as u32,
            };
            reads.note(variable);
            vertex = first_child + viewpoint.value_of(variable);
        }
        self.vertices[vertex] = Vertex::Leaf(id);
        Ok(id)
    }

    /// Runs one agent through the prefix. Returns the number of its walk, and what it read.
    fn run(&mut self, instance: &Instance, start: Node) -> Result<(WalkId, Reads)> {
        let case = self.family.case(instance)?;
        let reads = RefCell::default();
        let mut walker = recorded_walker(self.family, &case, start, &reads)?;
        if let Some(last_phase) = self.prefix.phases.checked_sub(1) {
            // Asking for one phase runs all those before it.
            walker.segment(last_phase)?;
        }
        let assumes = walker.check_recurrence(self.prefix.checked_until, 0)?;
        let walk = Walk {
            segments: walker.segments().to_vec(),
            limit: walker.limit(),
            recurrence: walker.recurrence().map(|it| (it.from, it.period, it.drift, it.is_certain)),
            assumes,
        };
        Ok((self.id_of(walk), reads.take()))
    }

    fn id_of(&mut self, walk: Walk) -> WalkId {
        let unused_id = WalkId(self.ids.len() as u32);
        *self.ids.entry(walk).or_insert_with_key(|walk| {
            let pieces = walk.segments.iter().map(|segment| segment.pieces().len());
            self.pieces += pieces.sum::<usize>();
            unused_id
        })
    }
}

/// How one agent's instance appears in the tree.
///
/// All starts on a cycle look alike, so they share one tree. Its nodes are counted from the agent's start, in the
/// direction that the agent faces. On other graphs each start and orientation has a tree of its own, whose nodes are
/// those of the graph.
#[derive(Clone, Copy)]
struct Viewpoint<'a> {
    instance: &'a Instance,
    nodes: Node,
    start: Node,
    faces_backward: bool,
    shares_tree: bool,
}

impl<'a> Viewpoint<'a> {
    fn new(family: &Family<'_>, instance: &'a Instance, start: Node) -> Self {
        Self {
            instance,
            nodes: family.nodes,
            start,
            faces_backward: instance.is_flipped(start),
            shares_tree: matches!(family.symmetry, Symmetry::Rotation | Symmetry::Dihedral),
        }
    }

    fn root(self) -> usize {
        if self.shares_tree {
            0
        } else {
            2 * usize::from(self.start) + usize::from(self.faces_backward)
        }
    }

    /// The graph's node for one of the tree.
    fn on_graph(self, node: Node) -> Node {
        match (self.shares_tree, self.faces_backward) {
            (false, _) => node,
            (true, false) => self.wrap(self.start + node),
            (true, true) => self.wrap(self.start + self.nodes - node),
        }
    }

    /// The tree's node for one of the graph.
    fn in_tree(self, node: Node) -> Node {
        match (self.shares_tree, self.faces_backward) {
            (false, _) => node,
            (true, false) => self.wrap(node + self.nodes - self.start),
            (true, true) => self.wrap(self.start + self.nodes - node),
        }
    }

    /// The remainder of a number below 2 n. This is in the innermost loop, where a division would be slow.
    fn wrap(self, node: Node) -> Node {
        if node >= self.nodes { node - self.nodes } else { node }
    }

    /// The number of the child that a variable of the graph leads to. An agent sees a port relative to its own.
    fn value_of(self, variable: Variable) -> usize {
        match variable {
            Variable::Label(node) => usize::from(self.instance.rank(node)),
            Variable::Port(node) => {
                usize::from(self.instance.is_flipped(node) != self.faces_backward)
            }
        }
    }
}

/// Notes the variables that an agent reads.
pub(super) struct VariableLog<'a> {
    nodes: Node,
    reads: &'a RefCell<Reads>,
}

impl Notes for VariableLog<'_> {
    fn note(&mut self, read: Read) {
        // On the line an agent can leave the nodes 0..n-1. The labels and ports out there do not vary.
        let Some(node) = Node::try_from(read.node).ok().filter(|&node| node < self.nodes) else {
            return;
        };
        match read.question {
            Query::Label(_) => self.reads.borrow_mut().note(Variable::Label(node)),
            Query::Port(_) => self.reads.borrow_mut().note(Variable::Port(node)),
            // A level or a colour follows from labels, which are reported too.
            _ => {}
        }
    }
}

pub(super) type RecordedWalker<'a> = Walker<'a, Recorder<'a, VariableLog<'a>>>;

/// The agent that starts on a node of `case`. What it reads is added to `reads`, which two agents can share.
pub(super) fn recorded_walker<'a>(
    family: &Family<'a>,
    case: &'a Case,
    start: Node,
    reads: &'a RefCell<Reads>,
) -> Result<RecordedWalker<'a>> {
    let briefing = Briefing::new(case.distance()?, case.kappa, family.limits);
    let log = VariableLog { nodes: family.nodes, reads };
    let world = Recorder::new(View::new(&case.graph, start.into()), log);
    Ok(Walker::new(family.algorithm, world, briefing))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_agent_that_faces_backward_counts_the_nodes_of_a_cycle_from_its_start_downwards() {
        let instance = Instance { ranks: vec![0, 1, 2, 3, 4], flipped: 0b10, starts: [1, 3] };
        let mut viewpoint = Viewpoint {
            instance: &instance,
            nodes: 5,
            start: 1,
            faces_backward: true,
            shares_tree: true,
        };
        assert_eq!([0, 1, 2, 3, 4].map(|node| viewpoint.on_graph(node)), [1, 0, 4, 3, 2]);
        for faces_backward in [false, true] {
            viewpoint.faces_backward = faces_backward;
            assert!((0..5).all(|node| viewpoint.in_tree(viewpoint.on_graph(node)) == node));
        }
    }
}
