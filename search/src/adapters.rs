//! The monitors that wrap another one. [`Context`] does their jobs, and they remain for programs that use them.

#![allow(deprecated, reason = "this file defines them")]

use crate::context::Context;
use crate::monitor::Monitor;
use linemeet_core::{Budget, Limits};
use std::fmt::Display;
use std::path::Path;

/// Passes on requests to stop, but no progress: for a run that is one unit of a larger one.
#[deprecated(note = "use `Context::new().with_monitor(monitor).quiet()`")]
pub struct Quiet<'a>(pub &'a dyn Monitor);

/// A monitor that also stops when its budget says to wrap up.
#[deprecated(note = "every entry point heeds the budget in its limits; pass the monitor itself")]
pub struct Budgeted<'a>(pub &'a dyn Monitor, pub Budget);

impl Quiet<'_> {
    fn context(&self) -> Context<'_> {
        Context::of(Limits::default(), self.0).quiet()
    }
}

impl Budgeted<'_> {
    fn context(&self) -> Context<'_> {
        let mut limits = Limits::default();
        limits.budget = self.1;
        Context::of(limits, self.0)
    }
}

/// Makes an adapter a monitor that behaves as its `context()` does.
macro_rules! forward_to_context {
    ($adapter:ty) => {
        impl Monitor for $adapter {
            fn planned(&self, units: u64) {
                self.context().planned(units);
            }

            fn advanced(&self, units: u64) {
                self.context().advanced(units);
            }

            fn should_stop(&self) -> bool {
                self.context().should_stop()
            }

            fn note(&self, text: &str) {
                self.context().note(text);
            }

            fn is_quiet(&self) -> bool {
                self.context().is_quiet()
            }

            fn refuted(&self, formula: &dyn Display, proof: &Path) {
                self.context().refuted(formula, proof);
            }
        }
    };
}

forward_to_context!(Quiet<'_>);
forward_to_context!(Budgeted<'_>);
