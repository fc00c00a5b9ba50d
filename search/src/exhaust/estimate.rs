//! How long a run takes, from the instances that a short trial covers.

use super::{Exhaust, Plan};
use crate::{Error, Monitor, Result};
use linemeet_core::Algorithm;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

impl Exhaust {
    /// A rough time for the whole run on one thread, from about `trial` of work. A short trial errs on the
    /// high side, since it has few walks to reuse.
    pub fn estimate(&self, algorithm: &dyn Algorithm, trial: Duration) -> Result<Duration> {
        let plan = Plan::new(algorithm, self)?;
        let each = trial / plan.distances().count() as u32;
        let mut seconds = 0.0;
        for unit in plan.typical_units() {
            let timer = Timer { begun: Instant::now(), limit: each, was_asked: false.into() };
            let (tally, ended) = plan.attempt(unit, &timer)?;
            ended.or_else(|error| if error == Error::Interrupted { Ok(()) } else { Err(error) })?;
            let part = tally.census.covered.0 as f64 / tally.census.instances.0 as f64;
            seconds += timer.begun.elapsed().as_secs_f64() / part;
        }
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }
}

/// Stops at the limit, but not before one instance has been judged.
struct Timer {
    begun: Instant,
    limit: Duration,
    was_asked: AtomicBool,
}

impl Monitor for Timer {
    fn should_stop(&self) -> bool {
        self.was_asked.swap(true, Ordering::Relaxed) && self.begun.elapsed() > self.limit
    }
}
