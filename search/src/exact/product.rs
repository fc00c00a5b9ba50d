//! The product of the two agents' walk graphs, which a sweep explores breadth first.
//!
//! A *walk graph* holds all walks of one agent. Each of its *branches* is one phase, under one combination of the
//! adversary's answers to the algorithm's questions. A *sweep* looks for the first meeting at all delays at once.
//!
//! A vertex of the product is a [`BranchPair`]: one phase of each agent. It carries the *live* delays, at which
//! the two phases overlap in time and the agents have not met before. When one of the phases ends, the delays that
//! are still live pass on to the pairs in which that agent is in its next phase.
//!
//! Which phase ends first depends on the delay. Suppose that the early agent's phase A ends in round 10, and the
//! late agent's phase B in round 6 of its own clock:
//!
//! ```text
//!                     +-- delays 4..9: A ends first, or both together --> (each branch after A, B)
//! (A, B), delays 0..9 +
//!                     +-- delays 0..3: B ends first --------------------> (A, each branch after B)
//! ```
//!
//! Each such step raises the sum of the two phase numbers by one. So all ways to reach a pair take equally many
//! steps, and the search needs only two [`Frontier`]s at a time and no set of visited pairs.
//!
//! Pairs whose answers cannot occur on one line are left out: see [`Constraint`].

use super::graph::{Branch, WalkGraph};
use super::halt::Halt;
use super::oracle::{Colouring, Commitments};
use super::position;
use crate::context::Context;
use linemeet_core::meeting::{Delays, Frame, Meetings, Wanted, contact_within, measured};
use linemeet_core::walk::Segment;
use linemeet_core::{
    Assumption, Assumptions, Clock, Limit, Limits, Measure, Offset, Round, Rules, Threshold,
};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::Cell;
use std::collections::hash_map::Entry;

/// Most frontiers have at most this many pairs, and so never have to grow.
const USUAL_WIDTH: usize = 14;
/// A frontier with more pairs ends the attempt at an upper bound.
const MAX_WIDTH: usize = 1 << 13;
/// The same in tests that force thresholds small.
const SMALL_MAX_WIDTH: usize = 64;

/// What ties the two agents' answers together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constraint {
    /// The colours at this stride differ if both agents see far enough, by the paper's Lemma 4.1. The stride is D,
    /// at which the two starts are neighbours.
    ColourLemma(Offset),
    /// They differ however little the agents see. That is false, so it is good only for finding witnesses.
    ColoursAlwaysDiffer(Offset),
    /// The bits of the two positions fit the gap between them.
    Positions,
}

/// One phase of each agent.
#[derive(Clone, Copy)]
pub(super) struct BranchPair<'a> {
    pub(super) early: &'a Branch,
    /// `None` while the late agent sleeps.
    pub(super) late: Option<&'a Branch>,
    /// The early agent's branch at the late wake-up. It is kept only if a cost counts from that moment.
    early_at_wake_up: Option<&'a Branch>,
    /// For a sweep that numbers the pairs which it visits: the number of the pair before this one.
    pub(super) parent: Option<usize>,
}

impl<'a> BranchPair<'a> {
    /// Where the early and the late agent are, each by its own clock.
    pub(super) fn segments(self) -> (&'a Segment, &'a Segment) {
        (&self.early.segment, self.late.map_or(Segment::asleep(), |late| &late.segment))
    }

    /// What the rules count up to a round of this pair.
    #[inline]
    pub(super) fn measure(self, rules: Rules, time: Round, delay: Round) -> Round {
        let early_edges = |time| {
            if time >= self.early.segment.start() {
                self.early.edges(time)
            } else {
                // The only earlier round that a measure asks about is that of the late wake-up.
                self.early_at_wake_up.map_or(0, |branch| branch.edges(time))
            }
        };
        let late_edges = |time| self.late.map_or(0, |late| late.edges(time));
        measured(rules, time, delay, early_edges, late_edges)
    }

