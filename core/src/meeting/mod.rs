//! When two walks first meet, for all delays at once.
//!
//! [`sweep`] takes two whole walks, and hands each pair of their phases to [`contact`]. That cuts the delays
//! at which two legs touch out of the [`Delays`] that are still alive, and reports them as [`Meetings`].
//! A [`Frame`] says where the late agent's walk lies beside the early agent's, and what a meeting is.
//!
//! # A worked example
//!
//! The starts are 2 apart, and both agents face the same way. Each makes `sweep(2)`: the legs A (2 forward),
//! B (4 back) and C (2 forward). The late agent's are A', B' and C', after its sleep S.
//!
//! | pair of legs | touches at the delays | meeting time | alive afterwards |
//! |---|---|---|---|
//! | A and S | 2, 3, ... | 2 | 0, 1 |
//! | A and A' | none: same velocity | | 0, 1 |
//! | B and A', B and B' | none | | 0, 1 |
//! | C and B' | 2, which is no longer alive | | 0, 1 |
//!
//! So every delay from 2 on meets in round 2, and at the delays 0 and 1 the agents move in step.
//!
//! ```
//! use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
//! use linemeet_core::{Agent, Algorithm, Case, Graph, Limits, Stop};
//!
//! struct Sweeper;
//!
//! impl Algorithm for Sweeper {
//!     fn name(&self) -> &str { "sweeper" }
//!     fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> { agent.sweep(2) }
//! }
//!
//! let case = Case::new("sweeper", Graph::default(), [0, 2]);
//! let [mut early, mut late] = case.walkers(&Sweeper, Limits::new(8, 100)?)?;
//! let frame = Frame::of(&case.graph, case.starts);
//! let mut runs = Vec::new();
//! let unmet = sweep(&mut early, &mut late, frame, Wanted::All, Delays::range(0, 99), 8, |met| {
//!     runs.push((met.first, met.last, met.time))
//! })?;
//! assert_eq!(runs, [(2, 98, 2), (3, 99, 2)]); // One run for each parity.
//! assert_eq!(unmet.map(|unmet| unmet.delay), Some(0));
//! # Ok::<(), linemeet_core::Error>(())
//! ```

mod contact;
mod delays;
mod frame;
mod laps;
mod loops;
mod measure;
mod sleeper;
mod touch;

pub use contact::{Wanted, contact, contact_within};
pub use delays::{Delays, Meetings};
pub use frame::Frame;
pub use loops::loops_meet_within;
pub use measure::{Odometer, measured};
pub use touch::{Touch, touch_on_waking, touches};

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
    let limits = early.briefing().limits;
    // The first delay that was given up because the late agent's walk reached a limit.
    let mut unmet = None;
    // The live delays have no meeting up to this time.
    let mut within = 0;
    for early_index in 0.. {
        let Some((least, largest)) = alive.hull() else { break };
        if within >= until {
            return Ok(unmet.or(Some(Unmet { delay: least, within, limit: Limit::Horizon })));
        }
        let Some(ours) = early.segment(early_index)? else {
            let limit = early.limit().unwrap_or(Limit::Horizon);
            return Ok(unmet.or(Some(Unmet { delay: least, within, limit })));
        };
        contact_within(ours, Segment::asleep(), frame, wanted, &limits, &mut alive, &mut report)?;

        // Skip the late agent's phases that are over before ours begins, even at the largest delay.
        let known = late.segments();
        let mut late_index = known.partition_point(|theirs| theirs.end() + largest <= ours.start());
        let mut late_time = known[..late_index].last().map_or(0, Segment::end);
        while let Some((least, _)) = alive.hull()
            && late_time + least < ours.end()
        {
            if let Some(theirs) = late.segment(late_index)? {
                limits.budget.check()?;
                contact_within(ours, theirs, frame, wanted, &limits, &mut alive, &mut report)?;
                late_index += 1;
                late_time = theirs.end();
            } else {
                // At small delays the late walk ends before our phase does. Only the larger ones can go on.
                let limit = late.limit().unwrap_or(Limit::Horizon);
                unmet = unmet.or(Some(Unmet { delay: least, within: late_time + least, limit }));
                alive = alive.split_off(ours.end() - late_time);
            }
        }
        within = ours.end();
    }
    Ok(unmet)
}
