//! Two walks that both repeat for ever, whenever each began.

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
    let period = |walk: &Segment| walk.for_ever().filter(|_| walk.is_endless()).map(|it| it.1);
    let periods = period(early).zip(period(late));
    let Some((ours, theirs)) = periods.filter(|&(a, b)| a == b || a.min(b) == 1) else {
        return Ok(None);
    };
    // When the second agent begins, the first is somewhere in its period. That is all that a delay decides.
    let together = early.start() - late.start();
    let mut within = 0;
    for (first, last) in [(together - theirs, together), (together, together + ours)] {
        let mut alive = Delays::signed(first, last);
        contact_within(early, late, frame, Wanted::All, limits, &mut alive, &mut |met| {
            for delay in [met.first, met.last] {
                within = within.max(met.time_at(delay) - early.start().max(late.start() + delay));
            }
        })?;
        if !alive.is_empty() {
            return Ok(None);
        }
    }
    Ok(Some(within))
}
