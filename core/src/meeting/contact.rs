//! The first meetings of two segments, for all delays at once.
//!
//! A *segment* is one phase of a walk. It consists of *pieces*, and a piece is one leg, or a closed loop of legs that
//! is made several times. A delay is *alive* as long as no meeting is known for it.
//!
//! `touch` gives the delays at which two legs touch. For any one delay, the pairs of legs that overlap in time come
//! in lexicographic order: first by the early agent's leg, then by the late agent's. So taking the pairs in that order,
//! and removing the delays that touch from those still alive, gives each delay its *first* meeting. The parent module
//! works through an example.
//!
//! Most of this file is about skipping pairs. Two pieces matter only if they share a node, and if they overlap in time
//! at some live delay. A piece of the late agent covers the rounds `start + delay + 1 ..= end + delay` of the early
//! agent's clock.

use super::delays::{Delays, Meetings};
use super::frame::Frame;
use super::sleeper::meet_on_waking;
use super::touch::touches;
use crate::walk::{Leg, Piece, Segment, Span};
use crate::{Bytes, Clock, Limits, MAX_ROUNDS, Measure, Result, Round, Sleeper, Threshold};
use num_integer::Integer;

/// [`Wanted::Sure`] looks at each lap of a loop that has at most so many.
const FEW_LAPS: i64 = 4;

/// Which meetings the caller needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wanted {
    /// That of every delay.
    All,
    /// The worst in the frame's measure, which by default is the latest, with the least delay that has it.
    /// A delay is dropped unreported where another is sure to be at least as bad.
    Latest,
    /// Those that are sure without a look at each lap of a long loop. The agents meet by the time that is
    /// reported, and perhaps sooner. A delay that stays alive may have met.
    #[doc(hidden)]
    Sure,
}

/// Removes from `alive` the delays at which the two segments meet, and reports them.
///
/// The delays in `alive` must not have met earlier, in the time before both segments have begun.
pub fn contact(
    early: &Segment,
    late: &Segment,
    frame: Frame,
    wanted: Wanted,
    alive: &mut Delays,
    report: &mut impl FnMut(Meetings),
) {
    let limits = Limits { memory: Bytes(u64::MAX), ..Limits::default() };
    // Only a limit makes it fail.
    _ = contact_within(early, late, frame, wanted, &limits, alive, report);
}

/// [`contact`], until the budget is spent or the live delays are too scattered for the memory.
#[doc(hidden)]
pub fn contact_within(
    early: &Segment,
    late: &Segment,
    frame: Frame,
    wanted: Wanted,
    limits: &Limits,
    alive: &mut Delays,
    report: &mut dyn FnMut(Meetings),
) -> Result<()> {
    // The late agent's sleep is the one segment that lies before time 0 of its clock.
    let is_asleep = late.start() < 0;
    if is_asleep && wanted == Wanted::Latest {
        drop_repeated_wake_ups(early, frame, alive);
    }
    if !frame.overlap(early.span(), frame.span(late.span())) {
        return Ok(());
    }
    if is_asleep && frame.sleeper == Sleeper::Absent {
        meet_on_waking(early, frame, limits, alive, report);
    } else {
        Contact { early, late, frame, wanted, limits, alive, report }.all_pieces();
    }
    limits.budget.check()?;
    limits.fit("the set of delays that have not met", alive.bytes().into())
}

/// Once the early agent repeats for ever, two wake-ups that are a period apart have the same future. So one period
/// of delays can stand for all.
fn drop_repeated_wake_ups(early: &Segment, frame: Frame, alive: &mut Delays) {
    let Some((repeats_from, period)) = early.for_ever() else { return };
    let only_waits = period == 1;
    if frame.clock == Clock::Late || frame.measure == Measure::Cost && only_waits {
        // The time before the wake-up is not counted, so all measure the same, and the least delay is wanted.
        alive.keep_first_period(repeats_from + 1, MAX_ROUNDS, period);
    } else if frame.sleeper == Sleeper::Absent {
        // That time is counted, and nobody can be met in it, so the largest delay is the worst.
        alive.keep_last_period(repeats_from + 1, period);
    }
}

/// The work on one pair of segments. The methods for pieces that repeat are in `laps`.
pub(super) struct Contact<'a> {
    pub(super) early: &'a Segment,
    pub(super) late: &'a Segment,
    pub(super) frame: Frame,
    pub(super) wanted: Wanted,
    pub(super) limits: &'a Limits,
    pub(super) alive: &'a mut Delays,
    pub(super) report: &'a mut dyn FnMut(Meetings),
}

