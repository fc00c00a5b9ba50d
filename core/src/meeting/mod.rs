//! When two walks first meet, for all delays at once.
//!
//! [`contact`] settles one pair of phases, and [`sweep`] two whole walks.

mod contact;
mod delays;
mod frame;

pub use contact::{Meetings, Wanted, contact};
pub use delays::Delays;
pub use frame::Frame;

use crate::walk::{Segment, Walker};
use crate::{Limit, Result, Round, World};

/// A delay for which a sweep found no meeting: the least, if all meetings were wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmet {
    /// The delay.
    pub delay: Round,
    /// There is no meeting up to this time.
    pub within: Round,
    /// What ended the sweep.
    pub limit: Limit,
}

/// Reports the first meetings of the delays in `alive`, following the walks at least to time `until`.
/// A meeting may be reported that is later than that, or than the horizon.
pub fn sweep<A: World, B: World>(
    early: &mut Walker<'_, A>,
    late: &mut Walker<'_, B>,
    frame: Frame,
    wanted: Wanted,
    mut alive: Delays,
    until: Round,
    mut report: impl FnMut(Meetings),
) -> Result<Option<Unmet>> {
    let mut unmet = None;
    let mut within = 0;
    for i in 0.. {
        let Some((least, largest)) = alive.hull() else { break };
        let Some(a) = (if within < until { early.segment(i)? } else { None }) else {
            let limit = early.limit().filter(|_| within < until).unwrap_or(Limit::Horizon);
            return Ok(unmet.or(Some(Unmet { delay: least, within, limit })));
        };
        contact(a, Segment::asleep(), frame, wanted, &mut alive, &mut report);
        let mut j = late.segments().partition_point(|b| b.end() + largest <= a.start());
        let mut reached = j.checked_sub(1).map_or(0, |j| late.segments()[j].end());
        while let Some((least, _)) = alive.hull().filter(|(least, _)| reached + least < a.end()) {
            if let Some(b) = late.segment(j)? {
                contact(a, b, frame, wanted, &mut alive, &mut report);
                (j, reached) = (j + 1, b.end());
            } else {
                // The late walk ends before `a` does, for all delays that are too small.
                let limit = late.limit().unwrap_or(Limit::Horizon);
                unmet = unmet.or(Some(Unmet { delay: least, within: reached + least, limit }));
                alive = alive.split_off(a.end() - reached);
            }
        }
        within = a.end();
    }
    Ok(unmet)
}
