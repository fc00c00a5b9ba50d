//! A search of `careful:ALGORITHM` at the cost of a search of `ALGORITHM`.
//!
//! CarefulWalk makes each round of the *plain* algorithm in four rounds, in such a way that agents who would swap
//! the ends of an edge meet on one of them. For that it reads a label at every step, which no engine handles well.
//! But Lemma 3.1 of Bourreau, Narayanan and Nolin reduces it to the plain algorithm:
//!
//! > If the plain agents meet or cross by round t at the delay `ceil(d / 4)`, the careful ones meet by round 4 t at
//! > the delay d.
//!
//! Suppose that the plain agents, with crossings counted as meetings, take at most 100 rounds, and do so at the
//! delay 3. Then 400 is an upper bound for the careful ones. The plain witness is run carefully at the delays 9 to
//! 12, and the slowest of those runs is the careful witness. It may take less than 400, since careful agents can
//! meet before plain ones touch. So the answer may be a bracket even if the plain one is exact.

use crate::error::{Error, Result};
use crate::row::Row;
use crate::space::Space;
use crate::upper_bound::{Open, UpperBound};
use itertools::Itertools;
use linemeet_core::algorithms::Careful;
use linemeet_core::{
    Algorithm, Assumption, Case, Clock, Crossing, Graph, Knows, MAX_ROUNDS, Measure, Outcome,
    Replay, Round, Sleeper, Verdict, replay,
};

/// The algorithm inside a careful one, and the space in which to search it. `None` for another algorithm, and where
/// the lemma says nothing.
pub(crate) fn plain<'a>(
    algorithm: &'a dyn Algorithm,
    space: &Space,
) -> Option<(&'a dyn Algorithm, Space)> {
    let inner = algorithm.careful_inner()?;
    let mut rules = space.rules();
    // The lemma is about time, with a sleeper that can be met. And careful agents read more labels than plain ones.
    let lemma_applies = rules.sleeper == Sleeper::Present
        && rules.measure == Measure::Time
        && space.all_labels.is_none();
    // An invalid space is left to the next engine, whose refusal then speaks of the user's own numbers.
    if !lemma_applies || space.validate().is_err() {
        return None;
    }

    rules.crossing = Crossing::Meet;
    // The late clock can start between two plain rounds, so a plain bound on it would not carry over.
    rules.clock = Clock::Early;
    let mut plain = space.clone();
    plain.set_rules(rules);
    // The largest delay stands for "no limit", and must go on doing so.
    let plain_delay =
        |delay| if delay == MAX_ROUNDS { delay } else { Careful::plain_rounds(delay) };
    plain.delays = plain_delay(rules.delays.first())..=plain_delay(rules.delays.last());
    plain.limits.horizon = (space.limits.horizon / Careful::ROUNDS).max(1);
    Some((inner, plain))
}

/// What the upper bound for the [`plain`] space says about `space`.
pub(crate) fn upper_bound(plain: UpperBound, space: &Space) -> UpperBound {
    let Ok(plain_upper) = plain.upper else { return plain };
    // The plain bound counts from the early wake-up. The late clock starts at least the least delay after that.
    let uncounted = if space.rules().clock == Clock::Late { *space.delays.start() } else { 0 };
    let upper = (Careful::ROUNDS * plain_upper - uncounted).max(0);
    UpperBound { upper: Ok(upper), ..plain }.assuming(Assumption::CarefulWalk)
}

/// A careful case, and its replay.
#[derive(Clone)]
struct Replayed {
    case: Case,
    run: Replay,
}

impl Replayed {
    /// What the rules measure. No meeting counts as more than any.
    fn measure(&self) -> Round {
        self.run.measured.unwrap_or(Round::MAX)
    }

    /// From mild to bad. A proof that the agents never meet is worst.
    fn badness(&self) -> (bool, Round) {
        (matches!(self.run.outcome, Outcome::Never { .. }), self.measure())
    }
}

