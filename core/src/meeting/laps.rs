//! Two pieces of which at least one is a loop, without writing the loops out.
//!
//! A *lap* is one repetition of a loop. Say the early agent makes 1000 laps of 4 rounds, and the late one 1000 laps of
//! 6 rounds. After 12 rounds, which are 3 laps and 2 laps, both are where they were. So a meeting in the early agent's
//! lap 5 and the late agent's lap 4 would have had a twin in the laps 2 and 2, and is not the first. Only pairs in which
//! one agent is still within that first *joint period* need a look: about 5000 of the million.

use super::contact::{Contact, Wanted};
use super::delays::Meetings;
use crate::walk::{Leg, Piece, Span};
use crate::{Clock, Measure, Round};
use num_integer::Integer;

impl Contact<'_> {
    /// Takes the laps of two pieces against each other. `late_span` is in the early agent's coordinates.
    pub(super) fn all_laps(&mut self, early: &Piece, late: &Piece, late_span: Span) {
        // The late agent can be met only between these times of its own clock.
        let (near_from, near_to) = match self.late.body(late) {
            [leg] => self.frame.times_within(&self.frame.leg(leg, 0), early.span),
            _ => (late.start, late.end),
        };
        if self.wanted == Wanted::Latest {
            self.drop_dominated(early, late, near_from, late_span);
        }
        let (early_joint, late_joint) = laps_in_joint_period(early, late);
        let mut lap = 0;
        while lap < early.times && self.alive.is_within(self.limits) {
            let late_laps =
                if lap >= early_joint { late.times.min(late_joint) } else { late.times };
            let late_end = near_to.min(late.start + late_laps * late.period);
            let lap_start = early.start + lap * early.period;
            // The least live delay at which those laps of the late agent are not over when this lap begins.
            let Some(delay) = self.alive.first_from(lap_start - late_end + 1) else { return };
            if lap_start + early.period <= near_from + delay {
                // Even at that delay the late agent is not near yet, so skip to the lap in which it is.
                lap = (near_from + delay - early.start) / early.period;
                continue;
            }
            for leg in self.early.body(early) {
                if self.frame.overlap(leg.span(), late_span) {
                    let leg = Leg { start: leg.start + lap * early.period, ..*leg };
                    self.leg_against_laps(&leg, late, late_laps, late_span);
                }
            }
            lap += 1;
        }
    }

    /// Takes one leg of the early agent against the first `laps` laps of a piece of the late one.
    fn leg_against_laps(&mut self, early: &Leg, late: &Piece, laps: i64, late_span: Span) {
        // The early agent can be met only between these times.
        let (near_from, near_to) = self.frame.times_within(early, late_span);
        let mut lap = 0;
        // `largest` is the largest live delay at which the lap begins while the early agent is still near.
        while lap < laps
            && let Some(largest) =
                self.alive.last_upto(near_to - (late.start + lap * late.period) - 1)
            && self.alive.is_within(self.limits)
        {
            let shift = lap * late.period;
            let lap_end = late.start + shift + late.period;
            if lap_end + largest <= near_from {
                // Even at that delay the lap is over too soon, so skip to the first that is not.
                lap = (near_from - largest - late.start) / late.period;
                continue;
            }
            let least = self.alive.first_from(near_from - lap_end + 1).unwrap_or(largest);
            let body = self.late.body(late);
            let too_early = body.partition_point(|leg| leg.end() + shift + largest <= near_from);
            for leg in
                body[too_early..].iter().take_while(|leg| leg.start + shift + least < near_to)
            {
                self.legs(early, &self.frame.leg(leg, shift));
            }
            lap += 1;
        }
    }

    /// Once one agent repeats for ever, two live delays that are a period apart have the same future. So one period of
    /// each run of delays stands for the run, and the work does not grow with the length of the other agent's wait.
    fn drop_dominated(
        &mut self,
        early: &Piece,
        late: &Piece,
        late_near_from: Round,
        late_span: Span,
    ) {
        if let Some((repeats_from, period)) = self.early.for_ever()
            && repeats_from <= early.start
        {
            // The larger delay meets a period later, which measures no less. That needs the late agent to come near
            // only after the early one has begun to repeat, which a sleeper never does.
            let mut least = early.start - late_near_from;
            // A cost that counts from the wake-up also depends on what the early agent did before it repeated, so
            // then the wake-up must come after that too.
            if self.frame.clock == Clock::Late && self.frame.measure == Measure::Cost {
                least = least.max(early.start);
            }
            self.alive.keep_last_period(least, period);
        }
        if let Some((repeats_from, period)) = self.late.for_ever()
            && repeats_from <= late.start
        {
            // Both delays meet at one time, and at the smaller one the late agent has walked for longer.
            let early_near_from = match self.early.body(early) {
                [leg] => self.frame.times_within(leg, late_span).0,
                _ => early.start,
            };
            self.alive.keep_first_period(0, early_near_from - late.start, period);
        }
    }

    /// The shortcut of [`Wanted::Sure`]. Of two pieces that share a node, one that waits for a whole lap of the other is
    /// met within that lap.
    pub(super) fn loop_and_wait(&mut self, early: &Piece, late: &Piece) {
        let waits = |piece: &Piece| piece.span.low == piece.span.high;
        let lap = if waits(early) { late.period } else { early.period };
        let shorter = (early.end - early.start).min(late.end - late.start);
        if waits(early) == waits(late) || shorter < lap {
            return;
        }
        // At this delay both pieces begin at once. The lap counts from the start of the piece that begins last.
        let together = early.start - late.start;
        for parity in 0..2 {
            self.alive.cut(parity, early.start + lap - late.end, together, |first, last| {
                (self.report)(Meetings { first, last, time: early.start + lap, slope: 0 })
            });
        }
        for parity in 0..2 {
            self.alive.cut(parity, together, early.end - lap - late.start, |first, last| {
                (self.report)(Meetings { first, last, time: late.start + first + lap, slope: 2 })
            });
        }
    }
}

/// How many laps each of two pieces makes in a time after which both are where they were.
fn laps_in_joint_period(early: &Piece, late: &Piece) -> (i64, i64) {
    let both_repeat = early.times > 1 && late.times > 1;
    // This is in the inner loop, so the greatest common divisor is computed only where it can pay.
    if !both_repeat {
        (late.period, early.period)
    } else if early.period == late.period {
        (1, 1)
    } else {
        let common = early.period.gcd(&late.period);
        (late.period / common, early.period / common)
    }
}
