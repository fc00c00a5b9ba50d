//! A late agent that is absent until it wakes: it is met asleep only in the round in which it appears.

use super::delays::{Delays, Meetings};
use super::frame::Frame;
use crate::walk::{Leg, Segment, Span};
use crate::{Limits, Round};

/// Removes and reports the delays at which `early` is on the late agent's start.
pub(super) fn appear(
    early: &Segment,
    frame: Frame,
    limits: &Limits,
    alive: &mut Delays,
    report: &mut dyn FnMut(Meetings),
) {
    let home = Span { low: frame.gap(), high: frame.gap() };
    let Some((least, largest)) = alive.hull() else { return };
    let pieces = &early.pieces()[early.pieces().partition_point(|piece| piece.end < least)..];
    for piece in pieces.iter().take_while(|piece| piece.start < largest) {
        let mut done = piece.start;
        while frame.touch(piece.span, home)
            && let Some(delay) = alive.first_from(done + 1).filter(|&delay| delay <= piece.end)
            && alive.is_within(limits)
        {
            let later = (delay - piece.start - 1) / piece.period * piece.period;
            for leg in early.body(piece).iter().filter(|leg| frame.touch(leg.span(), home)) {
                let leg = Leg { start: leg.start + later, ..*leg };
                let mut from = leg.start + 1;
                while let Some(delay) = alive.first_from(from)
                    && let Some((first, last)) = next_visit(&leg, frame, delay)
                    && alive.is_within(limits)
                {
                    for parity in 0..2 {
                        alive.cut(parity, first, last, |first, last| {
                            report(Meetings { first, last, time: first, slope: 2 })
                        });
                    }
                    from = last + 1;
                }
            }
            done = piece.start + later + piece.period;
        }
    }
}

/// The first rounds from `time` on that a leg, whose span has the late agent's start, ends there.
fn next_visit(leg: &Leg, frame: Frame, time: Round) -> Option<(Round, Round)> {
    if leg.velocity == 0 {
        return (time <= leg.end()).then_some((time, leg.end()));
    }
    let passes = leg.start + (frame.gap() - leg.from) * leg.velocity;
    let passes = frame.cycle.map_or(passes, |nodes| time + (passes - time).rem_euclid(nodes));
    (time..=leg.end()).contains(&passes).then_some((passes, passes))
}
