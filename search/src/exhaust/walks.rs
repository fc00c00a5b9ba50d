//! One agent's walks, kept in a decision tree over what it reads, so that each view is walked once.

use super::instance::{Instance, Node, Question, Reads};
use super::plan::{Plan, Symmetry};
use crate::error::Result;
use crate::execution::Reliance;
use linemeet_core::walk::{Briefing, Segment, Walker};
use linemeet_core::world::{self, Notes, Read, Recorder};
use linemeet_core::{Assumptions, Case, Limit, Limits, Offset, Round, Threshold, View};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The tree is full at about so many bytes.
const MAX_BYTES: usize = 48 << 20;
/// What a piece of a walk takes with its legs, roughly.
const BYTES_PER_PIECE: usize = 256;

/// How much of a walk is looked at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reach {
    pub(super) phases: usize,
    /// Up to this round, a phase that is declared to repeat is checked to do so.
    pub(super) checked_until: Round,
}

impl Reach {
    /// A reach that includes both. It leaves some room, since every change of reach discards the walks.
    pub(super) fn join(self, other: Self) -> Self {
        let checked_until = match other.checked_until {
            further if further > self.checked_until => further + further / 2,
            _ => self.checked_until,
        };
        Self { phases: self.phases.max(other.phases), checked_until }
    }
}

/// Equal for walks that are equal within the reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct WalkId(u32);

#[derive(PartialEq, Eq, Hash)]
struct Walk {
    segments: Vec<Segment>,
    limit: Option<Limit>,
    /// The start, length and drift of the period, and whether it is certain.
    recurrence: Option<(Round, Round, Offset, bool)>,
    assumes: Assumptions,
}

#[derive(Clone, Copy)]
enum Slot {
    Unknown,
    Walk(WalkId),
    /// The slots for the answers begin at this index.
    Ask(Question, u32),
}

pub(super) struct Walks<'a> {
    plan: &'a Plan<'a>,
    reach: Reach,
    /// It begins with a root for each start and orientation.
    tree: Vec<Slot>,
    ids: FxHashMap<Walk, WalkId>,
    pieces: usize,
}

impl<'a> Walks<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, reach: Reach) -> Self {
        let tree = vec![Slot::Unknown; 2 * usize::from(plan.nodes)];
        Self { plan, reach, tree, ids: FxHashMap::default(), pieces: 0 }
    }

    pub(super) fn reach(&self) -> Reach {
        self.reach
    }

    pub(super) fn is_full(&self) -> bool {
        let Limits { thresholds, memory, .. } = self.plan.limits;
        let share = memory.0 as usize / (4 * rayon_core::current_num_threads());
        let most = thresholds.pick(Threshold::Caches, MAX_BYTES.min(share), 1 << 14);
        self.tree.len() * size_of::<Slot>() + self.pieces * BYTES_PER_PIECE > most
    }

    /// The walk from `start`. What it depends on is added to `reads`.
    pub(super) fn of(
        &mut self,
        instance: &Instance,
        start: Node,
        reads: &mut Reads,
    ) -> Result<WalkId> {
        let (n, flipped) = (self.plan.nodes, instance.is_flipped(start));
        // All starts on a cycle share one tree, whose questions are in the agent's own frame.
        let is_relative = matches!(self.plan.symmetry, Symmetry::Rotation | Symmetry::Dihedral);
        let wrap = |node: Node| if node >= n { node - n } else { node };
        let from_tree = |node| match (is_relative, flipped) {
            (false, _) => node,
            (true, false) => wrap(start + node),
            (true, true) => wrap(start + n - node),
        };
        let to_tree =
            |node| if is_relative && !flipped { wrap(node + n - start) } else { from_tree(node) };
        let answer = |question| match question {
            Question::Label(node) => usize::from(instance.ranks[usize::from(node)]),
            Question::Port(node) => usize::from(instance.is_flipped(node) != flipped),
        };

        let mut slot = if is_relative { 0 } else { 2 * usize::from(start) + usize::from(flipped) };
        let mut depth = 0;
        while let Slot::Ask(question, first) = self.tree[slot] {
            let question = question.map(from_tree);
            reads.note(question);
            (slot, depth) = (first as usize + answer(question), depth + 1);
        }
        if let Slot::Walk(id) = self.tree[slot] {
            return Ok(id);
        }

        let (id, asked) = self.walk(instance, start)?;
        for &question in asked.order.iter().skip(depth) {
            let first = self.tree.len();
            let answers = if matches!(question, Question::Label(_)) { n.into() } else { 2 };
            self.tree.resize(first + answers, Slot::Unknown);
            self.tree[slot] = Slot::Ask(question.map(to_tree), first as u32);
            reads.note(question);
            slot = first + answer(question);
        }
        self.tree[slot] = Slot::Walk(id);
        Ok(id)
    }

    fn walk(&mut self, instance: &Instance, start: Node) -> Result<(WalkId, Reads)> {
        let case = self.plan.case(instance)?;
        let reads = RefCell::default();
        let mut walker = walker(self.plan, &case, start, &reads)?;
        if let Some(last) = self.reach.phases.checked_sub(1) {
            walker.segment(last)?;
        }
        let walk = Walk {
            assumes: walker.check_recurrence(self.reach.checked_until, 0)?,
            segments: walker.segments().to_vec(),
            limit: walker.limit(),
            recurrence: walker.recurrence().map(|it| (it.from, it.period, it.drift, it.is_certain)),
        };
        let next = WalkId(self.ids.len() as u32);
        let id = *self.ids.entry(walk).or_insert_with_key(|walk| {
            self.pieces +=
                walk.segments.iter().map(|segment| segment.pieces().len()).sum::<usize>();
            next
        });
        Ok((id, reads.take()))
    }
}

/// Notes the labels and ports of the nodes 0..n-1 that are read.
pub(super) struct Window<'a> {
    nodes: Node,
    reads: &'a RefCell<Reads>,
}

impl Notes for Window<'_> {
    fn note(&mut self, read: Read) {
        let Some(node) = Node::try_from(read.node).ok().filter(|&node| node < self.nodes) else {
            return;
        };
        match read.question {
            world::Question::Label(_) => self.reads.borrow_mut().note(Question::Label(node)),
            world::Question::Port(_) => self.reads.borrow_mut().note(Question::Port(node)),
            _ => {}
        }
    }
}

type RecordedWalker<'a> = Walker<'a, Recorder<'a, Window<'a>>>;

/// The agent that starts on a node of `case`. What it reads is added to `reads`.
pub(super) fn walker<'a>(
    plan: &Plan<'a>,
    case: &'a Case,
    start: Node,
    reads: &'a RefCell<Reads>,
) -> Result<RecordedWalker<'a>> {
    let briefing = Briefing::new(case.distance()?, case.kappa, plan.limits);
    let view = View::new(&case.graph, start.into());
    Ok(Walker::new(
        plan.algorithm,
        Recorder::new(view, Window { nodes: plan.nodes, reads }),
        briefing,
    ))
}

/// An upper bound must not rest unsaid on the algorithm's word that its phases repeat.
pub(super) fn check_repeats(
    walker: &mut RecordedWalker<'_>,
    relied: Reliance,
) -> Result<Assumptions> {
    Ok(relied.assumes(walker.recurrence(), |until| walker.check_recurrence(until, 0))?)
}
