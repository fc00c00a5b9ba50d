//! What the instances of one distance came to. Tallies add up to the same in any order.

use super::cache::Finding;
use super::instance::Instance;
use super::plan::Plan;
use crate::error::Result;
use crate::execution::WorstExecution;
use crate::row::Row;
use crate::shrink::{Labels, Scope};
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{Assumptions, Distance, Round, Verdict};
use serde::{Deserialize, Serialize, Serializer};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A number of instances. In JSON it is a number below 2^53, and a string of digits from there on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Count(#[serde(deserialize_with = "crate::number::number")] pub u128);

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(self.0) {
            Ok(number) if number < 1 << 53 => serializer.serialize_u64(number),
            _ => serializer.collect_str(&self.0),
        }
    }
}

impl std::ops::AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.saturating_add(other.0);
    }
}

impl std::iter::Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        Self(counts.fold(0, |sum, count| sum.saturating_add(count.0)))
    }
}

/// The counts at one distance. An instance is an order of the labels, an orientation of the ports and an
/// ordered pair of starts, with all its delays.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Census {
    /// D.
    pub distance: Distance,
    /// How many instances there are.
    pub instances: Count,
    /// How many of them are settled.
    pub covered: Count,
    /// How many remained after symmetry and what the agents do not read. The walks of each were looked up.
    pub classes: u64,
    /// How many were run over all delays. The other classes had the walks of one of these.
    pub run: u64,
    /// For each worst time, or other measure, the instances that have it.
    pub histogram: BTreeMap<Round, Count>,
    /// The instances that have no worst time within the limits.
    pub unmet: Count,
}

/// An instance and a delay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Sample {
    instance: Instance,
    peak: WorstExecution,
    never: bool,
    /// Its replay, with the peak as the ceiling. It is stored so that a merge needs no algorithm.
    row: Option<Row>,
}

/// From mild to bad.
fn badness(never: bool, peak: WorstExecution, instance: &Instance) -> impl Ord {
    (never, peak, Reverse(instance))
}

/// Puts a sample in the place of a milder one.
fn keep_worse(
    kept: &mut Option<Sample>,
    never: bool,
    peak: WorstExecution,
    instance: &Instance,
) -> bool {
    let is_worse = kept.as_ref().is_none_or(|kept| {
        badness(never, peak, instance) > badness(kept.never, kept.peak, &kept.instance)
    });
    if is_worse {
        *kept = Some(Sample { instance: instance.clone(), peak, never, row: None });
    }
    is_worse
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) census: Census,
    slowest: Option<Sample>,
    /// One that seems to beat its bound, with the delay at which it does in place of the peak's.
    suspect: Option<Sample>,
    #[serde(default)]
    assumes: Assumptions,
}

impl Tally {
    pub(super) fn new(distance: Distance, instances: u128) -> Self {
        let (covered, classes, run, histogram, unmet) = Default::default();
        let instances = Count(instances);
        let census = Census { distance, instances, covered, classes, run, histogram, unmet };
        Self { census, slowest: None, suspect: None, assumes: Assumptions::NONE }
    }

    /// Counts a class of `size` instances.
    pub(super) fn record(&mut self, instance: &Instance, finding: &Finding, size: u128) {
        let Finding { peak, never, suspect, assumes } = *finding;
        self.assumes |= assumes;
        let census = &mut self.census;
        census.covered += Count(size);
        census.classes += 1;
        *match peak.open {
            None => census.histogram.entry(peak.measured).or_default(),
            Some(_) => &mut census.unmet,
        } += Count(size);
        keep_worse(&mut self.slowest, never, peak, instance);
        if let Some(delay) = suspect {
            keep_worse(&mut self.suspect, false, WorstExecution { delay, ..peak }, instance);
        }
    }

    /// Adds it to that of its distance.
    pub(crate) fn add_to(self, sums: &mut Vec<Self>) {
        match sums.iter_mut().find(|sum| sum.census.distance == self.census.distance) {
            Some(sum) => sum.absorb(self),
            None => sums.push(self),
        }
    }

    fn absorb(&mut self, other: Self) {
        self.assumes |= other.assumes;
        let (census, more) = (&mut self.census, other.census);
        census.covered += more.covered;
        census.unmet += more.unmet;
        census.classes = census.classes.saturating_add(more.classes);
        census.run = census.run.saturating_add(more.run);
        for (time, count) in more.histogram {
            *census.histogram.entry(time).or_default() += count;
        }
        for (kept, sample) in
            [(&mut self.slowest, other.slowest), (&mut self.suspect, other.suspect)]
        {
            if let Some(sample) = sample
                && keep_worse(kept, sample.never, sample.peak, &sample.instance)
            {
                *kept = Some(sample);
            }
        }
    }

    /// Shrinks and replays the samples. One that was confirmed before may have been in a hurry.
    pub(super) fn confirm(&mut self, plan: &Plan<'_>) -> Result<()> {
        let scope = Scope::within(Labels::Fixed, plan.exhaust.rules.delays);
        let limits = plan.exhaust.limits;
        for Sample { instance, peak, row, .. } in self.slowest.iter_mut().chain(&mut self.suspect) {
            if row.is_none() || !limits.budget.is_wrapping_up() {
                let mut case = plan.case(instance)?;
                case.delay = peak.delay;
                let ceiling =
                    peak.open.map_or(UpperBound::at(peak.measured, true), UpperBound::open);
                let ceiling = ceiling.by(Method::Exhaust);
                *row = Some(Row::confirm(plan.algorithm, &case, None, ceiling, &scope, limits)?);
            }
        }
        Ok(())
    }

    /// Fills in what release 0.1.0, which measured only time, did not store.
    pub(crate) fn upgrade(&mut self, assumes: Assumptions, upgrade_row: impl Fn(&mut Row)) {
        self.assumes |= assumes;
        for sample in self.slowest.iter_mut().chain(&mut self.suspect) {
            sample.peak.measured = sample.peak.time;
            sample.row.iter_mut().for_each(&upgrade_row);
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.census.covered == self.census.instances
    }

    /// The row, once the samples are confirmed. Unless all instances are covered, it has no upper bound,
    /// for the reason `if_incomplete`.
    pub(crate) fn row(&self, if_incomplete: Open) -> Option<Row> {
        let mut row = self.slowest.as_ref()?.row.clone()?;
        row.assumes |= self.assumes;
        if !self.is_complete() {
            (row.upper, row.exact) = (None, false);
            row.open = row.open.or(Some(if_incomplete));
            row.verdict = row.verdict.max(Verdict::Unknown);
        }
        if let Some(suspect) = self.suspect.as_ref().filter(|_| row.verdict != Verdict::Violated) {
            let violated = suspect.row.as_ref().filter(|row| row.verdict == Verdict::Violated);
            row.assumes |= violated.map_or(Assumptions::NONE, |row| row.assumes);
            row.violation = violated.map(|row| row.witness.clone());
            row.verdict = if violated.is_some() { Verdict::Violated } else { Verdict::Unknown };
        }
        Some(row)
    }
}
