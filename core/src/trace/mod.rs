//! What each agent asked, heard, printed and did in one execution, in order of time.
//!
//! ```
//! use linemeet_core::trace::{Options, trace};
//! use linemeet_core::{Case, Graph, algorithms::Canonical};
//!
//! let case = Case::new("canonical", Graph::default(), [0, 1]);
//! let events = trace(&Canonical, &case, &Options::default())?.events;
//! assert!(events.iter().any(|event| event.what.to_string() == "position_bit(0) = 1"));
//! # Ok::<(), linemeet_core::Error>(())
//! ```
//!
//! - `run` replays the case for its outcome, which says how far the events go.
//! - `rerun` then runs each agent again under a watcher. It jumps over phases that are known to repeat.
//! - `log` is that watcher. It turns deeds into the [`Event`]s of the window.
//! - `fold` replaces events that repeat, and leaves out the middle of what is still too long. It does so as
//!   the events come, so a trace keeps little more than what it returns.
//! - `stored` is the serde form of an event.

mod event;
mod fold;
mod log;
mod rerun;
mod run;
mod stored;

pub use event::{Event, What, Who};
pub use run::{Options, Trace, trace};
