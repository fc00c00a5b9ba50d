//! The instances, cut into numbered units of work that share nothing.
//!
//! An *instance* is a small graph with its labels, ports and two starts.
//!
//! A unit is a distance, the two labels on the starts, and a *slice*. On a cycle of 8 nodes there are 4 distances
//! and 28 pairs of labels. One slice is enough there, which makes 112 units. On 12 nodes, an algorithm that reads all
//! labels would have 10! orders of the others in each unit, too much work to lose when a run is killed. So the labels
//! on two more nodes are fixed too. That makes 10 * 9 slices of 8! orders each.
//!
//! The units depend on neither threads nor shards, and each has its own cache. So the counts and the witness do not
//! depend on how the units are shared out.

use super::cache::Cache;
use super::classes::{ClassEnumerator, Slice};
use super::family::{Family, Symmetry};
use super::settings::Exhaust;
use super::tally::Tally;
use crate::context::Context;
use crate::error::{Error, Result};
use itertools::Itertools;
use linemeet_core::{Algorithm, Distance, Threshold};

/// Units are sliced until each has at most this many orders of the labels that are read, for one placement. It is 8!.
const ORDERS_PER_UNIT: u128 = 40_320;
/// But slicing stops before the units would be more than this.
const MAX_UNITS: u64 = 1 << 20;

/// The units of one run.
pub(crate) struct Units<'a> {
    pub(super) family: Family<'a>,
    /// The ways to label the sliced nodes: 1, or n - 2, or (n - 2)(n - 3), ...
    slices: u64,
}

impl<'a> Units<'a> {
    /// With as many slices as the algorithm's reading calls for.
    pub(crate) fn new(algorithm: &'a dyn Algorithm, exhaust: &'a Exhaust) -> Result<Self> {
        let mut units = Self { family: Family::new(algorithm, exhaust)?, slices: 1 };
        let max_orders = exhaust.limits.thresholds.pick(Threshold::Slices, ORDERS_PER_UNIT, 1);
        let are_too_many = |factors: &[u64]| {
            factors.iter().map(|&factor| u128::from(factor)).product::<u128>() > max_orders
        };
        let mut factors = units.labels_left_for_each_node().collect_vec();
        if are_too_many(&factors) {
            // Labels that are not read are not varied. To find out how many are read takes runs, so a small graph
            // does without.
            factors.truncate(units.most_labels_read()?);
        }
        // Each node that is sliced moves its factor from the orders within a unit to the number of units.
        while are_too_many(&factors) && units.count() * factors[0] <= MAX_UNITS {
            units.slices *= factors.remove(0);
        }
        Ok(units)
    }

    /// The units of a run that began with `count` of them. Another release may have sliced it otherwise than this
    /// one would, and the stored numbers must keep their meaning.
    pub(crate) fn resumed(
        algorithm: &'a dyn Algorithm,
        exhaust: &'a Exhaust,
        count: u64,
    ) -> Result<Self> {
        let mut units = Self { family: Family::new(algorithm, exhaust)?, slices: 1 };
        for factor in units.labels_left_for_each_node() {
            if units.count() < count.min(MAX_UNITS) {
                units.slices *= factor;
            }
        }
        if units.count() != count {
            return Err(Error::Space(format!("this run cannot have {count} units; begin it anew")));
        }
        Ok(units)
    }

    /// n - 2, n - 3, ..., 1: how many labels each further node can have, once the starts have theirs.
    fn labels_left_for_each_node(&self) -> impl Iterator<Item = u64> + use<> {
        (1..=u64::from(self.family.nodes) - 2).rev()
    }

    /// The most labels beside the starts' that are read in the first instance of any distance.
    fn most_labels_read(&self) -> Result<usize> {
        // These runs go on after a request to wrap up. So a run that is stopped at once still has its units, and can
        // be stored.
        let family = &Family { limits: self.family.exhaust.limits, ..self.family.clone() };
        let mut most = 0;
        for distance in family.distances() {
            let placements = family.placements(distance, family.start_ranks[0]);
            let Some(instance) = placements.first() else { continue };
            let (_, reads) = Cache::new(family).result_for(instance)?;
            let in_class = family.fixed_in_class(instance, &reads).label_count();
            let in_placement = family.fixed_by_placement(instance).label_count();
            most = most.max(in_class - in_placement);
        }
        Ok(most as usize)
    }

