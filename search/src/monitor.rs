//! Progress and interruption of long runs.

use crate::error::{Error, Result};
use linemeet_core::Budget;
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

/// Passes on requests to stop, but no progress: for a run that is one unit of a larger one.
pub struct Quiet<'a>(pub &'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn refuted(&self, formula: &dyn Display, proof: &Path) {
        self.0.refuted(formula, proof);
    }

    fn is_quiet(&self) -> bool {
        true
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

/// A monitor that also stops when its budget says to wrap up.
pub struct Budgeted<'a>(pub &'a dyn Monitor, pub Budget);

impl Monitor for Budgeted<'_> {
    fn refuted(&self, formula: &dyn Display, proof: &Path) {
        self.0.refuted(formula, proof);
    }

    fn planned(&self, units: u64) {
        self.0.planned(units);
    }

    fn advanced(&self, units: u64) {
        self.0.advanced(units);
    }

    fn should_stop(&self) -> bool {
        self.1.is_wrapping_up() || self.0.should_stop()
    }
}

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
