//! The moves of one phase, as the algorithm asked for them.

use crate::{Offset, Round};
use std::ops::Range;

/// Rounds spent in one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// 1 forward, -1 backward, 0 waiting.
    pub velocity: i64,
    /// How long.
    pub rounds: Round,
}

impl Step {
    pub(crate) fn walk(steps: Offset) -> Self {
        Self { velocity: steps.signum(), rounds: steps.saturating_abs() }
    }

    pub(crate) fn sweep(radius: Offset) -> [Self; 3] {
        [radius, radius.saturating_mul(-2), radius].map(Self::walk)
    }

    /// The change of offset.
    pub fn displacement(self) -> Offset {
        self.velocity * self.rounds
    }
}

/// The steps of one phase. A closed stretch of them may be marked as repeated.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Itinerary {
    steps: Vec<Step>,
    repeats: Vec<(Range<usize>, i64)>,
    /// Whether the phase looked at its offset, a label, a port or an end: what changes as an agent drifts.
    pub(super) reads_locally: bool,
}

impl Itinerary {
    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn push(&mut self, step: Step) {
        if self.steps.is_empty() {
            self.steps.reserve(32);
        }
        self.steps.push(step);
    }

    /// Marks the steps from `first` on as made `times` times in all.
    pub(crate) fn repeat_from(&mut self, first: usize, times: i64) {
        self.repeats.push((first..self.steps.len(), times));
    }

    pub(crate) fn same_moves(&self, other: &Self) -> bool {
        self.steps == other.steps && self.repeats == other.repeats
    }

    /// The stretches in order, each with the number of times it is made.
    pub fn stretches(&self) -> impl Iterator<Item = (&[Step], i64)> {
        let end = self.steps.len();
        let mut done = 0;
        self.repeats.iter().cloned().chain([(end..end, 1)]).flat_map(move |(range, times)| {
            let plain = &self.steps[std::mem::replace(&mut done, range.end)..range.start];
            [(plain, 1), (&self.steps[range], times)]
                .into_iter()
                .filter(|(steps, _)| !steps.is_empty())
        })
    }

    /// Every step, with the repeats written out.
    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.stretches()
            .flat_map(|(steps, times)| (0..times).flat_map(move |_| steps.iter().copied()))
    }
}
