//! Long runs in parts that need no coordination, and that survive being killed.
//!
//! A [`Job`] consists of numbered units of work, and a [`Shard`] takes every N-th of them. A [`Checkpoint`]
//! holds what the finished units of one shard came to. [`merge()`] adds up those of all shards, and gives
//! what one unbroken run gives.
//!
//! ```
//! use linemeet_core::{Label, Topology, algorithms::Explore};
//! use linemeet_search::exhaust::{Exhaust, exhaust};
//! use linemeet_search::shard::{Checkpoint, Job, Shard, merge};
//!
//! let labels = (1..=5).map(Label::new).collect::<Result<Vec<_>, _>>()?;
//! let cycles = Exhaust::new(Topology::Cycle, labels)?;
//! let mut files = Vec::new();
//! for index in 0..3 {
//!     let (job, shard) = (Job::Exhaust(cycles.clone()), Shard::new(index, 3)?);
//!     let mut checkpoint = Checkpoint::new(&Explore, "explore", job, shard)?;
//!     let mut text = String::new();
//!     checkpoint.run(&Explore, &(), |now| Ok::<_, linemeet_search::Error>(text = now.to_string()))?;
//!     files.push((format!("part {index}"), text.parse()?));
//! }
//! assert_eq!(merge(files)?.rows(), exhaust(&Explore, &cycles, &())?.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How the parts fit
//!
//! | file | job |
//! |---|---|
//! | `job`, `state` | what is to be run, and what is done |
//! | `file`, `upgrade` | that as text, also as release 0.1.0 wrote it |
//! | `checkpoint` | the public face of one shard |
//! | `run`, `drive` | the work on its units, and the threads that do it |
//! | `merge` | the sum of all shards |
//! | `difference` | why two checkpoints are not of one run |

mod checkpoint;
mod difference;
mod drive;
mod file;
mod job;
mod merge;
mod run;
mod state;
mod upgrade;

pub use checkpoint::Checkpoint;
pub use job::{Job, Refusal, Shard};
pub use merge::merge;
