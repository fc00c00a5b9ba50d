//! Moves under guards: what a phase, or the body of a loop, is read as.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. Symbolic execution turns a phase into a *body*: a
//! list of *items*, each of which is a leg or a loop, with its start and the guard under which it is made.
//!
//! `if c then agent:wait(3) end agent:walk(1)` has three items: a wait from time 0 under c, a walk from time 3 under c,
//! and a walk from time 0 under not c. In any one case, the items whose guards hold follow each other with no gap.
//!
//! `agent:loop(n, body)` is not written out. It is one item that points to a second [`Body`], whose times and places
//! count from the start of each pass.

use linemeet_core::{MAX_ROUNDS, Offset, Round};
use linemeet_symbolic::Guard;

/// Later than every horizon. Times stop here, so that no sum of them overflows.
pub const FOR_EVER: Round = 2 * MAX_ROUNDS;

/// How far an agent has come since the start of a body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Progress {
    pub time: Round,
    pub offset: Offset,
    /// The edges walked, if the rules count them. If not it stays 0, so that more paths can merge.
    pub cost: i64,
}

impl Progress {
    /// Where every agent is once time has run out. It no longer matters where that is, so all such paths merge.
    const OVER: Self = Self { time: FOR_EVER, offset: 0, cost: 0 };

    /// Whether time has run out.
    pub fn is_over(self) -> bool {
        self.time >= FOR_EVER
    }

    /// The progress after making `step` a further `times` times.
    pub fn plus(self, step: Self, times: i64) -> Self {
        let time = step.time.checked_mul(times).and_then(|rounds| rounds.checked_add(self.time));
        match time {
            // Neither the offset nor the cost grows faster than the time, so these cannot overflow.
            Some(time) if time < FOR_EVER => Self {
                time,
                offset: self.offset + step.offset * times,
                cost: self.cost + step.cost * times,
            },
            _ => Self::OVER,
        }
    }
}

/// What an agent does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Motion {
    /// So many rounds forward (1), backward (-1) or waiting (0).
    Leg { velocity: i64, rounds: Round },
    /// The body with this index among those of the walk, as often as its [`LoopEnd`] says.
    Loop(usize),
}

/// A motion that begins at one time and place, where a guard holds.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub guard: Guard,
    pub from: Progress,
    pub motion: Motion,
    /// The line of the script that makes it; `None` if several do.
    pub line: Option<u32>,
}

/// One way in which the body of a loop can end.
#[derive(Clone, Copy, Debug)]
pub struct LoopEnd {
    pub guard: Guard,
    /// What one pass does.
    pub pass: Progress,
    /// The number of passes. `i64::MAX` is for ever.
    pub times: i64,
}

/// The moves of a phase or of a loop, in all cases at once.
#[derive(Default)]
pub struct Body {
    pub items: Vec<Item>,
    /// Empty for a phase that is made once.
    pub ends: Vec<LoopEnd>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_adds_up_until_time_runs_out() {
        let step = Progress { time: 3, offset: -1, cost: 1 };
        assert_eq!(step.plus(step, 4), Progress { time: 15, offset: -5, cost: 5 });
        assert!(step.plus(step, i64::MAX).is_over());
    }
}
