//! Sets of delays, and their meetings.
//!
//! Two agents that walk towards each other meet at every second delay, and cross on an edge at the others. So a set
//! keeps its even and its odd delays apart, each as a sorted list of *runs*. The delays 0 to 9 are the two runs 0..=8
//! and 1..=9. If 2, 4 and 6 then meet, the runs 0..=0, 8..=8 and 1..=9 are left.

use super::touch::Touch;
use crate::{Limits, Round};
use smallvec::SmallVec;

/// What a run is taken to cost. A search keeps many copies of a set, on each of its threads.
const BYTES_PER_RUN: u64 = 2048;

/// Every second delay from the first to the last.
type Run = (Round, Round);
type Runs = SmallVec<[Run; 2]>;

/// A set of delays, as sorted runs of even delays and sorted runs of odd ones.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Delays([Runs; 2]);

// The derived clone would copy run by run.
impl Clone for Delays {
    #[inline]
    fn clone(&self) -> Self {
        Self([Runs::from_slice(&self.0[0]), Runs::from_slice(&self.0[1])])
    }
}

/// 1 if `delay` is not of this parity.
#[inline]
fn mismatch(parity: usize, delay: Round) -> Round {
    (delay ^ parity as Round) & 1
}

/// `first..=last`, narrowed to the delays of one parity.
#[inline]
fn of_parity(parity: usize, first: Round, last: Round) -> Run {
    (first + mismatch(parity, first), last - mismatch(parity, last))
}

impl Delays {
    /// The delays of `first..=last` that lie in `0..=MAX_ROUNDS`.
    pub fn range(first: Round, last: Round) -> Self {
        Self::signed(first.clamp(0, crate::MAX_ROUNDS + 1), last.clamp(-1, crate::MAX_ROUNDS))
    }

    /// `first..=last`. At a negative delay, the late agent's clock is ahead.
    pub(super) fn signed(first: Round, last: Round) -> Self {
        let mut delays = Self::default();
        for (parity, runs) in delays.0.iter_mut().enumerate() {
            let (first, last) = of_parity(parity, first, last);
            if first <= last {
                runs.push((first, last));
            }
        }
        delays
    }

    /// Every second delay from `first` to `last`, as in [`Meetings`].
    #[doc(hidden)]
    pub fn of_run(first: Round, last: Round) -> Self {
        let mut delays = Self::range(first, last);
        let other_parity = (!first & 1) as usize;
        delays.0[other_parity].clear();
        delays
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0[0].is_empty() && self.0[1].is_empty()
    }

