//! What a shard is to do, and what it has done.
//!
//! This is what a shard file holds, so the names of the fields must not change.

use super::job::{Job, Shard};
use crate::exhaust::Tally;
use crate::row::Row;
use linemeet_core::Params;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// It rises when stored work can no longer be taken as it is.
pub(super) const REVISION: u32 = 1;

/// What must be the same in a run and its checkpoint, and in all shards.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Task {
    /// Its name.
    pub(super) algorithm: String,
    /// It changes whenever the algorithm does.
    pub(super) fingerprint: String,
    /// What witnesses call the algorithm.
    pub(super) in_cases: String,
    pub(super) knows_position: bool,
    pub(super) job: Job,
    /// The release that began the run.
    pub(super) release: String,
    /// The units of the whole job. A run keeps the number with which it began.
    pub(super) units: u64,
    #[serde(default)]
    pub(super) params: Params,
    /// 0 in the files of release 0.1.0, and else [`REVISION`].
    #[serde(default)]
    pub(super) revision: u32,
}

/// One shard's task, with the results so far.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct State {
    pub(super) task: Task,
    pub(super) shard: Shard,
    /// Whether all its units are done, and the witnesses replayed.
    pub(super) finished: bool,
    pub(super) done: Done,
    /// Of `exhaust`, one for each distance.
    pub(super) tallies: Vec<Tally>,
    /// Of `search`, by rising distance.
    pub(super) rows: Vec<Row>,
    /// What the searches that were stopped had found. They are begun anew, so this is not stored.
    #[serde(skip)]
    pub(super) stopped_rows: Vec<Row>,
}

impl State {
    pub(super) fn units_left(&self) -> u64 {
        self.shard.share(self.task.units).saturating_sub(self.done.count())
    }

    pub(super) fn add_tally(&mut self, tally: Tally) {
        tally.add_to(&mut self.tallies);
    }

    pub(super) fn add_row(&mut self, row: Row) {
        let place = self.rows.partition_point(|kept| kept.distance < row.distance);
        self.rows.insert(place, row);
    }
}

/// Which of a shard's own units are done. They finish almost in order, so this stays small for a million units.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Done {
    /// All units with a smaller number than this are done.
    pub(super) below: u64,
    /// And so are these.
    pub(super) also: BTreeSet<u64>,
}

impl Done {
    pub(super) fn all(units: u64) -> Self {
        Self { below: units, also: BTreeSet::new() }
    }

    pub(super) fn count(&self) -> u64 {
        self.below.saturating_add(self.also.len() as u64)
    }

    pub(super) fn insert(&mut self, own_number: u64) {
        self.also.insert(own_number);
        while self.also.remove(&self.below) {
            self.below += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_that_closes_a_gap_empties_the_set() {
        let mut done = Done::default();
        for own_number in [0, 1, 3, 4] {
            done.insert(own_number);
        }
        assert_eq!(done, Done { below: 2, also: [3, 4].into() });
        done.insert(2);
        assert_eq!(done, Done::all(5));
    }
}
