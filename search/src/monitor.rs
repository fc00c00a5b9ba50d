//! Progress and interruption of long runs.

use crate::{Error, Result};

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

    /// [`Error::Interrupted`] if it is time to stop.
    fn check(&self) -> Result<()> {
        if self.should_stop() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

impl Monitor for () {}

/// Passes on requests to stop, but no progress: for a run that is one unit of a larger one.
pub struct Quiet<'a>(pub &'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
