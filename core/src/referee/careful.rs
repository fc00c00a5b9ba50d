//! The referee for careful agents. Its tokens follow the plain walks, and only a round that begins with them
//! near each other is opened into four.

use super::strides::safe_rounds;
use super::token::Token;
use crate::{Algorithm, Case, Crossing, Graph, Limits, Measure, Position, Result, Round, Sleeper};

/// Each agent keeps to the edge of its plain step, and the late one lags by less than a plain round. So in a
/// round that begins with the tokens more than this apart, the agents cannot meet.
const NEAR: i64 = 2;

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
        let safe = safe_rounds(&mut early, &mut late, NEAR)?.min((rounds - time) / 4);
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

/// Moves a token by one plain round, and returns its nodes after each of the four careful ones.
fn open(token: &mut Token<'_>, graph: &Graph) -> Result<[Position; 4]> {
    let from = token.node();
    token.advance(1)?;
    let to = token.node();
    let higher = if from != to && graph.label(from) > graph.label(to) { from } else { to };
    Ok([from, to, higher, to])
}
