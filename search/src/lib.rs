//! Adversaries that maximise the meeting time of a rendezvous algorithm.
//!
//! | adversary | ranges over | establishes |
//! |---|---|---|
//! | [`worst_delay`] | all delays, for fixed labels and ports | the maximum |
//! | [`search`] | all labelings, ports and delays of the line | the maximum, or a bracket |
//! | [`attack`] | sampled labelings and ports, all delays | a lower bound |
//!
//! The searches answer with a [`Row`], whose witness has been shrunk and replayed.
//!
//! ```
//! use linemeet_core::{Distance, Limits, Verdict, algorithms::KnownDistance, replay};
//! use linemeet_search::{Space, search};
//!
//! let mut space = Space::new(Distance::new(2)?);
//! space.max_label = "65536".parse()?;
//! let row = search(&KnownDistance, &space, &())?;
//!
//! assert_eq!((row.worst, row.exact, row.verdict), (Some(2894), true, Verdict::Holds));
//! let replayed = replay(&KnownDistance, &row.witness, Limits::default())?;
//! assert_eq!(replayed.outcome.time(), Some(2894));
//! # Ok::<(), linemeet_search::Error>(())
//! ```
//!
//! Work is spread over rayon's current thread pool, and no answer depends on its size.

pub mod exhaust;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod sat;
pub mod shard;

mod attack;
mod colour_search;
mod context;
mod delays;
mod draw;
mod error;
mod exact;
mod execution;
mod incumbent;
mod monitor;
mod number;
mod plans;
mod row;
mod search;
mod shrink;
mod space;
mod symbolic;
mod trial;
mod upper_bound;

pub use attack::{Attack, attack};
pub use context::Context;
pub use delays::{WorstDelay, delay_profile, worst_delay, worst_delay_of};
pub use error::{Error, Result};
pub use execution::{Peak, WorstExecution};
#[doc(hidden)]
pub use monitor::{Budgeted, StopAfter};
pub use monitor::{Monitor, Quiet};
pub use row::Row;
pub use search::{MAX_ENUMERATED_LABEL, ceiling, search, slowest};
pub use shrink::{Labels, Scope, shrink};
pub use space::Space;
pub use upper_bound::{Ceiling, Method, Open, UpperBound};