    /// The least and the largest.
    #[inline]
    pub fn hull(&self) -> Option<(Round, Round)> {
        let hull = |runs: &Runs| Some((runs.first()?.0, runs.last()?.1));
        either(hull(&self.0[0]), hull(&self.0[1]), |a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The least that is at least `delay`.
    #[inline(always)]
    pub(super) fn first_from(&self, delay: Round) -> Option<Round> {
        let find = |parity: usize| {
            let runs = self.0[parity].as_slice();
            let run = match runs {
                // One run is by far the most common, and needs no binary search.
                [only] => Some(only).filter(|run| run.1 >= delay),
                _ => runs.get(runs.partition_point(|run| run.1 < delay)),
            };
            run.map(|run| run.0.max(delay + mismatch(parity, delay)))
        };
        either(find(0), find(1), Round::min)
    }

    /// The largest that is at most `delay`.
    #[inline(always)]
    pub(super) fn last_upto(&self, delay: Round) -> Option<Round> {
        let find = |parity: usize| {
            let runs = self.0[parity].as_slice();
            let run = match runs {
                [only] => Some(only).filter(|run| run.0 <= delay),
                _ => runs[..runs.partition_point(|run| run.0 <= delay)].last(),
            };
            run.map(|run| run.1.min(delay - mismatch(parity, delay)))
        };
        either(find(0), find(1), Round::max)
    }

    /// Removes the delays of one parity in `first..=last`, and reports each run that was there.
    #[doc(hidden)]
    #[inline]
    pub fn cut(
        &mut self,
        parity: usize,
        first: Round,
        last: Round,
        mut removed: impl FnMut(Round, Round),
    ) {
        let runs = &mut self.0[parity];
        if runs.first().is_none_or(|run| last < run.0) {
            return;
        }
        let (first, last) = of_parity(parity, first, last);
        let mut index =
            if first <= runs[0].1 { 0 } else { runs.partition_point(|run| run.1 < first) };
        while first <= last
            && let Some(&(from, to)) = runs.get(index).filter(|run| run.0 <= last)
        {
            removed(from.max(first), to.min(last));
            let (keeps_head, keeps_tail) = (from < first, last < to);
            match (keeps_head, keeps_tail) {
                (false, false) => _ = runs.remove(index),
                (false, true) => runs[index].0 = last + 2,
                (true, _) => {
                    runs[index].1 = first - 2;
                    index += 1;
                    if keeps_tail {
                        runs.insert(index, (last + 2, to));
                    }
                }
            }
        }
    }

    /// Removes the delays of a touch, and reports the meetings of those that were there.
    #[inline]
    pub(super) fn remove_touched(&mut self, touch: Touch, report: &mut dyn FnMut(Meetings)) {
        for parity in touch.parities() {
            self.cut(parity, touch.first, touch.last, |first, last| {
                report(Meetings { first, last, time: touch.time_at(first), slope: touch.slope() })
            });
        }
    }

    /// Of the delays from `least` on, removes each that has another in its run a multiple of `period` later.
    pub(super) fn keep_last_period(&mut self, least: Round, period: Round) {
        self.cut_from_runs(|(from, to)| (from.max(least), to - even_multiple(period)));
    }

    /// Of the delays in `least..=largest`, removes each that has another in its run a multiple of
    /// `period` earlier.
    pub(super) fn keep_first_period(&mut self, least: Round, largest: Round, period: Round) {
        self.cut_from_runs(|(from, to)| (from.max(least) + even_multiple(period), to.min(largest)));
    }

    /// Whether work on these delays may go on: the budget is not spent, and they fit in memory.
    #[inline]
    pub(super) fn is_within(&self, limits: &Limits) -> bool {
        !limits.budget.is_spent() && self.runs() <= limits.memory.0 / BYTES_PER_RUN
    }

    /// What a sweep that holds these delays may need, with their copies and on all threads.
    #[inline]
    pub(super) fn bytes(&self) -> u64 {
        self.runs() * BYTES_PER_RUN
    }

    #[inline]
    fn runs(&self) -> u64 {
        (self.0[0].len() + self.0[1].len()) as u64
    }

    /// Removes from each run the range that `part` gives for it.
    fn cut_from_runs(&mut self, part: impl Fn(Run) -> Run) {
        for parity in 0..2 {
            // Backwards, since a cut may split a run.
            for index in (0..self.0[parity].len()).rev() {
                let (first, last) = part(self.0[parity][index]);
                if first <= last {
                    self.cut(parity, first, last, |_, _| {});
                }
            }
        }
    }

    /// Removes and returns those that are at least `delay`.
    pub fn split_off(&mut self, delay: Round) -> Self {
        match self.hull() {
            Some((least, _)) if least >= delay => std::mem::take(self),
            Some((_, largest)) if largest >= delay => {
                let mut upper = Self::default();
                for parity in 0..2 {
                    self.cut(parity, delay, largest, |from, to| upper.0[parity].push((from, to)));
                }
                upper
            }
            _ => Self::default(),
        }
    }

    /// Adds all of `other`.
    pub fn unite(&mut self, other: &Self) {
        for (mine, theirs) in self.0.iter_mut().zip(&other.0) {
            if theirs.is_empty() || mine == theirs {
                continue;
            }
            mine.extend_from_slice(theirs);
            // This sort merges two sorted parts in one pass.
            mine.sort();
            mine.dedup_by(|next, kept| {
                let joins = next.0 <= kept.1 + 2;
                if joins {
                    kept.1 = kept.1.max(next.1);
                }
                joins
            });
        }
    }
}

/// The least even multiple. A run has delays of one parity, so only an even shift stays within it.
fn even_multiple(period: Round) -> Round {
    period * (1 + period % 2)
}

/// Combines two values if both are there, and else gives the one that is.
#[inline]
fn either<T>(a: Option<T>, b: Option<T>, both: impl FnOnce(T, T) -> T) -> Option<T> {
    match (a, b) {
        (Some(a), Some(b)) => Some(both(a, b)),
        (a, b) => a.or(b),
    }
}

/// The first meetings of every second delay from `first` to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Meetings {
    /// The least delay.
    pub first: Round,
    /// The largest delay.
    pub last: Round,
    /// The meeting time at `first`.
    pub time: Round,
    /// How much later the meeting is when the delay grows by two: 0, 1 or 2.
    pub slope: Round,
}

impl Meetings {
    /// The meeting time for one of its delays.
    pub fn time_at(&self, delay: Round) -> Round {
        self.time + (delay - self.first) / 2 * self.slope
    }

    /// The latest meeting, as (time, least delay that has it).
    pub fn latest(&self) -> (Round, Round) {
        (self.time_at(self.last), if self.slope == 0 { self.first } else { self.last })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_splits_a_run_and_leaves_the_other_parity() {
        let mut delays = Delays::range(0, 9);
        let mut removed = Vec::new();
        delays.cut(0, 1, 6, |first, last| removed.push((first, last)));
        assert_eq!(removed, [(2, 6)]);
        let left: Vec<_> =
            (0..12).filter(|&delay| delays.first_from(delay) == Some(delay)).collect();
        assert_eq!(left, [0, 1, 3, 5, 7, 8, 9]);
    }
}
