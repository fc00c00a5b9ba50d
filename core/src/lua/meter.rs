//! The limits on one call of a script.

use crate::Budget;
use cpu_time::ThreadTime;
use std::time::{Duration, Instant};

pub(super) const INSTRUCTIONS: u64 = 50_000_000;
pub(super) const MEMORY: usize = 32 << 20;
/// One instruction can copy or compare megabytes, so counting them is not enough.
pub(super) const SECONDS: u64 = 2;
/// The instructions between two looks at the meter. So many also count as one move of the walk.
pub(super) const TICK: u32 = 100;

/// What a move adds to the limits: a phase that keeps moving is ended by the limit on moves.
const INSTRUCTIONS_PER_MOVE: u64 = 100;
const NANOSECONDS_PER_MOVE: u64 = 5000;
/// The CPU clock costs a system call, so it is read only once in this much wall time.
const CLOCK_INTERVAL: Duration = Duration::from_millis(20);

/// Why a call failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Mistake(String),
    Instructions,
    Time,
    Memory,
    /// The budget is spent, which says nothing about the script.
    Interrupted,
}

#[derive(Default)]
pub(super) struct Meter {
    pub(super) budget: Budget,
    /// In place of [`INSTRUCTIONS`].
    pub(super) allowance: Option<u64>,
    instructions: u64,
    pub(super) moves: u64,
    last_look: Option<Instant>,
    began: Option<ThreadTime>,
}

impl Meter {
    pub(super) fn spend(&mut self, instructions: u64) -> Result<(), Cause> {
        self.instructions = self.instructions.saturating_add(instructions);
        let allowed = self.allowance.unwrap_or(INSTRUCTIONS) + INSTRUCTIONS_PER_MOVE * self.moves;
        if self.instructions > allowed { Err(Cause::Instructions) } else { Ok(()) }
    }

    pub(super) fn tick(&mut self) -> Result<(), Cause> {
        self.spend(TICK.into())?;
        self.budget.check().map_err(|_| Cause::Interrupted)?;
        let now = Instant::now();
        if now - *self.last_look.get_or_insert(now) < CLOCK_INTERVAL {
            return Ok(());
        }
        self.last_look = Some(now);
        let Ok(clock) = ThreadTime::try_now() else { return Ok(()) };
        let allowed =
            Duration::from_secs(SECONDS) + Duration::from_nanos(NANOSECONDS_PER_MOVE * self.moves);
        let used = clock.duration_since(*self.began.get_or_insert(clock));
        if used > allowed { Err(Cause::Time) } else { Ok(()) }
    }

    /// The computing done, in moves. Charging it keeps a walk of many costly phases short.
    pub(super) fn work(&self) -> u64 {
        self.instructions / u64::from(TICK)
    }
}
