//! How long a run takes: the number of classes, times the time for one.
//!
//! A *class* is a set of instances that agree on all that the agents read, and one of them is run for all. The time
//! for one class comes from a short trial on random units of work.
//!
//! That trial cannot tell the number of classes, as it stays in one corner of the space, and classes differ in size
//! by powers of n. So random instances are drawn, and each counts as one over the size of its class. Suppose that 6
//! instances fall into classes of the sizes 1, 1, 2 and 2. Four of them count 1/2 and two count 1, so the mean is 2/3,
//! and 6 * 2/3 is the number of classes. This is Knuth's estimate of the size of a search tree.

use super::cache::Cache;
use super::family::Family;
use super::settings::Exhaust;
use super::units::Units;
use crate::context::Context;
use crate::draw::Random;
use crate::error::{Error, Result};
use linemeet_core::{Algorithm, Distance};
use rand::{Rng, SeedableRng};
use std::time::{Duration, Instant};

/// More random instances at one distance would hardly change the estimate.
const MAX_SAMPLES: f64 = 1e5;
/// A small run must not spend longer on its estimate than on its answer. So the trial does at most one in this many
/// units, and draws at most one in this many instances.
const UNITS_PER_TRIAL_UNIT: u64 = 16;
const INSTANCES_PER_SAMPLE: f64 = 100.0;

impl Exhaust {
    /// A rough time for the whole run on one thread, from about `trial` of work.
    pub fn estimate(&self, algorithm: &dyn Algorithm, trial: Duration) -> Result<Duration> {
        let context = Context::of(self.limits, &());
        let mut units = Units::new(algorithm, self)?;
        // A request to wrap up ends the trial between two instances, and does not make one fail.
        units.family.limits = self.limits;

        // Two thirds of the time go to timing the classes, and one third to counting them.
        let seconds_per_class = seconds_per_class(&units, context.with_time_limit(trial * 2 / 3))?;
        let time_per_distance = trial / (3 * units.family.distances().count() as u32);
        let mut classes = 0.0;
        for distance in units.family.distances() {
            let context = context.with_time_limit(time_per_distance);
            classes += count_classes(&units.family, distance, context)?;
        }
        Ok(Duration::try_from_secs_f64(classes * seconds_per_class).unwrap_or(Duration::MAX))
    }
}

/// The mean time for a class, from whole units if the time allows one. A unit begins with an empty cache, so its
/// first classes cost several times as much as the others.
fn seconds_per_class(units: &Units<'_>, context: Context<'_>) -> Result<f64> {
    let begun = Instant::now();
    let mut random = Random::seed_from_u64(0);
    let mut classes = 0;
    let mut elapsed = Duration::ZERO;
    for done in 0..units.count().div_ceil(UNITS_PER_TRIAL_UNIT) {
        let unit = random.random_range(0..units.count());
        let (tally, ending) = units.run_until_stopped(unit, context)?;
        // Part of a unit would overstate the time, so it counts only if there is nothing else.
        if ending.is_ok() || done == 0 {
            classes += tally.census.classes;
            elapsed = begun.elapsed();
        }
        match ending {
            Ok(()) => {}
            Err(Error::Interrupted) => break,
            Err(error) => return Err(error),
        }
    }
    if classes == 0 {
        // The time was over before the first instance, and an estimate needs at least one.
        if let Some(instance) = units.family.random_instance(Distance::ONE, &mut random) {
            Cache::new(&units.family).result_for(&instance)?;
        }
        return Ok(begun.elapsed().as_secs_f64());
    }
    Ok(elapsed.as_secs_f64() / classes as f64)
}

/// About how many classes a distance has. It draws at least one instance, however soon it is stopped.
fn count_classes(family: &Family<'_>, distance: Distance, context: Context<'_>) -> Result<f64> {
    let instances = family.count_at(distance) as f64;
    let wanted_samples = MAX_SAMPLES.min(instances / INSTANCES_PER_SAMPLE);
    let mut cache = Cache::new(family);
    let mut random = Random::seed_from_u64(0);
    let (mut samples, mut sum) = (0.0, 0.0);
    while samples < wanted_samples {
        let Some(instance) = family.random_instance(distance, &mut random) else { break };
        let (_, reads) = cache.result_for(&instance)?;
        sum += 1.0 / family.class_size(family.fixed_in_class(&instance, &reads)) as f64;
        samples += 1.0;
        if context.should_stop() {
            break;
        }
    }
    Ok(instances * sum / f64::max(samples, 1.0))
}
