//! A limit on the work of one search or proof that does not depend on the speed of the machine.

use linemeet_search::Monitor;
use std::sync::atomic::{AtomicU64, Ordering};

/// Calls an engine off when it has done too much. A few scripts would keep it busy for minutes.
///
/// Each engine asks its monitor whether to stop once for each small piece of work, so those are counted.
pub(super) struct Allowance {
    pieces: u64,
    used: AtomicU64,
}

impl Allowance {
    pub(super) fn for_search() -> Self {
        Self { pieces: 300_000, used: AtomicU64::new(0) }
    }

    /// A piece of a proof is one of its steps.
    pub(super) fn for_proof() -> Self {
        Self { pieces: 50_000, used: AtomicU64::new(0) }
    }
}

impl Monitor for Allowance {
    fn should_stop(&self) -> bool {
        self.used.fetch_add(1, Ordering::Relaxed) >= self.pieces
    }
}
