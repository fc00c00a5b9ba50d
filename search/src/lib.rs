//! Searches for the case in which a rendezvous algorithm takes longest.
//!
//! A *case* is a labeled graph with its ports, two starts, and the delay between the agents' wake-ups.
//!
//! | function | ranges over | establishes |
//! |---|---|---|
//! | [`worst_delay`] | all delays, for fixed labels and ports | the maximum |
//! | [`search()`] | all labelings, ports and delays of the line | the maximum, or a bracket |
//! | [`exhaust::exhaust`] | all orders of some labels on a small graph, with all ports and delays | the maximum |
//! | [`attack()`] | sampled labelings and ports, all delays | a lower bound |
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
//! Work is spread over rayon's current thread pool, and no answer depends on its size. The last argument of a
//! search is a [`Monitor`], which is told of progress and can stop it. `&()` does neither, and a [`Context`] adds a
//! time limit. The choice of engine and the time that each took are logged through the `log` crate.
//!
//! # Where to read on
//!
//! | module | job |
//! |---|---|
//! | `engines`, `search` | the table that says which engine answers a search, and the loop that follows it |
//! | `exact` | the engine for algorithms whose questions have few answers |
//! | `symbolic`, `sat` | the engine for scripts that read labels or ports, and its solver |
//! | `plans` | the engine for the ruling-set algorithms |
//! | `attack`, `exhaust`, `shard` | local search, brute force, and long runs in parts |
//! | `space`, `upper_bound`, `incumbent`, `row` | the question, the two halves of an answer, and the whole |
//! | `delays`, `delay_ranges`, `execution`, `repeats` | the worst delay, which every engine needs |
//! | `trial`, `shrink`, `draw`, `colour_search` | running, simplifying and making real cases |

pub mod exhaust;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod sat;
pub mod shard;

mod adapters;
mod attack;
mod colour_search;
mod context;
mod delay_ranges;
mod delays;
mod draw;
mod engines;
mod error;
mod exact;
mod execution;
mod incumbent;
mod monitor;
mod number;
mod plans;
mod repeats;
mod row;
mod search;
mod shrink;
mod space;
mod symbolic;
mod trial;
mod upper_bound;

#[doc(hidden)]
#[allow(deprecated, reason = "it stays for programs that use it")]
pub use adapters::Budgeted;
#[allow(deprecated, reason = "it stays for programs that use it")]
pub use adapters::Quiet;
pub use attack::{Attack, attack};
pub use context::Context;
pub use delays::{WorstDelay, delay_profile, worst_delay, worst_delay_of};
pub use engines::MAX_ENUMERATED_LABEL;
pub use error::{Error, Result};
pub use execution::{Peak, WorstExecution};
pub use monitor::Monitor;
#[doc(hidden)]
pub use monitor::StopAfter;
pub use row::Row;
pub use search::{ceiling, search, slowest};
pub use shrink::{Labels, Scope, shrink};
pub use space::Space;
pub use upper_bound::{Ceiling, Method, Open, UpperBound};
