//! An execution of careful agents. Legs say when the plain agents touch, if ever, and so how long the referee
//! must watch: by Lemma 3.1 of Bourreau, Narayanan and Nolin, the careful ones have met by four times that.

use crate::algorithms::Careful;
use crate::walk::Recurrence;
use crate::{
    Algorithm, Case, Crossing, Error, Limit, Limits, Outcome, Result, Round, Topology, referee,
};

const ROUNDS: Round = Careful::ROUNDS;

/// The case and the limits of the plain agents.
pub(crate) fn plain(case: &Case, mut limits: Limits) -> (Case, Limits) {
    let mut rules = case.rules();
    rules.crossing = Crossing::Meet;
    let mut plain = case.clone();
    plain.set_rules(rules);
    plain.delay = Careful::plain_rounds(case.delay);
    limits.horizon = Careful::plain_rounds(limits.horizon);
    (plain, limits)
}

/// The careful agents' outcome, from that of the [`plain`] ones, whose walks recur as in `walks`.
pub(crate) fn outcome(
    algorithm: &dyn Algorithm,
    case: &Case,
    touch: Outcome,
    walks: Option<(Recurrence, Recurrence)>,
    repeats: [bool; 2],
    limits: Limits,
) -> Result<Outcome> {
    let careful = |rounds: Round| rounds.saturating_mul(ROUNDS);
    let unmet =
        |within, limit| (careful(within), Outcome::Unmet { within: careful(within), limit });
    let (mut rounds, mut otherwise) = match touch {
        Outcome::Met { time, .. } => unmet(time, Limit::Horizon),
        // The late agent can be a plain round further than at the plain delay.
        Outcome::Unmet { within, limit: Limit::Moves } => unmet((within - 1).max(0), Limit::Moves),
        Outcome::Unmet { within, limit } => unmet(within, limit),
        // Agents that part are no longer near after a few more periods.
        Outcome::Never { from, period } if walks.is_some_and(|walks| stay_or_part(case, walks)) => {
            let from = careful(from + 4 * period + 2);
            (from.saturating_add(careful(period)), Outcome::Never { from, period: careful(period) })
        }
        Outcome::Never { from, period } => {
            unmet(from + period + limits.moves as Round, Limit::Moves)
        }
    };
    if rounds > limits.horizon {
        rounds = limits.horizon;
        otherwise = Outcome::Unmet { within: rounds, limit: Limit::Horizon };
    }
    match referee::watch(algorithm, case, rounds, limits, repeats)? {
        Some(seen) => Ok(Outcome::Met { time: seen.time, position: seen.position }),
        None if touch.time().is_some_and(|time| careful(time) <= rounds) => {
            Err(Error::Disagreement(format!(
                "by legs and without CarefulWalk, {touch}, but the referee sees no careful meeting"
            )))
        }
        None => Ok(otherwise),
    }
}

/// Agents that drift together come to ever new labels, so their careful walks need not repeat.
fn stay_or_part(case: &Case, (early, late): (Recurrence, Recurrence)) -> bool {
    let speed = |walk: Recurrence, start, other: Recurrence| {
        i128::from(case.graph.forward(start).sign() * walk.drift) * i128::from(other.period)
    };
    let speeds = [speed(early, case.starts[0], late), speed(late, case.starts[1], early)];
    speeds == [0, 0] || speeds[0] != speeds[1] && case.graph.topology() == Topology::Line
}
