//! What the instances of one distance came to: the counts, the slowest instance, and one that beats its bound.
//!
//! An *instance* is a small graph with its labels, ports and two starts. A *tally* sums up the results of many.
//!
//! Each unit of work has a tally of its own, and these are added up in whatever order threads and shards finish.
//! Suppose that two units both have an instance that takes 727 rounds. If the first to arrive were kept, the witness
//! would change from run to run. So every tie is broken, by the delay and at last by the instance itself, and tallies
//! add up to the same in any order.
//!
//! A tally is stored in shard files, so the names of its fields in serde must not change.

use super::cache::InstanceResult;
use super::census::Census;
use super::family::Family;
use super::instance::Instance;
use crate::error::Result;
use crate::execution::WorstExecution;
use crate::row::Row;
use crate::shrink::{Labels, Scope};
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{Assumptions, Distance, Verdict};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

/// An instance at one delay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Witness {
    instance: Instance,
    #[serde(rename = "peak")]
    execution: WorstExecution,
    #[serde(rename = "never")]
    never_meets: bool,
    /// Its replay, with its own measure as the upper bound. It is stored so that a merge needs no algorithm.
    row: Option<Row>,
}

/// From mild to bad. No two different witnesses are equally bad.
type Badness<'a> = (bool, WorstExecution, Reverse<&'a Instance>);

impl Witness {
    fn badness(&self) -> Badness<'_> {
        (self.never_meets, self.execution, Reverse(&self.instance))
    }
}

/// Whether something as bad as `badness` should take the place of `kept`.
fn is_worse(badness: Badness<'_>, kept: &Option<Witness>) -> bool {
    kept.as_ref().is_none_or(|kept| badness > kept.badness())
}

/// Makes a witness of `instance` if it is worse than the one that is `kept`. Few are, so it is copied only then.
fn offer(
    kept: &mut Option<Witness>,
    instance: &Instance,
    execution: WorstExecution,
    never_meets: bool,
) {
    if is_worse((never_meets, execution, Reverse(instance)), kept) {
        *kept = Some(Witness { instance: instance.clone(), execution, never_meets, row: None });
    }
}

fn keep_worse(kept: &mut Option<Witness>, other: Option<Witness>) {
    if other.as_ref().is_some_and(|other| is_worse(other.badness(), kept)) {
        *kept = other;
    }
}

/// What some instances of one distance came to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) census: Census,
    slowest: Option<Witness>,
    /// One that seems to beat its bound. Its execution has the delay at which it does, in place of the worst one.
    suspect: Option<Witness>,
    #[serde(default)]
    assumes: Assumptions,
}

impl Tally {
    /// An empty tally for a distance that has so many `instances` in all.
    pub(super) fn new(distance: Distance, instances: u128) -> Self {
        let census = Census::new(distance, instances);
        Self { census, slowest: None, suspect: None, assumes: Assumptions::NONE }
    }

    /// Counts a class of `size` instances, of which `instance` is one.
    pub(super) fn record(&mut self, instance: &Instance, result: &InstanceResult, size: u128) {
        let InstanceResult { worst, never_meets, suspect_delay, assumes } = *result;
        self.assumes |= assumes;
        self.census.add_class(worst.open.is_none().then_some(worst.measured), size);
        offer(&mut self.slowest, instance, worst, never_meets);
        if let Some(delay) = suspect_delay {
            offer(&mut self.suspect, instance, WorstExecution { delay, ..worst }, false);
        }
    }

    /// Adds it to the one of `sums` that has its distance.
    pub(crate) fn add_to(self, sums: &mut Vec<Self>) {
        match sums.iter_mut().find(|sum| sum.census.distance == self.census.distance) {
            Some(sum) => sum.absorb(self),
            None => sums.push(self),
        }
    }

    fn absorb(&mut self, other: Self) {
        self.assumes |= other.assumes;
        self.census.absorb(other.census);
        keep_worse(&mut self.slowest, other.slowest);
        keep_worse(&mut self.suspect, other.suspect);
    }

    fn witnesses(&mut self) -> impl Iterator<Item = &mut Witness> {
        self.slowest.iter_mut().chain(&mut self.suspect)
    }

    /// Shrinks and replays the witnesses.
    pub(super) fn confirm(&mut self, family: &Family<'_>) -> Result<()> {
        // The answer is about these very labels, so only the delay and the flips are shrunk.
        let scope = Scope::within(Labels::Fixed, family.exhaust.rules.delays);
        let limits = family.exhaust.limits;
        for Witness { instance, execution, row, .. } in self.witnesses() {
            // A row from an earlier run may have been shrunk in a hurry. It is made anew, unless this run is in one.
            if row.is_some() && limits.budget.is_wrapping_up() {
                continue;
            }
            let mut case = family.case(instance)?;
            case.delay = execution.delay;
            let bound = match execution.open {
                None => UpperBound::at(execution.measured, true),
                Some(why) => UpperBound::open(why),
            };
            let bound = bound.by(Method::Exhaust);
            *row = Some(Row::confirm(family.algorithm, &case, None, bound, &scope, limits)?);
        }
        Ok(())
    }

    /// Fills in what release 0.1.0, which measured only time, did not store.
    pub(crate) fn upgrade(&mut self, assumes: Assumptions, upgrade_row: impl Fn(&mut Row)) {
        self.assumes |= assumes;
        for witness in self.witnesses() {
            witness.execution.measured = witness.execution.time;
            if let Some(row) = &mut witness.row {
                upgrade_row(row);
            }
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.census.covered == self.census.instances
    }

    /// The row for this distance, once the witnesses are confirmed. Unless all instances are covered, it has no upper
    /// bound, for the reason `if_incomplete`.
    pub(crate) fn row(&self, if_incomplete: Open) -> Option<Row> {
        // The slowest witness's row speaks of that instance alone. What follows makes it speak of all.
        let mut row = self.slowest.as_ref()?.row.clone()?;
        row.assumes |= self.assumes;
        if !self.is_complete() {
            row.upper = None;
            row.exact = false;
            row.open = row.open.or(Some(if_incomplete));
            // A violation stands, but "holds" is not known any more.
            row.verdict = row.verdict.max(Verdict::Unknown);
        }
        if let Some(suspect) = &self.suspect
            && row.verdict != Verdict::Violated
        {
            match suspect.row.as_ref().filter(|replayed| replayed.verdict == Verdict::Violated) {
                Some(violated) => {
                    row.assumes |= violated.assumes;
                    row.violation = Some(violated.witness.clone());
                    row.verdict = Verdict::Violated;
                }
                // Its replay has not shown the violation, and nothing has shown that there is none.
                None => {
                    row.violation = None;
                    row.verdict = Verdict::Unknown;
                }
            }
        }
        Some(row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equally_slow_tallies_add_up_to_the_same_in_either_order() {
        let tally_of = |ranks: Vec<u8>| {
            let worst = WorstExecution { time: 727, delay: 0, open: None, measured: 727 };
            let assumes = Assumptions::NONE;
            let result = InstanceResult { worst, never_meets: false, suspect_delay: None, assumes };
            let mut tally = Tally::new(Distance::ONE, 2);
            tally.record(&Instance { ranks, flipped: 0, starts: [0, 1] }, &result, 1);
            tally
        };
        let (mut one_way, mut other_way) = (tally_of(vec![0, 1]), tally_of(vec![1, 0]));
        one_way.absorb(tally_of(vec![1, 0]));
        other_way.absorb(tally_of(vec![0, 1]));
        assert_eq!(one_way, other_way);
        assert!(one_way.is_complete());
    }
}
