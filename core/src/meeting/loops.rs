//! Two walks that both repeat for ever, whenever each began.
//!
//! If one agent sweeps for ever with a period of 4 rounds, it does not matter whether the other joins it 1, 5 or
//! 1001 rounds later. So the delays of one period stand for all.

use super::contact::{Wanted, contact_within};
use super::delays::Delays;
use super::frame::Frame;
use crate::walk::Segment;
use crate::{Limits, Result, Round};

/// At any delay, two agents in these endless loops meet within so many rounds after both are in them.
/// `None` if they need not, and unless the periods are equal or one agent only waits.
#[doc(hidden)]
pub fn loops_meet_within(
    early: &Segment,
    late: &Segment,
    frame: Frame,
    limits: &Limits,
) -> Result<Option<Round>> {
    let (Some(early_period), Some(late_period)) = (period_of(early), period_of(late)) else {
        return Ok(None);
    };
    let one_waits = early_period == 1 || late_period == 1;
    if early_period != late_period && !one_waits {
        return Ok(None);
    }
    // When the second agent begins its loop, the first is somewhere in its period. That is all that a delay decides.
    let together = early.start() - late.start();
    let late_begins_first = (together - late_period, together);
    let early_begins_first = (together, together + early_period);
    let mut longest = 0;
    for (first, last) in [late_begins_first, early_begins_first] {
        let mut alive = Delays::signed(first, last);
        contact_within(early, late, frame, Wanted::All, limits, &mut alive, &mut |met| {
            // The time is linear in the delay, so it is largest at an end.
            for delay in [met.first, met.last] {
                let both_loop_from = early.start().max(late.start() + delay);
                longest = longest.max(met.time_at(delay) - both_loop_from);
            }
        })?;
        if !alive.is_empty() {
            return Ok(None);
        }
    }
    Ok(Some(longest))
}

/// The period of a segment that is one endless loop.
fn period_of(segment: &Segment) -> Option<Round> {
    let (_, period) = segment.for_ever()?;
    segment.is_endless().then_some(period)
}
