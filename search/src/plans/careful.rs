//! `careful:ALGORITHM` at the cost of `ALGORITHM`: an adversary works on the plain agents, and Lemma 3.1 of
//! Bourreau, Narayanan and Nolin carries its bound over. Careful agents can meet before the plain ones touch,
//! so its witness is only where the search for one begins.

use crate::error::{Error, Result};
use crate::row::Row;
use crate::space::Space;
use crate::upper_bound::{Open, UpperBound};
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::Careful;
use linemeet_core::{
    Algorithm, Assumption, Case, Clock, Crossing, Knows, MAX_ROUNDS, Measure, Outcome, Replay,
    Round, Sleeper, Verdict, replay,
};

const ROUNDS: Round = Careful::ROUNDS;

/// The algorithm inside a careful one, and the space in which its agents touch; `None` for another algorithm,
/// or where the lemma says nothing.
pub(crate) fn plain<'a>(
    algorithm: &'a dyn Algorithm,
    space: &Space,
) -> Option<(&'a dyn Algorithm, Space)> {
    let inner = algorithm.careful_inner()?;
    let mut rules = space.rules();
    if rules.sleeper == Sleeper::Absent
        || rules.measure == Measure::Cost
        || space.all_labels.is_some()
    {
        return None;
    }
    space.validate().ok()?;
    rules.crossing = Crossing::Meet;
    // The late clock can start between two plain rounds, so a plain bound on it would not carry over.
    rules.clock = Clock::Early;
    let mut plain = space.clone();
    plain.set_rules(rules);
    let shortened = |delay| if delay == MAX_ROUNDS { delay } else { Careful::plain_rounds(delay) };
    plain.delays = shortened(rules.delays.first())..=shortened(rules.delays.last());
    plain.limits.horizon = (space.limits.horizon / ROUNDS).max(1);
    Some((inner, plain))
}

/// What the ceiling of the [`plain`] space says about `space`.
pub(crate) fn ceiling(plain: UpperBound, space: &Space) -> UpperBound {
    let Ok(upper) = plain.upper else { return plain };
    let uncounted = if space.rules().clock == Clock::Late { *space.delays.start() } else { 0 };
    UpperBound { upper: Ok((ROUNDS * upper - uncounted).max(0)), ..plain }
        .assuming(Assumption::CarefulWalk)
}

/// The row for `space`, from that for the [`plain`] one.
pub(crate) fn row(algorithm: &dyn Algorithm, plain: Row, space: &Space) -> Result<Row> {
    let mut known = match plain.upper {
        Some(upper) => {
            UpperBound::at(upper, plain.verdict == Verdict::Holds).assuming(plain.assumes)
        }
        None => UpperBound::open(plain.open.unwrap_or(Open::Sampled)),
    };
    known = ceiling(known, space);
    let mut runs = Vec::new();
    for mut case in plain
        .violation
        .iter()
        .chain([&plain.witness])
        .flat_map(|case| variants(algorithm, case, space))
    {
        // After a stop, one case must do.
        if space.limits.budget.is_wrapping_up() && !runs.is_empty() {
            break;
        }
        let run = replay(algorithm, &case, space.limits)?;
        case.record(run.outcome);
        runs.push((run, case));
        if run.measured.is_some() && run.measured == known.upper.ok() {
            break;
        }
    }
    let badness = |run: &Replay| {
        (matches!(run.outcome, Outcome::Never { .. }), run.measured.unwrap_or(Round::MAX))
    };
    let (run, witness) =
        runs.iter().rev().max_by_key(|(run, _)| badness(run)).cloned().ok_or(Error::Interrupted)?;
    let upper = known.upper.ok();
    if upper.is_some_and(|upper| badness(&run).1 > upper) {
        let message = format!(
            "the plain agents always touch in time, yet careful ones do not: {}",
            run.outcome
        );
        return Err(linemeet_core::Error::Disagreement(message).into());
    }
    let violation = runs.into_iter().find(|(run, _)| run.verdict == Verdict::Violated);
    Ok(Row {
        worst: run.measured,
        upper,
        exact: upper.is_some() && run.measured == upper,
        bound: run.bound,
        verdict: match violation {
            Some(_) => Verdict::Violated,
            None if known.within_bounds => Verdict::Holds,
            None => Verdict::Unknown,
        },
        outcome: run.outcome,
        witness,
        violation: violation.filter(|_| run.verdict != Verdict::Violated).map(|(_, case)| case),
        assumes: known.assumes | run.assumes,
        claimed_under: run.claimed_under,
        ..plain
    })
}

/// A plain case at the delays that it stands for, and at the least. Agents side by side meet on a node whose
/// label is above both neighbours', so also on a line that has no labels but the starts'.
fn variants(algorithm: &dyn Algorithm, plain: &Case, space: &Space) -> Vec<Case> {
    let (first, last) = space.delays.clone().into_inner();
    let longest = plain.delay.saturating_mul(ROUNDS);
    let delays =
        (longest - ROUNDS + 1..=longest).rev().chain([first]).map(|delay| delay.clamp(first, last));
    let mut bare = plain.graph.clone();
    if algorithm.knows() != Knows::Position {
        plain.starts.into_iter().for_each(|start| _ = bare.place(start, plain.graph.label(start)));
        let others = plain.graph.placed().keys().filter(|node| !plain.starts.contains(node));
        others.for_each(|&node| _ = bare.unplace(node));
    }
    let graphs = [plain.graph.clone(), bare].into_iter().dedup();
    let case = |(graph, delay)| {
        let mut case = space.case(algorithm, graph, plain.starts);
        case.delay = delay;
        case
    };
    iproduct!(graphs, delays.unique().collect_vec()).map(case).collect()
}
