//! Every small instance: each order of some labels, each port orientation, pair of starts and delay.
//!
//! ```
//! use linemeet_core::{Label, Topology, algorithms::KnownDistance};
//! use linemeet_search::exhaust::{Exhaust, exhaust};
//!
//! let labels = (1..=4).map(Label::new).collect::<Result<Vec<_>, _>>()?;
//! let (rows, census) = exhaust(&KnownDistance, &Exhaust::new(Topology::Line, labels)?, &())?;
//!
//! assert_eq!((rows[0].worst, rows[0].exact), (Some(727), true));
//! assert_eq!(census[0].covered.0, 24 * 16 * 6); // Orders, orientations, and starts at distance 1.
//! # Ok::<(), linemeet_search::Error>(())
//! ```
//!
//! It works for any algorithm, also one that reads raw labels and ports. Three things make it cheaper than the
//! number of instances suggests:
//!
//! 1. **Symmetry reduction.** Instances that a rotation or reflection maps to each other are run once.
//! 2. **Lazy enumeration.** A label or port is varied only where an agent reads it. The instances that agree on
//!    all that is read form a *class*, and one of them is run for all.
//! 3. **Memoisation.** Different classes often give the same two walks, whose delays are then swept only once.
//!
//! [`shard`](crate::shard) runs the same in parts, with checkpoints.
//!
//! # How the parts fit
//!
//! | file | job |
//! |---|---|
//! | `settings` | which instances the user asks for |
//! | `instance` | one instance, and the variables that it consists of |
//! | `family` | all instances, up to symmetry (1) |
//! | `units` | parts of the work that share nothing, for threads and shards |
//! | `classes` | the classes within one unit (2) |
//! | `cache`, `walks` | the worst delay of one class, and which walks are equal (3) |
//! | `tally`, `census` | the worst cases and the counts at one distance |
//! | `estimate` | how long a run will take |

mod cache;
mod census;
mod classes;
mod estimate;
mod family;
mod instance;
mod settings;
mod tally;
mod units;
mod walks;

pub use census::{Census, Count};
pub use settings::{Exhaust, MAX_NODES};
pub(crate) use tally::Tally;
pub(crate) use units::Units;

use crate::context::Context;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::parallel::merge_until;
use crate::row::Row;
use crate::upper_bound::Open;
use linemeet_core::Algorithm;

/// The worst case and the counts at each distance. No answer depends on the number of threads.
pub fn exhaust(
    algorithm: &dyn Algorithm,
    exhaust: &Exhaust,
    monitor: &dyn Monitor,
) -> Result<(Vec<Row>, Vec<Census>)> {
    let context = Context::of(exhaust.limits, monitor);
    let units = Units::new(algorithm, exhaust)?;
    context.planned(units.count());
    let run_unit = |unit: usize, _: &dyn Fn() -> bool| -> Result<Vec<Tally>> {
        let tally = units.run(unit as u64, context)?;
        context.advanced(1);
        Ok(vec![tally])
    };
    let add_up = |mut sums: Vec<Tally>, more: Vec<Tally>| {
        for tally in more {
            tally.add_to(&mut sums);
        }
        sums
    };
    let mut tallies = units
        .logged(context, || merge_until(0..units.count() as usize, run_unit, |_| false, add_up))?;
    units.confirm(&mut tallies, context)?;
    // Shrinking may have been cut short, and no finished row may depend on when a run was stopped.
    context.check()?;
    let rows = tallies.iter().filter_map(|tally| tally.row(Open::Sampled)).collect();
    Ok((rows, tallies.into_iter().map(|tally| tally.census).collect()))
}
