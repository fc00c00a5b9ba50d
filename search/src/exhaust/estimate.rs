//! How long a run takes: the number of classes, from random instances, times the cost of one in a short trial.

use super::cache::Cache;
use super::plan::Plan;
use super::space::Exhaust;
use super::units::Units;
use crate::draw::Random;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use linemeet_core::{Algorithm, Budget, Distance};
use rand::SeedableRng;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

impl Exhaust {
    /// A rough time for the whole run on one thread, from about `trial` of work.
    pub fn estimate(&self, algorithm: &dyn Algorithm, trial: Duration) -> Result<Duration> {
        let mut units = Units::new(algorithm, self)?;
        units.plan.limits = self.limits;
        let plan = &units.plan;
        let each = trial / (2 * plan.distances().count() as u32);
        let mut seconds = 0.0;
        for (distance, unit) in plan
            .distances()
            .zip((plan.pairs.len() as u64 / 2..).step_by(units.per_distance() as usize))
        {
            let timer = Timer::new(each, self.limits.budget);
            let (tally, ended) = units.attempt(unit, &timer)?;
            ended.or_else(|error| if error == Error::Interrupted { Ok(()) } else { Err(error) })?;
            let per_class =
                timer.begun.elapsed().as_secs_f64() / tally.census.classes.max(1) as f64;
            seconds += per_class * classes(plan, distance, &Timer::new(each, self.limits.budget))?;
        }
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }
}

/// About how many classes a distance has. An instance counts as one over the size of its class. The trial
/// cannot tell, as it stays in one corner of the space, and classes differ in size by powers of n.
fn classes(plan: &Plan<'_>, distance: Distance, monitor: &dyn Monitor) -> Result<f64> {
    /// More would hardly change the answer.
    const MAX_SAMPLES: f64 = 1e5;
    let instances = plan.instances(distance) as f64;
    let (mut cache, mut random) = (Cache::new(plan), Random::seed_from_u64(0));
    let (mut samples, mut sum) = (0.0, 0.0);
    // A small run must not spend longer on its estimate than on its answer.
    while samples < MAX_SAMPLES.min(instances / 100.0) && !monitor.should_stop() {
        let Some(instance) = plan.random_instance(distance, &mut random) else { break };
        let reads = cache.finding(&instance)?.1;
        sum += 1.0 / plan.class_size(plan.fixed_by(&instance, &reads)) as f64;
        samples += 1.0;
    }
    Ok(instances * sum / f64::max(samples, 1.0))
}

/// Stops at the limit, but not before one instance has been run.
struct Timer {
    begun: Instant,
    limit: Duration,
    budget: Budget,
    was_asked: AtomicBool,
}

impl Timer {
    fn new(limit: Duration, budget: Budget) -> Self {
        Self { begun: Instant::now(), limit, budget, was_asked: false.into() }
    }
}

impl Monitor for Timer {
    fn should_stop(&self) -> bool {
        self.was_asked.swap(true, Ordering::Relaxed)
            && (self.begun.elapsed() > self.limit || self.budget.is_wrapping_up())
    }
}
