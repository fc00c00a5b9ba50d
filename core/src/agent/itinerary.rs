//! The moves of one phase, as the algorithm asked for them.

use super::cursor::Memory;
use crate::world::{Step, Stop};
use crate::{Offset, Round};
use std::ops::Range;

/// One move, as an element of [`Agent::repeat`](crate::Agent::repeat).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// See [`Agent::walk`](crate::Agent::walk).
    Walk(Offset),
    /// See [`Agent::wait`](crate::Agent::wait).
    Wait(Round),
    /// See [`Agent::sweep`](crate::Agent::sweep).
    Sweep(Offset),
}

impl Move {
    pub(crate) fn displacement(self) -> Offset {
        if let Self::Walk(steps) = self { steps } else { 0 }
    }

    /// Hands on its steps that take time.
    #[inline]
    pub(super) fn each_step(
        self,
        mut take: impl FnMut(Step) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        match self {
            Self::Walk(0) | Self::Wait(0) | Self::Sweep(0) => Ok(()),
            Self::Walk(offset) => take(Step::walk(offset)),
            Self::Wait(rounds) => take(Step { velocity: 0, rounds }),
            Self::Sweep(radius) => Step::sweep(radius).into_iter().try_for_each(take),
        }
    }
}

/// A wait or a closed loop that the algorithm asked to go on for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Endless {
    pub(crate) from: Round,
    pub(crate) period: Round,
}

/// The steps of one phase. A closed stretch of them may be marked as repeated.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Itinerary {
    steps: Vec<Step>,
    repeats: Vec<(Range<usize>, i64)>,
    /// Whether the phase looked at its offset, a label, a port or an end: what changes as an agent drifts.
    pub(crate) reads_locally: bool,
    pub(crate) endless: Option<Endless>,
    /// What the algorithm remembers after it.
    pub(crate) memory: Memory,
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

    pub(super) fn steps_from(&self, first: usize) -> &[Step] {
        &self.steps[first..]
    }

    /// The number of steps, with the repeats written out.
    pub(crate) fn written_len(&self) -> u64 {
        let len =
            |(steps, times): (&[Step], i64)| (steps.len() as u64).saturating_mul(times as u64);
        self.stretches().map(len).fold(0, u64::saturating_add)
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
