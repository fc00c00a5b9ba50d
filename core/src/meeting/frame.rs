//! Where the late agent's offsets lie among the early agent's.
//!
//! Each agent counts offsets from its own start, in its own forward direction. If the late agent starts at the early
//! agent's offset 5 and faces it, then its offset 2 is the early agent's offset 3.

use crate::walk::{Leg, Span};
use crate::{
    Clock, Crossing, Direction, Graph, Measure, Offset, Position, Round, Rules, Sleeper, Topology,
};

/// The late agent's start and orientation, as the early agent would describe them, and the rules
/// under which the two meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    gap: Offset,
    facing: Direction,
    /// On a cycle, offsets that differ by a multiple of this are one node.
    pub(super) cycle: Option<i64>,
    pub(super) crossing: Crossing,
    pub(super) sleeper: Sleeper,
    pub(super) clock: Clock,
    pub(super) measure: Measure,
}

impl Frame {
    /// On a line or path: the late agent starts at offset `gap`, and its forward is `facing`.
    pub fn on_line(gap: Offset, facing: Direction) -> Self {
        let Rules { crossing, sleeper, clock, measure, .. } = Rules::default();
        Self { gap, facing, cycle: None, crossing, sleeper, clock, measure }
    }

    /// The same on a cycle of `nodes` nodes.
    pub fn on_cycle(gap: Offset, facing: Direction, nodes: i64) -> Self {
        let nodes = nodes.max(1);
        Self { cycle: Some(nodes), ..Self::on_line(gap.rem_euclid(nodes), facing) }
    }

    /// The same under other rules than the paper's.
    pub fn under(self, rules: Rules) -> Self {
        let Rules { crossing, sleeper, clock, measure, .. } = rules;
        Self { crossing, sleeper, clock, measure, ..self }
    }

    /// For the early and the late start in a graph.
    pub fn of(graph: &Graph, [early, late]: [Position; 2]) -> Self {
        let gap = graph.forward(early).sign() * (late - early);
        let facing = if graph.forward(early) == graph.forward(late) {
            Direction::Forward
        } else {
            Direction::Backward
        };
        match (graph.topology(), graph.nodes()) {
            (Topology::Cycle, Some(nodes)) => Self::on_cycle(gap, facing, nodes),
            _ => Self::on_line(gap, facing),
        }
    }

    /// The rules that it was put [`under`](Self::under), as far as they bear on two given walks.
    pub fn rules(&self) -> Rules {
        let Self { crossing, sleeper, clock, measure, .. } = *self;
        Rules { crossing, sleeper, clock, measure, ..Rules::default() }
    }

    /// The early agent's offset of the late agent's start.
    pub fn gap(&self) -> Offset {
        self.gap
    }

    /// The late agent's forward, in the early agent's terms.
    pub fn facing(&self) -> Direction {
        self.facing
    }

    /// An offset of the late agent, in the early agent's terms.
    #[inline]
    pub(crate) fn offset(&self, late: Offset) -> Offset {
        if self.facing == Direction::Forward { self.gap + late } else { self.gap - late }
    }

    /// A span of the late agent, in the early agent's terms.
    #[inline]
    pub(super) fn span(&self, late: Span) -> Span {
        let (a, b) = (self.offset(late.low), self.offset(late.high));
        Span { low: a.min(b), high: a.max(b) }
    }

    /// A leg of the late agent in the early agent's terms, `later` rounds later on its own clock.
    #[inline]
    pub(super) fn leg(&self, late: &Leg, later: Round) -> Leg {
        let velocity = self.facing.sign() * late.velocity;
        Leg {
            start: late.start + later,
            rounds: late.rounds,
            from: self.offset(late.from),
            velocity,
        }
    }

    /// Whether two spans, both in the early agent's terms, share a node.
    #[inline]
    pub(super) fn overlap(&self, a: Span, b: Span) -> bool {
        match self.cycle {
            None => a.low <= b.high && b.low <= a.high,
            Some(nodes) => {
                // Move `b` up by as many turns as leave its low end at or below the high end of `a`.
                let turns = (a.high - b.low).div_euclid(nodes);
                turns * nodes >= a.low - b.high
            }
        }
    }

    /// The times of a leg, as (time before the first, last), outside which it is not within `span`.
    #[inline]
    pub(super) fn times_within(&self, leg: &Leg, span: Span) -> (Round, Round) {
        if leg.velocity == 0 || self.cycle.is_some() {
            return (leg.start, leg.end());
        }
        let steps_to = |offset: Offset| (offset - leg.from) * leg.velocity;
        let (to_low, to_high) = (steps_to(span.low), steps_to(span.high));
        let (enters, leaves) = (to_low.min(to_high), to_low.max(to_high));
        (leg.start + (enters - 1).max(0), leg.start + leaves.min(leg.rounds))
    }
}
