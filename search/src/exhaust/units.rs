//! The instances, cut into numbered units of work that share nothing.
//!
//! A unit is a distance, the two labels on the starts, and a slice: the labels on a few more nodes. The
//! units depend on neither threads nor shards, so the counts and the witness do not.

use super::branch::Branch;
use super::cache::Cache;
use super::plan::Plan;
use super::space::Exhaust;
use super::tally::Tally;
use crate::context::Context;
use crate::error::{Error, Result};
use itertools::Itertools;
use linemeet_core::{Algorithm, Distance, Threshold};

/// Units are sliced until each has about so many orders of the labels that are read, for one pair of starts.
const ORDERS_PER_UNIT: u128 = 40_320;
/// Or until they would be more than this.
const MAX_UNITS: u64 = 1 << 20;

pub(crate) struct Units<'a> {
    pub(super) plan: Plan<'a>,
    /// The ways to label the nodes of a slice: (n - 2)(n - 3)...
    slices: u64,
}

impl<'a> Units<'a> {
    /// With as many slices as the algorithm's reading calls for.
    pub(crate) fn new(algorithm: &'a dyn Algorithm, exhaust: &'a Exhaust) -> Result<Self> {
        let mut units = Self { plan: Plan::new(algorithm, exhaust)?, slices: 1 };
        let most = exhaust.limits.thresholds.pick(Threshold::Slices, ORDERS_PER_UNIT, 1);
        let is_small = |choices: &[u64]| {
            choices.iter().map(|&options| u128::from(options)).product::<u128>() <= most
        };
        let mut choices = units.choices().collect_vec();
        if !is_small(&choices) {
            choices.truncate(units.labels_read()?);
        }
        while !is_small(&choices) && units.count() * choices[0] <= MAX_UNITS {
            units.slices *= choices.remove(0);
        }
        Ok(units)
    }

    /// The `count` units of a run that has begun.
    pub(crate) fn again(
        algorithm: &'a dyn Algorithm,
        exhaust: &'a Exhaust,
        count: u64,
    ) -> Result<Self> {
        let mut units = Self { plan: Plan::new(algorithm, exhaust)?, slices: 1 };
        for options in units.choices() {
            if units.count() < count.min(MAX_UNITS) {
                units.slices *= options;
            }
        }
        let problem = || Error::Space(format!("this run cannot have {count} units; begin it anew"));
        if units.count() == count { Ok(units) } else { Err(problem()) }
    }

    fn choices(&self) -> impl Iterator<Item = u64> + use<> {
        (1..=u64::from(self.plan.nodes) - 2).rev()
    }

    /// The most labels beside the starts' that are read in the first instance of any distance.
    fn labels_read(&self) -> Result<usize> {
        // A run that is stopped at once still has its units, and so can be stored.
        let plan = &Plan { limits: self.plan.exhaust.limits, ..self.plan.clone() };
        let mut most = 0;
        for distance in plan.distances() {
            if let Some(instance) = plan.seats(distance, plan.pairs[0]).first() {
                let reads = Cache::new(plan).finding(instance)?.1;
                most = most
                    .max(plan.fixed_by(instance, &reads).labels() - plan.given(instance).labels());
            }
        }
        Ok(most as usize)
    }

    pub(crate) fn count(&self) -> u64 {
        self.plan.distances().count() as u64 * self.per_distance()
    }

    fn per_distance(&self) -> u64 {
        self.slices * self.plan.pairs.len() as u64
    }

    /// The tally of each distance before any work.
    pub(crate) fn empty_tallies(&self) -> Vec<Tally> {
        self.plan.distances().map(|at| Tally::new(at, self.plan.instances(at))).collect()
    }

    /// Shrinks and replays the worst cases.
    pub(crate) fn confirm(&self, tallies: &mut [Tally]) -> Result<()> {
        tallies.iter_mut().try_for_each(|tally| tally.confirm(&self.plan))
    }

    /// Works through one of the units.
    pub(crate) fn run(&self, unit: u64, context: Context<'_>) -> Result<Tally> {
        let (tally, ended) = self.attempt(unit, context)?;
        ended.map(|()| tally)
    }

    /// The tally of as much of a unit as was done, and how it ended.
    pub(super) fn attempt(&self, unit: u64, context: Context<'_>) -> Result<(Tally, Result<()>)> {
        let plan = &self.plan;
        let distance = Distance::new(1 + (unit / self.per_distance()) as i64)?;
        let within = unit % self.per_distance();
        let pairs = plan.pairs.len() as u64;
        let mut branch = Branch::new(plan, Tally::new(distance, plan.instances(distance)), context);
        let mut seats = plan.seats(distance, plan.pairs[(within % pairs) as usize]).into_iter();
        let ended = seats.try_for_each(|seat| branch.cover(seat, within / pairs, self.slices));
        Ok((branch.into_tally(), ended))
    }
}