/// The row for `space`, from that for the [`plain`] one.
pub(crate) fn row(algorithm: &dyn Algorithm, plain: Row, space: &Space) -> Result<Row> {
    let plain_bound = match plain.upper {
        Some(upper) => {
            UpperBound::at(upper, plain.verdict == Verdict::Holds).assuming(plain.assumes)
        }
        None => UpperBound::open(plain.open.unwrap_or(Open::Sampled)),
    };
    let bound = upper_bound(plain_bound, space);
    let upper = bound.upper.ok();

    let replays = replay_carefully(algorithm, &plain, upper, space)?;
    // `max_by_key` takes the last of equal ones, and the first is wanted.
    let slowest = replays.iter().rev().max_by_key(|replayed| replayed.badness());
    let slowest = slowest.cloned().ok_or(Error::Interrupted)?;
    if upper.is_some_and(|upper| slowest.measure() > upper) {
        let message = format!(
            "the plain agents always touch in time, yet careful ones do not: {}",
            slowest.run.outcome
        );
        return Err(linemeet_core::Error::Disagreement(message).into());
    }

    let violation = replays.into_iter().find(|replayed| replayed.run.verdict == Verdict::Violated);
    let verdict = match violation {
        Some(_) => Verdict::Violated,
        None if bound.within_bounds => Verdict::Holds,
        None => Verdict::Unknown,
    };
    let Replayed { case: witness, run } = slowest;
    // A row names a violation apart only if its witness is none.
    let other_violation = violation.filter(|_| run.verdict != Verdict::Violated);
    Ok(Row {
        worst: run.measured,
        upper,
        exact: upper.is_some() && run.measured == upper,
        bound: run.bound,
        verdict,
        outcome: run.outcome,
        witness,
        violation: other_violation.map(|replayed| replayed.case),
        assumes: bound.assumes | run.assumes,
        claimed_under: run.claimed_under,
        ..plain
    })
}

/// Replays the careful versions of the plain row's cases, until one reaches `upper`.
fn replay_carefully(
    algorithm: &dyn Algorithm,
    plain: &Row,
    upper: Option<Round>,
    space: &Space,
) -> Result<Vec<Replayed>> {
    let plain_cases = plain.violation.iter().chain([&plain.witness]);
    let mut replays = Vec::new();
    for mut case in plain_cases.flat_map(|case| careful_versions(algorithm, case, space)) {
        // After a stop, one case must do.
        if !replays.is_empty() && space.limits.budget.is_wrapping_up() {
            break;
        }
        let run = replay(algorithm, &case, space.limits)?;
        case.record(run.outcome);
        replays.push(Replayed { case, run });
        if upper.is_some() && run.measured == upper {
            break;
        }
    }
    Ok(replays)
}

/// The careful cases that are worth a try for one plain case, the likeliest to be slow first.
fn careful_versions(algorithm: &dyn Algorithm, plain: &Case, space: &Space) -> Vec<Case> {
    // The four delays that round up to the plain one, and the least delay of the space.
    let (first, last) = space.delays.clone().into_inner();
    let longest = plain.delay.saturating_mul(Careful::ROUNDS);
    let rounding_up = (longest - Careful::ROUNDS + 1..=longest).rev();
    let delays = rounding_up.chain([first]).map(|delay| delay.clamp(first, last));
    let delays = delays.unique().collect_vec();

    // Careful agents that walk side by side meet on a node whose label is above both neighbours'. The default
    // labels have no such node, so a line with only the starts' labels may be slower than the plain witness.
    let mut graphs = vec![plain.graph.clone()];
    if algorithm.knows() != Knows::Position {
        let bare = with_only_start_labels(plain);
        if bare != plain.graph {
            graphs.push(bare);
        }
    }

    let mut cases = Vec::new();
    for graph in graphs {
        for &delay in &delays {
            let mut case = space.case(algorithm, graph.clone(), plain.starts);
            case.delay = delay;
            cases.push(case);
        }
    }
    cases
}

fn with_only_start_labels(case: &Case) -> Graph {
    let mut bare = case.graph.clone();
    // A start may have a default label, which would change as the placed ones go.
    for start in case.starts {
        _ = bare.place(start, case.graph.label(start));
    }
    for &node in case.graph.placed().keys().filter(|node| !case.starts.contains(node)) {
        _ = bare.unplace(node);
    }
    bare
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::Distance;
    use linemeet_core::algorithms::Canonical;

    #[test]
    fn a_plain_result_stands_for_four_times_the_rounds() {
        let (careful, space) = (Careful::new(&Canonical).unwrap(), Space::new(Distance::ONE));
        assert_eq!(upper_bound(UpperBound::at(100, true), &space).upper, Ok(400));

        let mut plain = Case::new("canonical", Graph::default(), [0, 1]);
        plain.delay = 3;
        let cases = careful_versions(&careful, &plain, &space);
        assert_eq!(cases.iter().map(|case| case.delay).collect_vec(), [12, 11, 10, 9, 0]);
    }
}
