//! All walks of one agent against all walks of the other, at all delays.
//!
//! A cell is a pair of branches, one of each agent, with the delays at which the agents can be in those
//! two at the same time without having met. When one branch ends, the delays still alive pass to the
//! cells of its successors. So the sum of the two phase indices grows by one, and the cells are
//! handled in waves, of which only two are held at a time.

use super::graph::{Branch, Halt, WalkGraph};
use super::oracle::{Colouring, Transcript};
use super::position;
use crate::context::Context;
use crate::execution::{Swept, WorstExecution};
use crate::upper_bound::Open;
use linemeet_core::meeting::{Delays, Frame, Meetings, Wanted, contact_within, measured};
use linemeet_core::walk::Segment;
use linemeet_core::{
    Assumption, Assumptions, Clock, Limit, Limits, Measure, Offset, Round, Rules, Threshold,
};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::Cell;
use std::collections::hash_map::Entry;

const USUAL_WAVE: usize = 14;
/// A wider wave ends the attempt at an upper bound.
const MAX_WAVE: usize = 1 << 13;
/// From then on, so many cells are followed, in search of a slow witness.
const BEAM: usize = 32;
/// So many ways to the slowest meeting are offered for realisation.
const MAX_STORIES: usize = 6;

/// What ties the two agents' answers together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tie {
    /// The colours at this stride differ, if both agents see far enough: the paper's Lemma 4.1.
    Lemma(Offset),
    /// They differ however little the agents see. Good for finding witnesses, and for nothing else.
    ColoursDiffer(Offset),
    /// The positions are the frame's gap apart.
    Positions,
}

pub(super) struct GraphSweep<'a> {
    pub(super) early: &'a WalkGraph<'a>,
    pub(super) late: &'a WalkGraph<'a>,
    pub(super) frame: Frame,
    pub(super) tie: Tie,
    pub(super) limits: Limits,
    pub(super) context: Context<'a>,
    pub(super) notes: Cell<Notes>,
}

/// What the sweeps so far have taken for granted about colours, and what they could not.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Notes {
    pub(super) assumes: Assumptions,
    /// Equal colours were not left out, as an agent sees too little for Lemma 4.1.
    pub(super) lacked_lemma: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    early: &'a Branch,
    /// `None` while asleep.
    late: Option<&'a Branch>,
    /// The early agent's branch at the late wake-up, if a cost counts from there.
    woke_in: Option<&'a Branch>,
    /// The pair before, in the trail.
    parent: Option<usize>,
}

impl<'a> Pair<'a> {
    pub(super) fn segments(self) -> (&'a Segment, &'a Segment) {
        (&self.early.segment, self.late.map_or(Segment::asleep(), |late| &late.segment))
    }

    /// What the rules count up to a round of this pair.
    #[inline]
    pub(super) fn measure(self, rules: Rules, time: Round, delay: Round) -> Round {
        let early = |time| match self.woke_in {
            _ if time >= self.early.segment.start() => self.early.edges(time),
            woke_in => woke_in.map_or(0, |branch| branch.edges(time)),
        };
        measured(rules, time, delay, early, |time| self.late.map_or(0, |late| late.edges(time)))
    }
}

pub(super) struct Wave<'a> {
    cells: Vec<(Pair<'a>, Delays)>,
    index: FxHashMap<[*const Branch; 3], usize>,
}

impl Default for Wave<'_> {
    /// With room for the cells of most waves.
    fn default() -> Self {
        let index = FxHashMap::with_capacity_and_hasher(USUAL_WAVE, FxBuildHasher);
        Self { cells: Vec::with_capacity(USUAL_WAVE), index }
    }
}

impl<'a> Wave<'a> {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub(super) fn drain(&mut self) -> impl Iterator<Item = (Pair<'a>, Delays)> {
        self.index.clear();
        self.cells.drain(..)
    }
}

