//! The worst case on the infinite line, by the first engine that can give it.
//!
//! | the algorithm | engine |
//! |---|---|
//! | is CarefulWalk around another, or follows the plans of a ruling set | `plans` |
//! | asks only questions with few answers | `exact` |
//! | is a script that reads labels or ports | `symbolic` |
//! | reads only its own label, and there are few | `exact`, for each pair of them |
//!
//! Where a gap remains, `attack` tries to raise the lower end.

use crate::attack::{Attack, hunt};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::exact;
use crate::incumbent::Incumbent;
use crate::monitor::Monitor;
use crate::plans;
use crate::row::Row;
use crate::space::Space;
use crate::symbolic;
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{Algorithm, Case, Threshold};

/// For an algorithm that reads its own label, start labels up to this can be enumerated.
pub const MAX_ENUMERATED_LABEL: u64 = 512;
/// Up to this, that is done even for a script, as it needs no formula.
const FEW_LABELS: u64 = 8;
/// The tries of local search that follow where exact search leaves a gap.
const TRIES_FOR_GAP: u64 = 4000;

/// The worst case of `algorithm` in `space`: exact where `worst` meets `upper`, else a bracket or a sample.
/// The result does not depend on the number of threads.
pub fn search(algorithm: &dyn Algorithm, space: &Space, monitor: &dyn Monitor) -> Result<Row> {
    let context = Context::of(space.limits, monitor);
    let row = search_until_stopped(algorithm, space, context)?;
    if row.open == Some(Open::Interrupted) { Err(Error::Interrupted) } else { Ok(row) }
}

/// The same, but a search that is stopped when it has a case and no upper bound gives that case, with
/// [`Open::Interrupted`].
pub(crate) fn search_until_stopped(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<Row> {
    if let Some((inner, plain)) = plans::careful::plain(algorithm, space) {
        return plans::careful::row(algorithm, search(inner, &plain, &context)?, space);
    }
    let searched = &space.for_searching();
    let mut best = Incumbent::default();
    let (mut ceiling, mut detail) = match plans::search(algorithm, searched, context)? {
        Some((ceiling, cases)) => {
            cases.into_iter().try_for_each(|case| best.offer(algorithm, case, searched))?;
            (ceiling, None)
        }
        None => by_questions(algorithm, searched, &mut best, context)?,
    };
    let was_stopped = ceiling.upper == Err(Open::Interrupted);
    if !best.is_final(ceiling) && ceiling.method != Method::Plans && !was_stopped {
        let mut attack = Attack::new(space.clone());
        attack.tries = space.limits.thresholds.pick(Threshold::Budgets, TRIES_FOR_GAP, 20);
        best = best.merge(hunt(algorithm, &attack, context.quiet())?);
        if ceiling.upper.is_err() && ceiling.method == Method::Answers {
            ceiling.method = Method::Sampling;
        }
        if context.should_stop() {
            ceiling = UpperBound::open(Open::Interrupted);
            detail = None;
        }
    }
    let row = Row { detail, ..best.confirm(algorithm, ceiling, space)? };
    // Shrinking may have been cut short, and no finished row may depend on when a run was stopped.
    if row.open != Some(Open::Interrupted) {
        searched.limits.budget.check()?;
    }
    Ok(row)
}

/// What is known about all cases, and if that is nothing, more about why.
fn by_questions(
    algorithm: &dyn Algorithm,
    space: &Space,
    best: &mut Incumbent,
    context: Context<'_>,
) -> Result<(UpperBound, Option<String>)> {
    let few = space.limits.thresholds.pick(Threshold::Budgets, FEW_LABELS, 0);
    let labels = if algorithm.source().is_some() { few } else { MAX_ENUMERATED_LABEL };
    let ceiling = exact::search(algorithm, space, labels, best, context)?;
    if !matches!(ceiling.upper, Err(Open::ReadsLabels | Open::TooManyBranches)) {
        return Ok((ceiling.by(Method::Answers), None));
    }
    let Some((symbolic, detail)) = symbolic::search(algorithm, space, best, context)? else {
        return Ok((ceiling, None));
    };
    if matches!(symbolic.upper, Err(Open::NotModelled | Open::TooLarge))
        && ceiling.upper == Err(Open::ReadsLabels)
    {
        let listed = exact::search(algorithm, space, MAX_ENUMERATED_LABEL, best, context)?;
        if listed.upper.is_ok() {
            return Ok((listed, None));
        }
    }
    Ok((symbolic, detail))
}

/// The slowest real case that enumerating the answers finds, neither shrunk nor replayed. Nothing is
/// sampled, so there is none for an algorithm that reads raw labels.
#[doc(hidden)]
pub fn slowest(
    algorithm: &dyn Algorithm,
    space: &Space,
    monitor: &dyn Monitor,
) -> Result<Option<Case>> {
    let context = Context::of(space.limits, monitor);
    let mut best = Incumbent::default();
    exact::search(algorithm, &space.for_searching(), MAX_ENUMERATED_LABEL, &mut best, context)?;
    Ok(best.into_slowest())
}

/// The abstract half of [`search`] alone, without symbolic search: what is known about all cases, with no
/// witness.
pub fn ceiling(
    algorithm: &dyn Algorithm,
    space: &Space,
    monitor: &dyn Monitor,
) -> Result<UpperBound> {
    let context = Context::of(space.limits, monitor);
    if let Some((inner, plain)) = plans::careful::plain(algorithm, space) {
        return Ok(plans::careful::ceiling(ceiling(inner, &plain, &context)?, space));
    }
    let space = &space.for_searching();
    match plans::ceiling(algorithm, space, context)? {
        Some(ceiling) => Ok(ceiling),
        None => exact::ceiling(algorithm, space, MAX_ENUMERATED_LABEL, context),
    }
}