impl Contact<'_> {
    /// Takes each piece of the early agent that can overlap the late segment.
    fn all_pieces(&mut self) {
        let Some((least, largest)) = self.alive.hull() else { return };
        let late_span = self.frame.span(self.late.span());
        let (late_begins, late_ends) = (self.late.start() + least, self.late.end() + largest);
        let pieces = self.early.pieces();
        let too_early = pieces.partition_point(|piece| piece.end <= late_begins);
        for early in pieces[too_early..].iter().take_while(|piece| piece.start < late_ends) {
            if self.frame.overlap(early.span, late_span) {
                self.against_late_pieces(early);
            }
        }
    }

    /// Takes one piece of the early agent against each piece of the late one that overlaps it at a live delay.
    #[inline]
    fn against_late_pieces(&mut self, early: &Piece) {
        let pieces = self.late.pieces();
        let few_laps = self.limits.thresholds.pick(Threshold::Folds, FEW_LAPS, 1);
        let mut index = 0;
        // `delay` is the largest live one at which `late` begins before `early` ends. Later pieces need smaller delays.
        while let Some(late) = pieces.get(index)
            && let Some(delay) = self.alive.last_upto(early.end - late.start - 1)
            && self.alive.is_within(self.limits)
        {
            let is_over_too_soon = |piece: &Piece| piece.end + delay <= early.start;
            if is_over_too_soon(late) {
                index += pieces[index..].partition_point(is_over_too_soon);
                continue;
            }
            index += 1;
            let late_span = self.frame.span(late.span);
            if !self.frame.overlap(early.span, late_span) {
                continue;
            }
            match (self.early.body(early), self.late.body(late)) {
                ([early_leg], [late_leg]) => self.legs(early_leg, &self.frame.leg(late_leg, 0)),
                _ if self.wanted == Wanted::Sure && early.times.max(late.times) > few_laps => {
                    self.loop_and_wait(early, late)
                }
                _ => self.all_laps(early, late, late_span),
            }
        }
    }

    /// Takes two legs, both in the early agent's coordinates.
    #[inline]
    pub(super) fn legs(&mut self, early: &Leg, late: &Leg) {
        // At equal velocities the gap stays what it was, and it was not zero.
        if early.velocity != late.velocity {
            match self.frame.cycle {
                None => self.legs_on_line(early, late),
                Some(nodes) => self.legs_on_cycle(early, late, nodes),
            }
        }
    }

    #[inline]
    fn legs_on_line(&mut self, early: &Leg, late: &Leg) {
        touches(early, late, self.frame.crossing, |touch| {
            self.alive.remove_touched(touch, self.report);
        });
    }

    /// Unrolls the cycle into a line, on which `late` has a copy every `nodes` positions. The copies are taken in the
    /// order in which the early agent comes to them, so that each delay gets its first meeting first.
    fn legs_on_cycle(&mut self, early: &Leg, late: &Leg, nodes: i64) {
        let least = self.alive.first_from(early.start - late.end() + 1);
        let largest = self.alive.last_upto(early.end() - late.start - 1);
        let (Some(least), Some(largest)) = (least, largest) else { return };

        // At a given delay, the legs begin to overlap `lead + delay` rounds into the early one. The gap then changes
        // in each round, so a first meeting comes within `nodes` rounds. Only that part of a long leg matters.
        let lead = late.start - early.start;
        let early_part = part_of(early, lead + least, (lead + largest).max(0) + nodes);
        let late_part = part_of(late, -lead - largest, (-lead - least).max(0) + nodes);
        let lowest_copy = Integer::div_ceil(&(early_part.low - late_part.high), &nodes);
        let highest_copy = (early_part.high - late_part.low).div_euclid(nodes);

        let goes_up = early.velocity > late.velocity;
        for step in 0..=highest_copy - lowest_copy {
            let copy = if goes_up { lowest_copy + step } else { highest_copy - step };
            self.legs_on_line(early, &Leg { from: late.from + copy * nodes, ..*late });
            let have_all_met = self.alive.first_from(least).is_none_or(|delay| delay > largest);
            if have_all_met || !self.alive.is_within(self.limits) {
                return;
            }
        }
    }
}

/// The offsets that a leg covers between `first` and `last` rounds after its start.
fn part_of(leg: &Leg, first: Round, last: Round) -> Span {
    let (first, last) = (first.clamp(0, leg.rounds), last.min(leg.rounds));
    Leg { from: leg.from + leg.velocity * first, rounds: last - first, ..*leg }.span()
}
