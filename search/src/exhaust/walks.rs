//! One agent's walks, kept in a decision tree over what it reads, so that each view is walked once.

use super::Plan;
use super::instance::{Instance, Node, Question, Reads};
use super::plan::Symmetry;
use crate::Result;
use linemeet_core::colouring::{Colour, centre_colour};
use linemeet_core::walk::{Briefing, Segment, Walker};
use linemeet_core::{Case, Label, Limit, Offset, Port, Round, Stop, View, World};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::ops::RangeInclusive;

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

/// The legs, the limit that ends them, and the start and length of their period.
type Walk = (Vec<Segment>, Option<Limit>, Option<(Round, Round)>);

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
        self.tree.len() * size_of::<Slot>() + self.pieces * BYTES_PER_PIECE > MAX_BYTES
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
        let is_relative = self.plan.symmetry == Symmetry::Dihedral;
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
        let (case, reads) = (self.plan.case(instance)?, RefCell::default());
        let mut walker = Reader::walker(self.plan, &case, start, &reads)?;
        if let Some(last) = self.reach.phases.checked_sub(1) {
            walker.segment(last)?;
        }
        Reader::check_repeats(&walker, self.reach.checked_until)?;
        let period = walker.recurrence().map(|recurrence| (recurrence.from, recurrence.period));
        let walk = (walker.segments().to_vec(), walker.limit(), period);
        let next = WalkId(self.ids.len() as u32);
        let id = *self.ids.entry(walk).or_insert_with_key(|(segments, ..)| {
            self.pieces += segments.iter().map(|segment| segment.pieces().len()).sum::<usize>();
            next
        });
        Ok((id, reads.take()))
    }
}

/// An agent's view, which notes the labels and ports of the nodes 0..n-1 that are read.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    plan: &'a Plan<'a>,
    view: View<'a>,
    briefing: Briefing,
    reads: &'a RefCell<Reads>,
    /// Repeating phases ask for one colour again and again.
    last_colour: Option<(Offset, Colour)>,
}

impl<'a> Reader<'a> {
    pub(super) fn walker(
        plan: &'a Plan<'a>,
        case: &'a Case,
        start: Node,
        reads: &'a RefCell<Reads>,
    ) -> Result<Walker<'a, Self>> {
        let briefing = Briefing::new(case.distance()?, case.kappa, plan.exhaust.limits);
        let view = View::new(&case.graph, start.into());
        let reader = Self { plan, view, briefing, reads, last_colour: None };
        Ok(Walker::new(plan.algorithm, reader, briefing))
    }

    /// An upper bound must not rest on the algorithm's word that its phases repeat.
    pub(super) fn check_repeats(walker: &Walker<'_, Self>, until: Round) -> Result<()> {
        let Some(recurrence) = walker.recurrence() else { return Ok(()) };
        let mut world @ Self { plan, briefing, .. } = *walker.world();
        Ok(recurrence.check_until(plan.algorithm, &mut world, &briefing, until)?)
    }

    fn note(&self, question: fn(Node) -> Question, offset: Offset) {
        if let Ok(node) = Node::try_from(self.view.node(offset))
            && node < self.plan.nodes
        {
            self.reads.borrow_mut().note(question(node));
        }
    }
}

impl World for Reader<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        self.note(Question::Label, offset);
        self.view.label(offset)
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        self.note(Question::Port, offset);
        self.view.port(offset)
    }

    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        self.view.position_bit(index)
    }

    fn extent(&self) -> RangeInclusive<Offset> {
        self.view.extent()
    }

    fn cycle(&self) -> Option<i64> {
        self.view.cycle()
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        if let Some((_, colour)) = self.last_colour.filter(|last| last.0 == stride) {
            return Ok(colour);
        }
        let colour = centre_colour(multiples, |k| self.label(k * stride))?;
        self.last_colour = Some((stride, colour));
        Ok(colour)
    }
}
