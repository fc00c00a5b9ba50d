//! From one meeting to the most general blocking clause that it supports.
//!
//! A *blocking clause* keeps the SAT solver from proposing cases that are known to meet in time. One proposal is a
//! *model*. Two legs *touch* at a delay if agents that walk them would meet. A delay is *alive* until its first meeting
//! in the model is found. A leg's *guards* are the conditions on the unknowns under which it is made.
//!
//! Say two legs touch at the even delays from 0 to 40, in round 20 + delay / 2, and meetings up to round 30 are allowed.
//! In this model only the delay 6 was still alive. But any case that has these two legs has met by the time that they
//! touch, whether or not it met before. So the clause blocks the two legs at all even delays from 0 to 20, which are
//! those at which the touch is early enough.
//!
//! The touch need not be the first meeting in those other cases. That is sound, as an earlier one measures no more.

use super::sweep::{Halt, LegsAt, Survivor, Sweep};
use crate::symbolic::reading::{Ending, GuardedLeg};
use crate::symbolic::unknowns::{DelayRun, EARLY, LATE};
use linemeet_core::Round;
use linemeet_core::meeting::Touch;
use smallvec::SmallVec;

impl Sweep<'_, '_, '_> {
    /// Handles a touch of two legs at `delays`. For those delays that are still alive it is the first meeting, and
    /// gives a clause. `late` is `None` if the late agent is still asleep.
    pub(super) fn take_touch(
        &mut self,
        touch: Touch,
        delays: DelayRun,
        early: &GuardedLeg,
        late: Option<&GuardedLeg>,
    ) -> Result<(), Halt> {
        let mut newly_met = SmallVec::<[DelayRun; 2]>::new();
        self.alive.cut(delays.parity(), delays.first, delays.last, |first, last| {
            newly_met.push(DelayRun { first, last });
        });
        for mut met in newly_met {
            let legs = LegsAt { early: Some(*early), late: late.copied(), waking: None };
            if late.is_none() || !self.counts_cost_from_waking() {
                self.block_around(touch, met, delays, legs)?;
                continue;
            }
            // The cost before the late agent wakes is linear in the delay only within one leg of the early agent.
            // So there is a clause for each leg during which it can wake.
            while let Some(waking) = self.leg_at(EARLY, met.first) {
                let during_leg = delays.within(waking.leg.start, waking.leg.end()).unwrap_or(met);
                let met_during_leg = met.within(during_leg.first, during_leg.last).unwrap_or(met);
                self.block_around(
                    touch,
                    met_during_leg,
                    during_leg,
                    LegsAt { waking: Some(waking), ..legs },
                )?;
                let Some(rest) = met.within(met_during_leg.last + 1, met.last) else { break };
                met = rest;
            }
        }
        Ok(())
    }

    /// Blocks these legs at the delays `met`, and at as many more of `all` as meet early enough. The measure is monotone
    /// on `all`, so it is enough to look at the ends of a run.
    fn block_around(
        &mut self,
        touch: Touch,
        met: DelayRun,
        all: DelayRun,
        legs: LegsAt,
    ) -> Result<(), Halt> {
        let horizon = self.unroller.line.space.limits.horizon;
        let measure = |delay| self.measure(touch.time_at(delay), delay, &legs);
        let is_in_time = |delay| measure(delay) <= self.allowed && touch.time_at(delay) <= horizon;

        if let Some(delay) = [met.first, met.last].into_iter().find(|&delay| !is_in_time(delay)) {
            let is_past_horizon = measure(delay) <= self.allowed;
            let ending = is_past_horizon.then_some((EARLY, Ending::Limit));
            return Err(Halt::Survivor(Survivor { delay, ending }));
        }
        let blocked = DelayRun {
            first: furthest(met.first, all.first, is_in_time),
            last: furthest(met.last, all.last, is_in_time),
        };
        let worst_blocked = measure(blocked.first).max(measure(blocked.last));
        let worst_met = measure(met.first).max(measure(met.last));
        self.worst = self.worst.max(Some(worst_met));

        let Some(clauses) = &mut self.clauses else { return Ok(()) };
        let mut guards = vec![clauses.claims.allow(worst_blocked)];
        for (agent, leg) in [(EARLY, legs.early), (LATE, legs.late), (EARLY, legs.waking)] {
            if let Some(leg) = leg {
                guards.extend(self.unrolled[agent].guards(&leg));
            }
        }
        clauses.block(&mut self.unroller.line.formula, guards, blocked);
        Ok(())
    }
}

/// Going from the delay `good` towards `limit` in steps of two, the last delay that is good. It is found by bisection,
/// so once a delay is not good, none beyond it may be.
fn furthest(mut good: Round, limit: Round, is_good: impl Fn(Round) -> bool) -> Round {
    if is_good(limit) {
        return limit;
    }
    let mut bad = limit;
    while (bad - good).abs() > 2 {
        // Half the way, rounded to an even number so that the parity stays.
        let middle = good + (bad - good) / 4 * 2;
        if is_good(middle) {
            good = middle;
        } else {
            bad = middle;
        }
    }
    good
}

#[cfg(test)]
mod tests {
    use super::furthest;

    #[test]
    fn a_run_is_widened_in_either_direction_and_keeps_its_parity() {
        assert_eq!(furthest(6, 40, |delay| 20 + delay / 2 <= 30), 20);
        assert_eq!(furthest(6, 0, |delay| 20 + delay / 2 <= 30), 0);
        assert_eq!(furthest(99, 1, |delay| delay >= 50), 51);
    }
}
