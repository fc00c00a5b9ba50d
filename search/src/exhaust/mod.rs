//! Every small instance: each order of some labels, each port orientation, pair of starts and delay.
//!
//! It works for any algorithm, also one that reads raw labels and ports. Three things make it cheaper than
//! the number of instances suggests: starts that a rotation or reflection maps to each other count as one,
//! a label or port is varied only where an agent reads it, and equal pairs of walks are swept once.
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
//! [`shard`](crate::shard) runs the same in parts, with checkpoints.
//!
//! # How the parts fit
//!
//! `plan` lists the instances up to symmetry, and `units` cuts them into parts that share nothing. Within a
//! unit, `branch` varies what the agents read, and asks `cache` for the worst delay of each class, which
//! knows equal walks by `walks`. A `tally` adds up the classes of one distance.

mod branch;
mod cache;
mod estimate;
mod instance;
mod plan;
mod space;
mod tally;
mod units;
mod walks;

pub use space::{Exhaust, MAX_NODES};
pub(crate) use tally::Tally;
pub use tally::{Census, Count};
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
    let run = |unit: usize, _: &dyn Fn() -> bool| -> Result<Vec<Tally>> {
        let tally = units.run(unit as u64, context)?;
        context.advanced(1);
        Ok(vec![tally])
    };
    let add = |mut sums: Vec<Tally>, more: Vec<Tally>| {
        more.into_iter().for_each(|tally| tally.add_to(&mut sums));
        sums
    };
    let mut tallies = merge_until(0..units.count() as usize, run, |_| false, add)?;
    units.confirm(&mut tallies)?;
    context.check()?;
    let rows = tallies.iter().filter_map(|tally| tally.row(Open::Sampled)).collect();
    Ok((rows, tallies.into_iter().map(|tally| tally.census).collect()))
}
