//! What stands behind an agent's handle: a real graph, an adversary, or a simulation.
//!
//! - [`World`] states what every source of answers must do, and [`conformance`] checks that it does.
//! - [`View`] is a real graph, seen from one start.
//! - [`Recorder`] is a view that reports each [`Query`] put to it.

pub mod conformance;
mod contract;
mod query;
mod recorder;
mod view;

pub use contract::{Step, Stop, World};
pub use query::{Answer, Query, Question};
pub use recorder::{Notes, Read, Recorder};
pub use view::View;