    /// What makes two pairs the same. A branch is stored once, so its address names it.
    fn identity(self) -> [*const Branch; 3] {
        [Some(self.early), self.late, self.early_at_wake_up]
            .map(|branch| branch.map_or(std::ptr::null(), std::ptr::from_ref))
    }
}

/// The pairs that are equally many steps from the start, each with its live delays.
pub(super) struct Frontier<'a> {
    /// In the order in which they were first reached, so that addresses have no effect on any result.
    entries: Vec<(BranchPair<'a>, Delays)>,
    index_of: FxHashMap<[*const Branch; 3], usize>,
}

impl<'a> Frontier<'a> {
    pub(super) fn new() -> Self {
        let index_of = FxHashMap::with_capacity_and_hasher(USUAL_WIDTH, FxBuildHasher);
        Self { entries: Vec::with_capacity(USUAL_WIDTH), index_of }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Empties the frontier, and yields what it held.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = (BranchPair<'a>, Delays)> {
        self.index_of.clear();
        self.entries.drain(..)
    }

    /// A pair that is reached in several ways has the same future in each, so its delays are united.
    fn insert(&mut self, pair: BranchPair<'a>, delays: &Delays) {
        match self.index_of.entry(pair.identity()) {
            Entry::Occupied(index) => self.entries[*index.get()].1.unite(delays),
            Entry::Vacant(index) => {
                index.insert(self.entries.len());
                self.entries.push((pair, delays.clone()));
            }
        }
    }
}

/// The two agents' walk graphs. The `frame` says on which side the late agent starts, and which way it faces.
pub(super) struct Product<'a> {
    pub(super) early: &'a WalkGraph<'a>,
    pub(super) late: &'a WalkGraph<'a>,
    pub(super) frame: Frame,
    pub(super) constraint: Constraint,
    pub(super) limits: Limits,
    pub(super) context: Context<'a>,
    /// The facts about colours by which the sweeps so far have left pairs out.
    pub(super) assumes: Cell<Assumptions>,
    /// Whether a pair with equal colours was kept, because an agent sees too little for Lemma 4.1.
    pub(super) lacked_lemma: Cell<bool>,
}

impl<'a> Product<'a> {
    /// The most pairs in a frontier that is followed in full.
    pub(super) fn max_width(&self) -> usize {
        self.limits.thresholds.pick(Threshold::Waves, MAX_WIDTH, SMALL_MAX_WIDTH)
    }

