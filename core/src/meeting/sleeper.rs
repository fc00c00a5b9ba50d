//! A late agent that is absent until it wakes: it is met asleep only in the round in which it appears.
//!
//! If the early agent is on the other's start in the rounds 2 and 6, then the delays 2 and 6 meet at once. The delays
//! 3, 4 and 5 do not, though they would under the paper's rules.

use super::delays::{Delays, Meetings};
use super::frame::Frame;
use super::touch::{Touch, touch_on_waking};
use crate::walk::{Leg, Segment, Span};
use crate::{Limits, Round};

/// Removes and reports the delays at which `early` is on the late agent's start.
pub(super) fn meet_on_waking(
    early: &Segment,
    frame: Frame,
    limits: &Limits,
    alive: &mut Delays,
    report: &mut dyn FnMut(Meetings),
) {
    let late_start = Span { low: frame.gap(), high: frame.gap() };
    let Some((least, largest)) = alive.hull() else { return };
    let too_early = early.pieces().partition_point(|piece| piece.end < least);
    for piece in early.pieces()[too_early..].iter().take_while(|piece| piece.start < largest) {
        if !frame.overlap(piece.span, late_start) {
            continue;
        }
        // A loop may have very many laps, so only those are visited in which the late agent can wake.
        let mut done_until = piece.start;
        while let Some(delay) = alive.first_from(done_until + 1).filter(|&delay| delay <= piece.end)
            && alive.is_within(limits)
        {
            let shift = (delay - piece.start - 1) / piece.period * piece.period;
            for leg in early.body(piece).iter().filter(|leg| frame.overlap(leg.span(), late_start))
            {
                let leg = Leg { start: leg.start + shift, ..*leg };
                // On a cycle, one leg may pass the start many times.
                let mut from = leg.start + 1;
                while let Some(delay) = alive.first_from(from)
                    && let Some(visit) = next_visit(&leg, frame, delay)
                    && alive.is_within(limits)
                {
                    alive.remove_touched(visit, report);
                    from = visit.last + 1;
                }
            }
            done_until = piece.start + shift + piece.period;
        }
    }
}

/// The first visit to the late agent's start that is not over before round `time`. The leg's span has that start.
fn next_visit(leg: &Leg, frame: Frame, time: Round) -> Option<Touch> {
    if time > leg.end() {
        return None;
    }
    let start = match frame.cycle {
        None => frame.gap(),
        Some(nodes) => {
            // Of the start's many offsets, this is the next that the leg comes to.
            let here = leg.from + leg.velocity * (time - leg.start);
            let steps_ahead = ((frame.gap() - here) * leg.velocity).rem_euclid(nodes);
            here + leg.velocity * steps_ahead
        }
    };
    touch_on_waking(leg, start).filter(|visit| visit.last >= time)
}
