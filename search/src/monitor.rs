//! What a caller implements to follow a long run, and to stop it.
//!
//! The engines do not talk to a monitor directly. Each entry point puts it into a [`Context`](crate::Context), which
//! also knows the budget.

use crate::error::{Error, Result};
use std::fmt::Display;
use std::path::Path;
use std::sync::atomic::{AtomicI64, Ordering};

/// The caller's side of a long run. `()` ignores progress and never stops.
pub trait Monitor: Sync {
    /// `units` more units of work have been planned.
    fn planned(&self, _units: u64) {}

    /// `units` of them are done.
    fn advanced(&self, _units: u64) {}

    /// Whether to stop now. It is asked often, from any thread.
    fn should_stop(&self) -> bool {
        false
    }

    /// A line for the user that is no part of the answer, such as a warning about a script.
    fn note(&self, _text: &str) {}

    /// A result on the way, which a display of progress may show.
    #[doc(hidden)]
    fn reached(&self, _milestone: &str) {}

    /// Told of each file before it is read, so that the caller can keep its outputs off it.
    #[doc(hidden)]
    fn reading(&self, _path: &Path) {}

    /// Whether the run is one small part of a larger one, whose progress is what counts.
    #[doc(hidden)]
    fn is_quiet(&self) -> bool {
        false
    }

    /// Told of the formula, in DIMACS, and of the file with the checked proof behind an upper bound of symbolic search.
    #[doc(hidden)]
    fn refuted(&self, _formula: &dyn Display, _proof: &Path) {}

    /// [`Error::Interrupted`] if it is time to stop.
    fn check(&self) -> Result<()> {
        if self.should_stop() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

impl Monitor for () {}

/// Stops a run once so many units are done, as the tests of a stopped run need.
pub struct StopAfter(pub AtomicI64);

impl Monitor for StopAfter {
    fn advanced(&self, units: u64) {
        self.0.fetch_sub(units as i64, Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.0.load(Ordering::Relaxed) <= 0
    }
}
