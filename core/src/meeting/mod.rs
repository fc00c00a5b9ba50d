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
mod loops;
mod measure;
mod sleeper;

pub use contact::{Wanted, contact, contact_within};
pub use delays::{Delays, Meetings};
pub use frame::Frame;
pub use loops::loops_meet_within;
pub use measure::{Odometer, measured};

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
    let mut unmet = None;
    let mut within = 0;
    for i in 0.. {
        let Some((least, largest)) = alive.hull() else { break };
        let Some(a) = (if within < until { early.segment(i)? } else { None }) else {
            let limit = early.limit().filter(|_| within < until).unwrap_or(Limit::Horizon);
            return Ok(unmet.or(Some(Unmet { delay: least, within, limit })));
        };
        contact_within(a, Segment::asleep(), frame, wanted, &limits, &mut alive, &mut report)?;
        let mut j = late.segments().partition_point(|b| b.end() + largest <= a.start());
        let mut reached = j.checked_sub(1).map_or(0, |j| late.segments()[j].end());
        while let Some((least, _)) = alive.hull().filter(|(least, _)| reached + least < a.end()) {
            if let Some(b) = late.segment(j)? {
                limits.budget.check()?;
                contact_within(a, b, frame, wanted, &limits, &mut alive, &mut report)?;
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
