//! Moves under guards: a phase, or the body of a loop.

use linemeet_core::{MAX_ROUNDS, Offset, Round};
use linemeet_symbolic::Guard;

/// Later than every horizon. Times stop here.
pub(super) const FOR_EVER: Round = 2 * MAX_ROUNDS;

/// How far an agent has come since the start of a body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shift {
    pub(super) time: Round,
    pub(super) offset: Offset,
    /// The edges walked, if the rules count them, and else 0.
    pub(super) cost: i64,
}

impl Shift {
    const NEVER: Self = Self { time: FOR_EVER, offset: 0, cost: 0 };

    pub(super) fn is_over(self) -> bool {
        self.time >= FOR_EVER
    }

    /// This, and then `step` so many times.
    pub(super) fn plus(self, step: Self, times: i64) -> Self {
        match step.time.checked_mul(times).and_then(|rounds| rounds.checked_add(self.time)) {
            Some(time @ ..FOR_EVER) => Self {
                time,
                offset: self.offset + step.offset * times,
                cost: self.cost + step.cost * times,
            },
            _ => Self::NEVER,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Leg {
        velocity: i64,
        rounds: Round,
    },
    /// The body with this index, as often as its end says.
    Repeat(usize),
}

/// A move that is made at one time and place, where a guard holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub(super) guard: Guard,
    pub(super) from: Shift,
    pub(super) what: Move,
}

/// One way in which a body that is repeated can end.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) guard: Guard,
    pub(super) shift: Shift,
    pub(super) times: i64,
}

/// In any one case, the items whose guards hold follow each other with no gap.
#[derive(Default)]
pub(super) struct Body {
    pub(super) items: Vec<Item>,
    pub(super) ends: Vec<End>,
}
