//! The unknown delay, and sets of delays.
//!
//! Two moving agents meet at every second delay, so both keep the parities apart.

use super::formula::{Formula, Model};
use linemeet_core::Round;
use linemeet_symbolic::Guard;
use std::collections::BTreeMap;

/// Every second delay from `first` to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub(super) first: Round,
    pub(super) last: Round,
}

impl Run {
    /// The delays of `first..=last`, even and odd.
    pub(super) fn both(first: Round, last: Round) -> impl Iterator<Item = Self> {
        let odd = |first: Round| Self { first, last: last - ((last ^ first) & 1) };
        [first, first + 1].map(odd).into_iter().filter(|run| run.first <= run.last)
    }

    /// Those of its delays that are in `first..=last`.
    pub(super) fn within(self, first: Round, last: Round) -> Option<Self> {
        let first = self.first.max(first + ((first ^ self.first) & 1));
        let last = self.last.min(last - ((last ^ self.first) & 1));
        (first <= last).then_some(Self { first, last })
    }

    fn parity(self) -> usize {
        (self.first & 1) as usize
    }
}

/// A set of delays: for each parity, the first delay of each run by its last.
#[derive(Default)]
pub(super) struct Delays([BTreeMap<Round, Round>; 2]);

impl Delays {
    pub(super) fn range(first: Round, last: Round) -> Self {
        let mut delays = Self::default();
        Run::both(first, last)
            .for_each(|run| _ = delays.0[run.parity()].insert(run.last, run.first));
        delays
    }

    /// The least that is at least `delay`.
    pub(super) fn first_from(&self, delay: Round) -> Option<Round> {
        let find = |runs: &BTreeMap<Round, Round>| {
            let (&last, &first) = runs.range(delay..).next()?;
            Run { first, last }.within(delay, last).map(|run| run.first)
        };
        self.0.iter().filter_map(find).min()
    }

    pub(super) fn largest(&self) -> Option<Round> {
        self.0.iter().filter_map(|runs| runs.keys().next_back().copied()).max()
    }

    /// Removes the delays of `cut`, and gives those that were there.
    pub(super) fn remove(&mut self, cut: Run) -> Vec<Run> {
        let runs = &mut self.0[cut.parity()];
        let mut removed = Vec::new();
        while let Some((&last, &first)) =
            runs.range(cut.first..).next().filter(|run| *run.1 <= cut.last)
        {
            runs.remove(&last);
            if first < cut.first {
                runs.insert(cut.first - 2, first);
            }
            if last > cut.last {
                runs.insert(last, cut.last + 2);
            }
            removed.push(Run { first: first.max(cut.first), last: last.min(cut.last) });
        }
        removed
    }
}

/// The delay in the formula: its parity, and a variable for each bound on its half that a clause needs.
pub(super) struct Delay {
    is_odd: Guard,
    half_reaches: BTreeMap<Round, Guard>,
}

impl Delay {
    pub(super) fn new(formula: &mut Formula<'_>) -> Self {
        let mut half_reaches = BTreeMap::new();
        half_reaches.insert(0, Guard::TRUE);
        Self { is_odd: formula.circuit.variable([0; 4]), half_reaches }
    }

    fn half_reaches(&mut self, formula: &mut Formula<'_>, half: Round) -> Guard {
        let (&below, &weaker) =
            self.half_reaches.range(..=half).next_back().unwrap_or((&half, &Guard::TRUE));
        if below == half {
            return weaker;
        }
        let stronger = self.half_reaches.range(half..).next().map_or(Guard::FALSE, |(_, &one)| one);
        let guard = formula.circuit.variable([0; 4]);
        formula.exclude([guard, !weaker]);
        formula.exclude([stronger, !guard]);
        self.half_reaches.insert(half, guard);
        guard
    }

    /// Guards that all hold just if the delay is one of a run.
    pub(super) fn is_in(&mut self, formula: &mut Formula<'_>, run: Run) -> [Guard; 3] {
        [
            if run.parity() == 1 { self.is_odd } else { !self.is_odd },
            self.half_reaches(formula, run.first >> 1),
            !self.half_reaches(formula, (run.last >> 1) + 1),
        ]
    }

    /// Excludes every delay outside `first..=last`.
    pub(super) fn keep_within(&mut self, formula: &mut Formula<'_>, first: Round, last: Round) {
        for (is_odd, parity) in [(!self.is_odd, 0), (self.is_odd, 1)] {
            let reaches = self.half_reaches(formula, (first - parity + 1) >> 1);
            let exceeds = self.half_reaches(formula, ((last - parity) >> 1) + 1);
            formula.exclude([is_odd, !reaches]);
            formula.exclude([is_odd, exceeds]);
        }
    }

    pub(super) fn value(&self, formula: &Formula<'_>, model: &mut Model) -> Round {
        let reached =
            self.half_reaches.iter().take_while(|&(_, &guard)| formula.holds(guard, model));
        let half = reached.last().map_or(0, |(&half, _)| half);
        2 * half + Round::from(formula.holds(self.is_odd, model))
    }
}
