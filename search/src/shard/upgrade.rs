//! Taking over the work that release 0.1.0 stored.
//!
//! That release recorded neither the method nor the assumptions of a row. They are worked out here from what it did
//! record. Where that leaves doubt, an assumption is listed: a row may say that it assumes too much, but never too
//! little.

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
        if row.method == Method::Answers && !task.knows_position {
            row.assumes.insert(Assumption::DistinctColours);
        }
        if matches!(row.outcome, Outcome::Never { .. }) {
            row.assumes.insert(Assumption::RepeatsFrom);
        }
        if row.replayed_by == ReplayedBy::Legs {
            row.assumes.insert(Assumption::ReplayByLegs);
        }
    };
    rows.iter_mut().for_each(upgrade_row);
    for tally in tallies.iter_mut() {
        tally.upgrade(assumes, upgrade_row);
    }
    if !is_sliced(task, tallies.len()) {
        task.revision = REVISION;
    }
}

/// Whether there are more units than distances times pairs of start labels.
fn is_sliced(task: &Task, distances: usize) -> bool {
    let Job::Exhaust(exhaust) = &task.job else { return false };
    let is_canonical = task.knows_position && exhaust.topology() == Topology::Line;
    let nodes = exhaust.labels().len();
    let label_pairs = nodes * nodes.saturating_sub(1) / 2;
    // Labels do not vary on the canonical line, so slices could do no harm there.
    !is_canonical && task.units > (distances * label_pairs) as u64
}
