//! How far the referee may skip ahead.

use super::token::{Motion, Token};
use crate::{Result, Round};
use num_integer::Integer;

/// A number of rounds in which two tokens that have not met can neither meet nor cross. With a `margin`,
/// they also stay more than that apart, or repeat what they have done for that many rounds more than a period.
pub(super) fn safe_rounds(a: &mut Token<'_>, b: &mut Token<'_>, margin: i64) -> Result<Round> {
    let ring = a.ring();
    let ahead = (b.node() - a.node()).rem_euclid(ring);
    let (ahead, behind) = (ahead - margin, ring - ahead - margin);
    let (a_step, b_step) = (a.step()?, b.step()?);

    // Whatever they do, the gap shrinks by at most two in a round.
    let mut safe = (ahead.min(behind) - 1) / 2;

    // While both keep their velocities, it shrinks at a known rate.
    let closing = a_step.velocity - b_step.velocity;
    let room = if closing > 0 { ahead } else { behind };
    let until_close = (room - 1).checked_div(closing.abs()).unwrap_or(Round::MAX);
    if ahead.min(behind) > 0 {
        safe = safe.max(until_close.min(a_step.rounds).min(b_step.rounds));
    }

    // Two motions that stay on different nodes, or have shown all that they do together, are safe to
    // the end of the shorter.
    for ours in a.motions() {
        for theirs in b.motions() {
            let ours = Motion {
                low: ours.low - margin,
                high: ours.high + margin,
                done: ours.done.min(theirs.done) - margin,
                ..ours
            };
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
