//! The referee for careful agents. Its tokens follow the plain walks, and only a round that begins with them
//! near each other is opened into four.

use super::strides::safe_rounds;
use super::token::Token;
use crate::{Algorithm, Case, Crossing, Graph, Limits, Measure, Position, Result, Round, Sleeper};

/// Each agent keeps to the edge of its plain step, and the late one lags by less than a plain round. So in a
/// round that begins with the tokens more than this apart, the agents cannot meet.
const NEAR: i64 = 2;
/// What the agents do in one plain round depends on no more than so many rounds and nodes before it.
const PAST: i64 = 3;

/// The algorithm inside a careful one, unless the rules make every step count.
pub(crate) fn inner<'a>(algorithm: &'a dyn Algorithm, case: &Case) -> Option<&'a dyn Algorithm> {
    let rules = case.rules();
    algorithm
        .careful_inner()
        .filter(|_| rules.measure == Measure::Time && rules.sleeper == Sleeper::Present)
}

/// The time and the early agent's node of the first meeting within `rounds` careful rounds.
pub(super) fn watch(
    [mut early, mut late]: [Token<'_>; 2],
    case: &Case,
    rounds: Round,
    limits: Limits,
) -> Result<Option<(Round, Position)>> {
    let lag = (case.delay % 4) as usize;
    late.sleep(case.delay / 4);
    let mut time = 0;
    // Where each was in the last four rounds of its own clock.
    let mut last = case.starts.map(|start| [start; 4]);
    while time < rounds {
        limits.budget.check()?;
        let safe = safe_rounds(&mut early, &mut late, NEAR)?.max(side_by_side(
            &mut early,
            &mut late,
            &case.graph,
        )?);
        let safe = safe.min((rounds - time) / 4);
        let skipped = (safe - 1).max(0);
        early.advance(skipped)?;
        late.advance(skipped)?;
        time += 4 * skipped;
        let next = [open(&mut early, &case.graph)?, open(&mut late, &case.graph)?];
        let [early_nodes, late_nodes] = [0, 1].map(|agent| [last[agent], next[agent]]);
        let nodes = |round: usize| {
            [early_nodes.as_flattened()[3 + round], late_nodes.as_flattened()[3 + round - lag]]
        };
        for round in (1..=4).filter(|&round| safe <= 0 && time + round as Round <= rounds) {
            let [a, b] = nodes(round);
            if a == b || case.rules().crossing == Crossing::Meet && nodes(round - 1) == [b, a] {
                return Ok(Some((time + round as Round, a)));
            }
        }
        last = next;
        time += 4;
    }
    Ok(None)
}

/// Tokens that have gone side by side, where the labels only rise or only fall, do the same in each further round
/// there. This is the number of those rounds.
fn side_by_side(a: &mut Token<'_>, b: &mut Token<'_>, graph: &Graph) -> Result<Round> {
    let [ours, theirs] = [a.step()?, b.step()?];
    let done = a.motions()[0].done.min(b.motions()[0].done);
    if ours.velocity == 0 || ours.velocity != theirs.velocity || done < PAST {
        return Ok(0);
    }
    let rear = if ours.velocity > 0 { a.node().min(b.node()) } else { a.node().max(b.node()) };
    let plain = graph.plain_nodes(rear - PAST * ours.velocity, ours.velocity);
    Ok((plain - PAST - (a.node() - b.node()).abs() - 1).min(ours.rounds).min(theirs.rounds))
}

/// Moves a token by one plain round, and returns its nodes after each of the four careful ones.
fn open(token: &mut Token<'_>, graph: &Graph) -> Result<[Position; 4]> {
    let from = token.node();
    token.advance(1)?;
    let to = token.node();
    let higher = if from != to && graph.label(from) > graph.label(to) { from } else { to };
    Ok([from, to, higher, to])
}