    /// The early agent in its first phase, and the late one asleep.
    pub(super) fn first_frontier(&self, delays: &Delays) -> Result<Frontier<'a>, Halt> {
        let first_phases = self.early.branches(WalkGraph::ROOT)?;
        let mut frontier = Frontier::new();
        if !delays.is_empty() {
            for early in first_phases {
                let pair = BranchPair { early, late: None, early_at_wake_up: None, parent: None };
                self.enter(&mut frontier, pair, delays);
            }
        }
        Ok(frontier)
    }

    /// Removes from `live` the delays at which the agents meet within `pair`, and reports their meetings.
    #[inline]
    pub(super) fn find_meetings(
        &self,
        pair: BranchPair<'a>,
        wanted: Wanted,
        live: &mut Delays,
        mut report: impl FnMut(Meetings),
    ) -> Result<(), Halt> {
        let (early, late) = pair.segments();
        Ok(contact_within(early, late, self.frame, wanted, &self.limits, live, &mut report)?)
    }

    /// Hands the `live` delays of `pair` to the pairs that follow it, in `next`.
    ///
    /// Delays for which a walk ends at a limit have nowhere to go. They are given to `at_limit`, with the time up
    /// to which the least of them has no meeting.
    pub(super) fn pass_on(
        &self,
        pair: BranchPair<'a>,
        mut live: Delays,
        next: &mut Frontier<'a>,
        mut at_limit: impl FnMut(&Delays, Round, Limit),
    ) -> Result<(), Halt> {
        let (early_segment, late_segment) = pair.segments();
        // By the early agent's clock, the late phase ends at its own end plus the delay.
        let early_ends_first = live.split_off(early_segment.end() - late_segment.end());
        let late_ends_first = live;

        if !early_ends_first.is_empty() {
            match pair.early.next {
                Err(limit) => at_limit(&early_ends_first, early_segment.end(), limit),
                Ok(state) => {
                    for early in self.early.branches(state)? {
                        self.enter(next, BranchPair { early, ..pair }, &early_ends_first);
                    }
                }
            }
        }

        if let Some((least_delay, _)) = late_ends_first.hull() {
            // After its sleep, the late agent begins its first phase.
            match pair.late.map_or(Ok(WalkGraph::ROOT), |late| late.next) {
                Err(limit) => at_limit(&late_ends_first, late_segment.end() + least_delay, limit),
                Ok(state) => {
                    let early_at_wake_up = self.early_at_wake_up(pair);
                    for late in self.late.branches(state)? {
                        let following = BranchPair { late: Some(late), early_at_wake_up, ..pair };
                        self.enter(next, following, &late_ends_first);
                    }
                }
            }
        }
        Ok(())
    }

    /// The value of `early_at_wake_up` for the pairs that follow `pair` when the late agent begins its next phase.
    /// Pairs that differ in this field cannot be united, so it is set only under the rules that need it.
    fn early_at_wake_up(&self, pair: BranchPair<'a>) -> Option<&'a Branch> {
        let rules = self.frame.rules();
        let cost_counts_from_wake_up = rules.clock == Clock::Late && rules.measure == Measure::Cost;
        cost_counts_from_wake_up.then(|| pair.early_at_wake_up.unwrap_or(pair.early))
    }

    /// Adds a pair to a frontier, unless no line gives the two agents its answers.
    fn enter(&self, frontier: &mut Frontier<'a>, pair: BranchPair<'a>, delays: &Delays) {
        if pair.early.merged_radii || pair.late.is_some_and(|late| late.merged_radii) {
            self.assume(Assumption::DistinctColours);
        }
        let is_possible = match pair.late {
            Some(late) => self.are_compatible(&pair.early.commitments, &late.commitments),
            None => true,
        };
        if is_possible {
            frontier.insert(pair, delays);
        }
    }

    fn are_compatible(&self, early: &Commitments, late: &Commitments) -> bool {
        match self.constraint {
            Constraint::Positions => {
                position::solve(&early.bits, &late.bits, self.frame.gap()).is_some()
            }
            Constraint::ColourLemma(stride) | Constraint::ColoursAlwaysDiffer(stride) => {
                for (early_colouring, early_colour) in early.colours_at(stride) {
                    for (late_colouring, late_colour) in late.colours_at(stride) {
                        if early_colour == late_colour
                            && self.must_differ(early_colouring, late_colouring)
                        {
                            return false;
                        }
                    }
                }
                true
            }
        }
    }

    /// Whether the two starts cannot have one colour under these colourings. It notes what that rests on.
    fn must_differ(&self, early: Colouring, late: Colouring) -> bool {
        match (early, late) {
            (Colouring::Full, Colouring::Full) => {
                self.assume(Assumption::DistinctColours);
                true
            }
            (Colouring::Quick, Colouring::Quick) => {
                self.assume(Assumption::DistinctQuickColours);
                true
            }
            // Two different colourings say nothing about each other.
            (Colouring::Quick, _) | (_, Colouring::Quick) => false,
            (Colouring::Truncated(_), _) | (_, Colouring::Truncated(_)) => {
                let is_assumed = matches!(self.constraint, Constraint::ColoursAlwaysDiffer(_));
                if !is_assumed {
                    self.lacked_lemma.set(true);
                }
                is_assumed
            }
        }
    }

    fn assume(&self, assumption: Assumption) {
        self.assumes.set(self.assumes.get() | assumption.into());
    }
}
