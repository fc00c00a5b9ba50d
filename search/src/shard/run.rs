//! Doing the work that a shard has left, for each kind of job.
//!
//! A unit of `exhaust` is a part of the instances, and its result is added to the tally of its distance. A unit of
//! `search` is one distance, and its result is a finished row.

use super::drive::drive;
use super::job::Job;
use super::state::State;
use crate::context::Context;
use crate::error::Error;
use crate::exhaust::{Exhaust, Units};
use crate::search::search_until_stopped;
use crate::space::Space;
use crate::upper_bound::Open;
use linemeet_core::{Algorithm, Distance};
use std::sync::mpsc;

/// Works until the shard is finished or the context stops it, and then sets [`State::finished`].
pub(super) fn run<E: From<Error> + Send>(
    state: &mut State,
    algorithm: &dyn Algorithm,
    context: Context<'_>,
    save: &mut (impl FnMut(&State) -> Result<(), E> + Send),
) -> Result<(), E> {
    let are_witnesses_final = match state.task.job.clone() {
        Job::Exhaust(exhaust) => run_exhaust(state, algorithm, &exhaust, context, save)?,
        Job::Search { distances, space } => {
            run_search(state, algorithm, &distances, &space, context, save)?;
            // Each stored row has been shrunk and replayed in full.
            true
        }
    };
    state.finished = are_witnesses_final && state.units_left() == 0;
    Ok(())
}

/// Returns whether the witnesses were shrunk in full. If not, a later run must do that again.
fn run_exhaust<E: From<Error> + Send>(
    state: &mut State,
    algorithm: &dyn Algorithm,
    exhaust: &Exhaust,
    context: Context<'_>,
    save: &mut (impl FnMut(&State) -> Result<(), E> + Send),
) -> Result<bool, E> {
    let units = Units::resumed(algorithm, exhaust, state.task.units)?;
    context.planned(state.units_left());
    let run_unit = |unit| units.run(unit, context);
    units.logged(context, || drive(state, context, run_unit, State::add_tally, save))?;
    // This is done after a stop too, so that the slowest cases so far can be shown.
    match units.confirm(&mut state.tallies, context) {
        Ok(()) | Err(Error::Interrupted) => Ok(!exhaust.limits.budget.is_wrapping_up()),
        Err(error) => Err(error.into()),
    }
}

fn run_search<E: From<Error> + Send>(
    state: &mut State,
    algorithm: &dyn Algorithm,
    distances: &[Distance],
    space: &Space,
    context: Context<'_>,
    save: &mut (impl FnMut(&State) -> Result<(), E> + Send),
) -> Result<(), E> {
    // Progress is counted in distances. But a single search would then show none, so it counts its own.
    let (job_context, search_context) = if state.units_left() == 1 {
        (context.without_progress(), context)
    } else {
        (context, context.without_progress())
    };
    job_context.planned(state.units_left());

    let (stopped_rows, received_rows) = mpsc::channel();
    let search_one = |unit: u64| {
        let space = Space { distance: distances[unit as usize], ..space.clone() };
        let row = search_until_stopped(algorithm, &space, search_context)?;
        if row.open != Some(Open::Interrupted) {
            return Ok(row);
        }
        // The row is worth showing, but its unit is not done. So it must not go the way of a result.
        _ = stopped_rows.send(row);
        Err(Error::Interrupted)
    };
    drive(state, job_context, search_one, State::add_row, save)?;
    state.stopped_rows = received_rows.try_iter().collect();
    Ok(())
}
