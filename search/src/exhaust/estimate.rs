//! How long a run takes: the number of classes, from random instances, times the cost of one in a short trial.

use super::cache::Cache;
use super::plan::Plan;
use super::space::Exhaust;
use super::units::Units;
use crate::context::Context;
use crate::draw::Random;
use crate::error::{Error, Result};
use linemeet_core::{Algorithm, Distance};
use rand::{Rng, SeedableRng};
use std::time::{Duration, Instant};

impl Exhaust {
    /// A rough time for the whole run on one thread, from about `trial` of work.
    pub fn estimate(&self, algorithm: &dyn Algorithm, trial: Duration) -> Result<Duration> {
        let mut units = Units::new(algorithm, self)?;
        units.plan.limits = self.limits;
        let plan = &units.plan;
        let context = Context::of(self.limits, &());
        let per_class = seconds_per_class(&units, context.with_time_limit(trial * 2 / 3))?;
        let each = trial / (3 * plan.distances().count() as u32);
        let mut seconds = 0.0;
        for distance in plan.distances() {
            seconds += per_class * classes(plan, distance, context.with_time_limit(each))?;
        }
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }
}

/// From whole units, if the time allows one. A unit begins with an empty cache, so its first classes cost
/// several times as much as the others.
fn seconds_per_class(units: &Units<'_>, context: Context<'_>) -> Result<f64> {
    let begun = Instant::now();
    let mut random = Random::seed_from_u64(0);
    let mut classes = 0;
    let mut seconds = 0.0;
    // A small run must not spend longer on its estimate than on its answer.
    for done in 0..units.count().div_ceil(16) {
        let (tally, ended) = units.attempt(random.random_range(0..units.count()), context)?;
        if ended.is_ok() || done == 0 {
            classes += tally.census.classes;
            seconds = begun.elapsed().as_secs_f64();
        }
        match ended {
            Err(Error::Interrupted) => break,
            ended => ended?,
        }
    }
    Ok(seconds / classes.max(1) as f64)
}

/// About how many classes a distance has. An instance counts as one over the size of its class. The trial
/// cannot tell, as it stays in one corner of the space, and classes differ in size by powers of n.
fn classes(plan: &Plan<'_>, distance: Distance, context: Context<'_>) -> Result<f64> {
    /// More would hardly change the answer.
    const MAX_SAMPLES: f64 = 1e5;
    let instances = plan.instances(distance) as f64;
    let (mut cache, mut random) = (Cache::new(plan), Random::seed_from_u64(0));
    let (mut samples, mut sum) = (0.0, 0.0);
    // A small run must not spend longer on its estimate than on its answer.
    while samples < MAX_SAMPLES.min(instances / 100.0) {
        let Some(instance) = plan.random_instance(distance, &mut random) else { break };
        let reads = cache.finding(&instance)?.1;
        sum += 1.0 / plan.class_size(plan.fixed_by(&instance, &reads)) as f64;
        samples += 1.0;
        if context.should_stop() {
            break;
        }
    }
    Ok(instances * sum / f64::max(samples, 1.0))
}
