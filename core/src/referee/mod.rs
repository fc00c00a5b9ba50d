//! The referee: two tokens that move on the graph, in strides within which they cannot meet.
//!
//! It is small so that it can be trusted. It shares the algorithm and the agent's handle with the rest of
//! the crate, and nothing about legs, frames, sets of delays or meetings. It solves no equation: it sees
//! a meeting only by finding both tokens on one node, and [`safe_rounds`] is all that it argues.

mod token;

use crate::walk::Briefing;
use crate::{Algorithm, Case, Clock, Crossing, Limits, MAX_ROUNDS, Measure};
use crate::{Position, Result, Round, Sleeper};
use num_integer::Integer;
use token::{Motion, Token};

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
    limits.horizon = rounds.clamp(1, MAX_ROUNDS);
    let briefing = Briefing::new(case.distance()?, case.kappa, limits);
    let token = |agent: usize| {
        Token::new(algorithm, briefing, &case.graph, case.starts[agent], repeats[agent])
    };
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
        let stride = safe_rounds(&mut early, &mut late)?.clamp(1, stop - time);
        let before = [early.node(), late.node()];
        early.advance(stride)?;
        late.advance(stride)?;
        time += stride;
        have_crossed = stride == 1 && before == [late.node(), early.node()];
    }
}

/// A number of rounds in which two tokens that have not met can neither meet nor cross.
fn safe_rounds(a: &mut Token<'_>, b: &mut Token<'_>) -> Result<Round> {
    let ring = a.ring();
    let ahead = (b.node() - a.node()).rem_euclid(ring);
    let behind = ring - ahead;
    let (a_step, b_step) = (a.step()?, b.step()?);

    // Whatever they do, the gap shrinks by at most two in a round.
    let mut safe = (ahead.min(behind) - 1) / 2;

    // While both keep their velocities, it shrinks at a known rate.
    let closing = a_step.velocity - b_step.velocity;
    let room = if closing > 0 { ahead } else { behind };
    let until_close = (room - 1).checked_div(closing.abs()).unwrap_or(Round::MAX);
    safe = safe.max(until_close.min(a_step.rounds).min(b_step.rounds));

    // Two motions that stay on different nodes, or have shown all that they do together, are safe to
    // the end of the shorter.
    for ours in a.motions() {
        for theirs in b.motions() {
            let left = ours.left.min(theirs.left);
            if left > safe && (are_apart(ours, theirs, ring) || have_repeated(ours, theirs)) {
                safe = left;
            }
        }
    }
    Ok(safe)
}

fn are_apart(a: Motion, b: Motion, ring: i64) -> bool {
    let begins_outside = |a: Motion, b: Motion| (a.low - b.low).rem_euclid(ring) > b.high - b.low;
    begins_outside(a, b) && begins_outside(b, a)
}

fn have_repeated(a: Motion, b: Motion) -> bool {
    let done = a.done.min(b.done);
    a.period.max(b.period) <= done && i128::from(a.period).lcm(&b.period.into()) <= done.into()
}