/// The pairs visited, and the places among them where the peak occurs.
#[derive(Default)]
struct Trail<'a> {
    pairs: Vec<Pair<'a>>,
    ends: Vec<usize>,
}

impl<'a> GraphSweep<'a> {
    /// The slowest execution over some delays.
    pub(super) fn worst(&self, delays: Delays) -> Result<Swept, Halt> {
        self.run(delays, None)
    }

    /// Some executions that are slowest at one delay.
    pub(super) fn stories(&self, delay: Round) -> Result<Vec<Transcript>, Halt> {
        let mut trail = Trail::default();
        self.run(Delays::range(delay, delay), Some(&mut trail))?;
        let story = |&end: &usize| {
            let mut story = Transcript::default();
            for pair in std::iter::successors(Some(trail.pairs[end]), |pair| {
                Some(trail.pairs[pair.parent?])
            }) {
                story[0].extend(&pair.early.answers);
                story[1].extend(pair.late.iter().flat_map(|late| &late.answers));
            }
            for answers in &mut story {
                answers.sort_unstable();
                answers.dedup();
            }
            story
        };
        Ok(trail.ends.iter().take(MAX_STORIES).map(story).collect())
    }

    pub(super) fn first_wave(&self, branches: &'a [Branch], delays: &Delays) -> Wave<'a> {
        let mut wave = Wave::default();
        for early in branches.iter().filter(|_| !delays.is_empty()) {
            self.enter(&mut wave, Pair { early, late: None, woke_in: None, parent: None }, delays);
        }
        wave
    }

    pub(super) fn widest_wave(&self) -> usize {
        self.limits.thresholds.pick(Threshold::Waves, MAX_WAVE, 2 * BEAM)
    }

    fn run(&self, delays: Delays, mut trail: Option<&mut Trail<'a>>) -> Result<Swept, Halt> {
        let mut wave = self.first_wave(self.early.branches(WalkGraph::ROOT)?, &delays);
        let mut next = Wave::default();
        let mut all = Swept::default();
        let mut width = self.widest_wave();
        while !wave.is_empty() && all.peak.open.is_none() {
            self.context.check()?;
            if wave.len() > width {
                width = BEAM;
                wave.cells.truncate(BEAM);
            }
            for (pair, alive) in wave.drain() {
                let here = trail.as_mut().map(|trail| {
                    trail.pairs.push(pair);
                    trail.pairs.len() - 1
                });
                let found = self.settle(Pair { parent: here, ..pair }, alive, &mut next)?;
                all.latest = all.latest.max(found.latest);
                all.early_repeats |= pair.early.segment.for_ever().is_some();
                if found.peak == WorstExecution::NONE
                    || all.peak != WorstExecution::NONE && found.peak < all.peak
                {
                    continue;
                }
                if let Some(trail) = &mut trail {
                    trail.ends.truncate(if found.peak == all.peak { MAX_STORIES } else { 0 });
                    trail.ends.extend(here);
                }
                all.peak = found.peak;
            }
            std::mem::swap(&mut wave, &mut next);
        }
        if width == BEAM {
            all.peak.open = Some(Open::TooManyBranches);
        }
        Ok(all)
    }

    /// Finds the meetings within one cell, and passes the other delays on.
    fn settle(
        &self,
        pair: Pair<'a>,
        mut alive: Delays,
        next: &mut Wave<'a>,
    ) -> Result<Swept, Halt> {
        let rules = self.frame.rules();
        let horizon = self.limits.horizon;
        let measure = |time, delay| pair.measure(rules, time, delay);
        let mut found = Swept::default();
        self.contact(pair, Wanted::Latest, &mut alive, |met| {
            found.add(met, rules, horizon, measure)
        })?;
        self.pass_on(pair, alive, next, |left, time, limit| {
            let delay = left.hull().map_or(0, |(least, _)| least);
            found.add_unmet(time.min(horizon), delay, Open::from(limit), measure)
        })?;
        Ok(found)
    }

    #[inline]
    pub(super) fn contact(
        &self,
        pair: Pair<'a>,
        wanted: Wanted,
        alive: &mut Delays,
        mut report: impl FnMut(Meetings),
    ) -> Result<(), Halt> {
        let (a, b) = pair.segments();
        Ok(contact_within(a, b, self.frame, wanted, &self.limits, alive, &mut report)?)
    }

    /// Hands the delays to the cells that follow. Where a walk ends at a limit, `unmet` gets them, with
    /// the time up to which the least has no meeting.
    pub(super) fn pass_on(
        &self,
        pair: Pair<'a>,
        mut alive: Delays,
        next: &mut Wave<'a>,
        mut unmet: impl FnMut(&Delays, Round, Limit),
    ) -> Result<(), Halt> {
        let (a, b) = pair.segments();
        let early_ends_first = alive.split_off(a.end() - b.end());
        match pair.early.next {
            _ if early_ends_first.is_empty() => {}
            Err(limit) => unmet(&early_ends_first, a.end(), limit),
            Ok(state) => {
                for early in self.early.branches(state)? {
                    self.enter(next, Pair { early, ..pair }, &early_ends_first);
                }
            }
        }
        match (alive.hull(), pair.late.map_or(Ok(WalkGraph::ROOT), |late| late.next)) {
            (None, _) => {}
            (Some((least, _)), Err(limit)) => unmet(&alive, b.end() + least, limit),
            (Some(_), Ok(state)) => {
                let rules = self.frame.rules();
                let counts_from_here = rules.clock == Clock::Late && rules.measure == Measure::Cost;
                let woke_in = pair.woke_in.or(counts_from_here.then_some(pair.early));
                for late in self.late.branches(state)? {
                    self.enter(next, Pair { late: Some(late), woke_in, ..pair }, &alive);
                }
            }
        }
        Ok(())
    }

    fn assume(&self, assumption: Assumption) {
        self.notes.update(|notes| Notes { assumes: notes.assumes | assumption.into(), ..notes });
    }

    fn enter(&self, wave: &mut Wave<'a>, pair: Pair<'a>, delays: &Delays) {
        if pair.early.merged_radii || pair.late.is_some_and(|late| late.merged_radii) {
            self.assume(Assumption::DistinctColours);
        }
        if pair.late.is_some_and(|late| !self.can_occur_together(pair.early, late)) {
            return;
        }
        let address = |branch: Option<&Branch>| branch.map_or(std::ptr::null(), std::ptr::from_ref);
        match wave.index.entry([Some(pair.early), pair.late, pair.woke_in].map(address)) {
            Entry::Occupied(cell) => wave.cells[*cell.get()].1.unite(delays),
            Entry::Vacant(cell) => {
                cell.insert(wave.cells.len());
                wave.cells.push((pair, delays.clone()));
            }
        }
    }

    fn can_occur_together(&self, early: &Branch, late: &Branch) -> bool {
        let (early, late) = (&early.memory, &late.memory);
        let (Tie::Lemma(stride) | Tie::ColoursDiffer(stride)) = self.tie else {
            return position::solve(&early.bits, &late.bits, self.frame.gap()).is_some();
        };
        for ours in early.colours_at(stride) {
            for theirs in late.colours_at(stride).filter(|theirs| theirs.1 == ours.1) {
                match (ours.0.colouring, theirs.0.colouring) {
                    (Colouring::Full, Colouring::Full) => self.assume(Assumption::DistinctColours),
                    (Colouring::Quick, Colouring::Quick) => {
                        self.assume(Assumption::DistinctQuickColours)
                    }
                    (Colouring::Quick, _) | (_, Colouring::Quick) => continue,
                    _ if self.tie == Tie::ColoursDiffer(stride) => {}
                    _ => {
                        self.notes.update(|notes| Notes { lacked_lemma: true, ..notes });
                        continue;
                    }
                }
                return false;
            }
        }
        true
    }
}
