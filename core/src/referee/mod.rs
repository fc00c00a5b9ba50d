//! The referee: two tokens that move on the graph, in strides within which they cannot meet.
//!
//! It is small so that it can be trusted. It shares the algorithm and the agent's handle with the rest of
//! the crate, and nothing about legs, frames, sets of delays or meetings. It solves no equation: it sees
//! a meeting only by finding both tokens on one node, and `strides` is all that it argues.

pub(crate) mod careful;
mod strides;
mod token;

use crate::walk::Briefing;
use crate::{Algorithm, Case, Clock, Crossing, Limits, MAX_ROUNDS, Measure};
use crate::{Position, Result, Round, Sleeper};
use strides::safe_rounds;
use token::Token;

/// Follows `case` for at most `rounds` rounds, and returns the time and node of the first meeting.
/// Of agents that meet by crossing, the node is the early agent's.
pub fn first_meeting(
    algorithm: &dyn Algorithm,
    case: &Case,
    rounds: Round,
) -> Result<Option<(Round, Position)>> {
    // `rounds` bounds the work, so the moves need no limit of their own.
    let limits = Limits::new(MAX_ROUNDS, MAX_ROUNDS)?;
    let seen = watch(algorithm, case, rounds, limits, [false; 2])?;
    Ok(seen.map(|seen| (seen.time, seen.position)))
}

/// A meeting, as the referee sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sighting {
    pub(crate) time: Round,
    pub(crate) position: Position,
    /// In the measure of the case's rules.
    pub(crate) measured: Round,
}

/// [`first_meeting`] within limits. For an agent that `repeats`, the caller answers for `repeats_from`.
pub(crate) fn watch(
    algorithm: &dyn Algorithm,
    case: &Case,
    rounds: Round,
    mut limits: Limits,
    repeats: [bool; 2],
) -> Result<Option<Sighting>> {
    case.validate(algorithm)?;
    let rules = case.rules();
    let inner = careful::inner(algorithm, case);
    // The tokens of careful agents go by plain rounds.
    let pace = if inner.is_some() { 4 } else { 1 };
    limits.horizon = (rounds.clamp(1, MAX_ROUNDS) + pace - 1) / pace;
    let briefing = Briefing::new(case.distance()?, case.kappa, limits);
    let token = |agent: usize| {
        Token::new(
            inner.unwrap_or(algorithm),
            briefing,
            &case.graph,
            case.starts[agent],
            repeats[agent],
        )
    };
    if inner.is_some() {
        let uncounted = if rules.clock == Clock::Late { case.delay } else { 0 };
        let seen = careful::watch([0, 1].map(token), case, rounds, limits)?;
        return Ok(seen.map(|(time, position)| Sighting {
            time,
            position,
            measured: (time - uncounted).max(0),
        }));
    }
    let mut early = token(0);
    let mut late = token(1);
    let mut time = 0;
    match rules.sleeper {
        Sleeper::Present => late.sleep(case.delay),
        Sleeper::Absent if case.delay > rounds => return Ok(None),
        Sleeper::Absent => {
            early.advance(case.delay)?;
            time = case.delay;
        }
    }
    let mut uncounted = 0;
    let mut have_crossed = false;
    loop {
        if rules.clock == Clock::Late && time <= case.delay {
            uncounted = if rules.measure == Measure::Time { time } else { early.edges() };
        }
        if early.node() == late.node() || have_crossed && rules.crossing == Crossing::Meet {
            let count = match rules.measure {
                Measure::Time => time,
                Measure::Cost => early.edges() + late.edges(),
            };
            return Ok(Some(Sighting {
                time,
                position: early.node(),
                measured: count - uncounted,
            }));
        }
        if time >= rounds {
            return Ok(None);
        }
        limits.budget.check()?;
        let stop = if time < case.delay { case.delay.min(rounds) } else { rounds };
        let stride = safe_rounds(&mut early, &mut late, 0)?.clamp(1, stop - time);
        let before = [early.node(), late.node()];
        early.advance(stride)?;
        late.advance(stride)?;
        time += stride;
        have_crossed = stride == 1 && before == [late.node(), early.node()];
    }
}