    pub(crate) fn count(&self) -> u64 {
        self.family.distances().count() as u64 * self.per_distance()
    }

    fn per_distance(&self) -> u64 {
        self.slices * self.family.start_ranks.len() as u64
    }

    /// The tally of each distance before any work.
    pub(crate) fn empty_tallies(&self) -> Vec<Tally> {
        self.family.distances().map(|distance| self.empty_tally(distance)).collect()
    }

    fn empty_tally(&self, distance: Distance) -> Tally {
        Tally::new(distance, self.family.count_at(distance))
    }

    /// Works through the unit with this number.
    pub(crate) fn run(&self, unit: u64, context: Context<'_>) -> Result<Tally> {
        let (tally, ending) = self.run_until_stopped(unit, context)?;
        ending?;
        Ok(tally)
    }

    /// The tally of as much of a unit as was done, and how the work ended.
    pub(super) fn run_until_stopped(
        &self,
        unit: u64,
        context: Context<'_>,
    ) -> Result<(Tally, Result<()>)> {
        // In a unit's number, the start labels change fastest, then the slice, and then the distance.
        let label_pairs = self.family.start_ranks.len() as u64;
        let start_ranks = self.family.start_ranks[(unit % label_pairs) as usize];
        let slice = Slice { index: unit / label_pairs % self.slices, count: self.slices };
        let distance = Distance::new(1 + (unit / self.per_distance()) as i64)?;

        let mut classes = ClassEnumerator::new(&self.family, self.empty_tally(distance), context);
        let placements = self.family.placements(distance, start_ranks);
        let ending =
            placements.into_iter().try_for_each(|placement| classes.cover(placement, slice));
        Ok((classes.into_tally(), ending))
    }

    /// Logs how the instances are covered, does the `work` on the units, and logs how long that took.
    pub(crate) fn logged<T>(&self, context: Context<'_>, work: impl FnOnce() -> T) -> T {
        let Family { exhaust, symmetry, nodes, .. } = self.family;
        let units = self.count();
        if exhaust.reduce {
            context.explain(format_args!(
                "exhaust: {units} units of work, which vary a label or port only where an agent reads it"
            ));
        } else {
            context
                .explain(format_args!("exhaust: {units} units of work, which run every instance"));
        }
        let maps = match symmetry {
            Symmetry::None => None,
            Symmetry::Reflection => Some("a path and its mirror image"),
            Symmetry::Rotation => Some("the rotations of a cycle"),
            Symmetry::Dihedral => Some("the rotations and mirror images of a cycle"),
        };
        if let Some(maps) = maps {
            let orbit = symmetry.orbit_size(nodes);
            context.explain(format_args!(
                "exhaust: one instance stands for {orbit}, because {maps} run alike"
            ));
        }
        context.timed("exhaust: running the instances", work)
    }

    /// Shrinks and replays the worst cases.
    pub(crate) fn confirm(&self, tallies: &mut [Tally], context: Context<'_>) -> Result<()> {
        context.timed("exhaust: shrinking and replaying the witnesses", || {
            tallies.iter_mut().try_for_each(|tally| tally.confirm(&self.family))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::algorithms::Explore;
    use linemeet_core::{Label, Topology};

    #[test]
    fn a_run_has_a_unit_for_each_distance_pair_of_labels_and_slice() {
        let cycle =
            |nodes| Exhaust::new(Topology::Cycle, (1..=nodes).flat_map(Label::new)).unwrap();
        assert_eq!(Units::new(&Explore, &cycle(8)).unwrap().count(), 4 * 28);

        let twelve = cycle(12);
        let slices =
            |count| Units::resumed(&Explore, &twelve, count).map(|units| units.slices).ok();
        assert_eq!(slices(6 * 66 * 10 * 9), Some(10 * 9));
        assert_eq!(slices(6 * 66 * 11), None);
    }
}
