//! All walks of one agent against all walks of the other, at all delays.
//!
//! A cell is a pair of branches, one of each agent, with the delays at which the agents can be in those
//! two at the same time without having met. When one branch ends, the delays still alive pass to the
//! cells of its successors. So the sum of the two phase indices grows by one, and the cells are
//! handled in waves, of which only two are held at a time.

use super::graph::{Branch, Halt, WalkGraph};
use super::oracle::Answer;
use super::position;
use crate::{Monitor, Open, Peak};
use linemeet_core::meeting::{Delays, Frame, Wanted, contact};
use linemeet_core::walk::Segment;
use linemeet_core::{Limits, Offset, Round};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// A wider wave ends the attempt at an upper bound.
const MAX_WAVE: usize = 1 << 13;
/// From then on, so many cells are followed, in search of a slow witness.
const BEAM: usize = 32;
/// So many ways to the slowest meeting are offered for realisation.
const MAX_STORIES: usize = 6;

/// What ties the two agents' answers together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tie {
    /// Nothing.
    Free,
    /// The colours at this stride differ: the paper's Lemma 4.1.
    ColoursDiffer(Offset),
    /// The positions are the frame's gap apart.
    Positions,
}

/// The answers that the early and the late agent get in one execution.
pub(super) type Story = [Vec<Answer>; 2];

#[derive(Clone, Copy)]
pub(super) struct GraphSweep<'a> {
    pub(super) early: &'a WalkGraph<'a>,
    pub(super) late: &'a WalkGraph<'a>,
    pub(super) frame: Frame,
    pub(super) tie: Tie,
    pub(super) limits: Limits,
    pub(super) monitor: &'a dyn Monitor,
}

#[derive(Clone, Copy)]
struct Pair<'a> {
    early: &'a Branch,
    /// `None` while asleep.
    late: Option<&'a Branch>,
    /// The pair before, in the trail.
    parent: Option<usize>,
}

#[derive(Default)]
struct Wave<'a> {
    cells: Vec<(Pair<'a>, Delays)>,
    index: FxHashMap<(*const Branch, Option<*const Branch>), usize>,
}

/// The pairs visited, and the places among them where the peak occurs.
#[derive(Default)]
struct Trail<'a> {
    pairs: Vec<Pair<'a>>,
    ends: Vec<usize>,
}

impl<'a> GraphSweep<'a> {
    /// The slowest execution over the delays `first..=last`.
    pub(super) fn peak(&self, first: Round, last: Round) -> Result<Peak, Halt> {
        self.run(Delays::range(first, last), None)
    }

    /// Some executions that are slowest at one delay.
    pub(super) fn stories(&self, delay: Round) -> Result<Vec<Story>, Halt> {
        let mut trail = Trail::default();
        self.run(Delays::range(delay, delay), Some(&mut trail))?;
        let story = |&end: &usize| {
            let mut story = Story::default();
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

    fn run(&self, delays: Delays, mut trail: Option<&mut Trail<'a>>) -> Result<Peak, Halt> {
        let (mut wave, mut next) = (Wave::default(), Wave::default());
        for early in self.early.branches(WalkGraph::ROOT)? {
            self.enter(&mut wave, Pair { early, late: None, parent: None }, &delays);
        }
        let (mut peak, mut width) = (Peak::NONE, MAX_WAVE);
        while !wave.cells.is_empty() && peak.open.is_none() {
            self.monitor.check()?;
            if wave.cells.len() > width {
                width = BEAM;
                wave.cells.truncate(BEAM);
            }
            wave.index.clear();
            for (pair, alive) in wave.cells.drain(..) {
                let here = trail.as_mut().map(|trail| {
                    trail.pairs.push(pair);
                    trail.pairs.len() - 1
                });
                let found = self.settle(Pair { parent: here, ..pair }, alive, &mut next)?;
                if let Some(trail) = trail.as_mut().filter(|_| found >= peak) {
                    trail.ends.truncate(if found > peak { 0 } else { MAX_STORIES });
                    trail.ends.extend(here);
                }
                peak = peak.max(found);
            }
            std::mem::swap(&mut wave, &mut next);
        }
        if width == BEAM {
            peak.open = Some(Open::TooManyBranches);
        }
        Ok(peak)
    }

    /// Finds the meetings within one cell, and passes the other delays on.
    fn settle(&self, pair: Pair<'a>, mut alive: Delays, next: &mut Wave<'a>) -> Result<Peak, Halt> {
        let (a, b) =
            (&pair.early.segment, pair.late.map_or(Segment::asleep(), |late| &late.segment));
        let mut peak = Peak::NONE;
        contact(a, b, self.frame, Wanted::Latest, &mut alive, &mut |met| {
            peak = peak.max(Peak::of(met, self.limits))
        });
        let mut unmet = |time: Round, delay, limit| {
            peak = peak.max(Peak {
                time: time.min(self.limits.horizon),
                delay,
                open: Some(Open::from(limit)),
            });
        };

        let early_ends_first = alive.split_off(a.end() - b.end());
        match (early_ends_first.hull(), pair.early.next) {
            (None, _) => {}
            (Some((delay, _)), Err(limit)) => unmet(a.end(), delay, limit),
            (Some(_), Ok(state)) => {
                self.early
                    .branches(state)?
                    .iter()
                    .for_each(|early| self.enter(next, Pair { early, ..pair }, &early_ends_first));
            }
        }
        match (alive.hull(), pair.late.map_or(Ok(WalkGraph::ROOT), |late| late.next)) {
            (None, _) => {}
            (Some((delay, _)), Err(limit)) => unmet(b.end() + delay, delay, limit),
            (Some(_), Ok(state)) => {
                self.late
                    .branches(state)?
                    .iter()
                    .for_each(|late| self.enter(next, Pair { late: Some(late), ..pair }, &alive));
            }
        }
        Ok(peak)
    }

    fn enter(&self, wave: &mut Wave<'a>, pair: Pair<'a>, delays: &Delays) {
        if pair.late.is_some_and(|late| !self.can_occur_together(pair.early, late)) {
            return;
        }
        match wave.index.entry((pair.early, pair.late.map(std::ptr::from_ref))) {
            Entry::Occupied(cell) => wave.cells[*cell.get()].1.unite(delays),
            Entry::Vacant(cell) => {
                cell.insert(wave.cells.len());
                wave.cells.push((pair, delays.clone()));
            }
        }
    }

    fn can_occur_together(&self, early: &Branch, late: &Branch) -> bool {
        let (early, late) = (&early.memory, &late.memory);
        match self.tie {
            Tie::Free => true,
            Tie::ColoursDiffer(stride) => {
                early.colour(stride).is_none_or(|colour| late.colour(stride) != Some(colour))
            }
            Tie::Positions => position::solve(&early.bits, &late.bits, self.frame.gap()).is_some(),
        }
    }
}
