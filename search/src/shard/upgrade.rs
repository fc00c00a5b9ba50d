//! Taking over the work that release 0.1.0 stored.

use super::job::Job;
use super::state::{REVISION, State, Task};
use crate::row::Row;
use crate::upper_bound::Method;
use linemeet_core::{Assumption, Assumptions, Outcome, ReplayedBy, Topology};

/// Why a state that is not of [`REVISION`] after [`upgrade`] cannot be used.
pub(super) const SPOILT: &str = "release 0.1.0 cut this run into slices, which could count some instances twice and leave out others";

/// Adds what that release did not record. Work that its slices may have spoilt keeps its revision.
pub(super) fn upgrade(state: &mut State) {
    let State { task, tallies, rows, .. } = state;
    let mut assumes = Assumptions::NONE;
    if task.algorithm.ends_with(".lua") {
        assumes.insert(Assumption::OldScript);
    }
    let upgrade_row = |row: &mut Row| {
        row.assumes |= assumes;
        row.method = match task.job {
            Job::Exhaust(_) => Method::Exhaust,
            Job::Search { .. } if row.upper.is_some() => Method::Answers,
            Job::Search { .. } => Method::Sampling,
        };
        let rests_on = [
            (Assumption::DistinctColours, row.method == Method::Answers && !task.knows_position),
            (Assumption::RepeatsFrom, matches!(row.outcome, Outcome::Never { .. })),
            (Assumption::ReplayByLegs, row.replayed_by == ReplayedBy::Legs),
        ];
        row.assumes |= rests_on.into_iter().filter_map(|(it, does)| does.then_some(it)).collect();
    };
    rows.iter_mut().for_each(upgrade_row);
    tallies.iter_mut().for_each(|tally| tally.upgrade(assumes, upgrade_row));
    if !is_sliced(task, tallies.len()) {
        task.revision = REVISION;
    }
}

/// Whether there are more units than distances times pairs of start labels.
fn is_sliced(task: &Task, distances: usize) -> bool {
    let Job::Exhaust(exhaust) = &task.job else { return false };
    let is_canonical = task.knows_position && exhaust.topology() == Topology::Line;
    let nodes = exhaust.labels().len();
    !is_canonical && task.units > (distances * nodes * nodes.saturating_sub(1) / 2) as u64
}
