//! Two segments, all delays at once.
//!
//! For two legs, the delays at which they touch form an interval (every second delay if both move),
//! and the meeting time is linear in the delay. For any one delay, the pairs of legs that overlap in
//! time come in lexicographic order. So taking the pairs in that order, and removing the delays that
//! touch from those still alive, gives each delay its *first* meeting.

use super::delays::{Delays, Meetings};
use super::frame::Frame;
use super::sleeper::appear;
use crate::walk::{Leg, Piece, Segment, Span};
use crate::{
    Bytes, Clock, Crossing, Limits, MAX_ROUNDS, Measure, Result, Round, Sleeper, Threshold,
};
use num_integer::Integer;

/// A loop of so many laps is not long.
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
    let is_asleep = late.start() < 0;
    if is_asleep
        && wanted == Wanted::Latest
        && let Some((from, period)) = early.for_ever()
    {
        // Two wake-ups that are a period apart have the same future.
        let stays = period == 1;
        if frame.clock == Clock::Late || frame.measure == Measure::Cost && stays {
            alive.keep_first_period(from + 1, MAX_ROUNDS, period);
        } else if frame.sleeper == Sleeper::Absent {
            alive.keep_last_period(from + 1, period);
        }
    }
    if !frame.touch(early.span(), frame.span(late.span())) {
        return Ok(());
    }
    if is_asleep && frame.sleeper == Sleeper::Absent {
        appear(early, frame, limits, alive, report);
    } else {
        Contact { early, late, frame, wanted, limits, alive, report }.segments();
    }
    limits.budget.check()?;
    limits.fit("the set of delays that have not met", alive.bytes().into())
}

struct Contact<'a> {
    early: &'a Segment,
    late: &'a Segment,
    frame: Frame,
    wanted: Wanted,
    limits: &'a Limits,
    alive: &'a mut Delays,
    report: &'a mut dyn FnMut(Meetings),
}

impl Contact<'_> {
    fn segments(&mut self) {
        let (ours, theirs) = (self.early.pieces(), self.late.pieces());
        let Some((least, largest)) = self.alive.hull() else { return };
        let few_laps = self.limits.thresholds.pick(Threshold::Folds, FEW_LAPS, 1);
        let reach = self.frame.span(self.late.span());
        let skipped = ours.partition_point(|a| a.end <= self.late.start() + least);
        for a in ours[skipped..].iter().take_while(|a| a.start < self.late.end() + largest) {
            if !self.frame.touch(a.span, reach) {
                continue;
            }
            // Later pieces of the late agent overlap `a` at smaller delays: jump to the next live one.
            let mut index = 0;
            while let Some(b) = theirs.get(index)
                && let Some(delay) = self.alive.last_upto(a.end - b.start - 1)
                && self.alive.is_within(self.limits)
            {
                if b.end + delay <= a.start {
                    index += theirs[index..].partition_point(|b| b.end + delay <= a.start);
                    continue;
                }
                index += 1;
                let span = self.frame.span(b.span);
                if !self.frame.touch(a.span, span) {
                    continue;
                }
                match (self.early.body(a), self.late.body(b)) {
                    ([a], [b]) => self.legs(a, &self.frame.leg(b, 0)),
                    _ if self.wanted == Wanted::Sure && a.times.max(b.times) > few_laps => {
                        self.loop_and_wait(a, b)
                    }
                    _ => self.repeats(a, b, span),
                }
            }
        }
    }

    /// Of two pieces that touch, one that waits for a whole lap of the other is met within that lap.
    fn loop_and_wait(&mut self, a: &Piece, b: &Piece) {
        let waits = |piece: &Piece| piece.span.low == piece.span.high;
        let lap = if waits(a) { b.period } else { a.period };
        if waits(a) == waits(b) || (a.end - a.start).min(b.end - b.start) < lap {
            return;
        }
        let together = a.start - b.start;
        self.remove(0..2, a.start + lap - b.end, together, 0, |_| a.start + lap);
        self.remove(0..2, together, a.end - lap - b.start, 2, |delay| b.start + delay + lap);
    }

    /// Two pieces of which at least one repeats. `span` is that of `b`, in the early agent's terms.
    fn repeats(&mut self, a: &Piece, b: &Piece, span: Span) {
        let (b_from, b_to) = match self.late.body(b) {
            [leg] => self.frame.times_within(&self.frame.leg(leg, 0), a.span),
            _ => (b.start, b.end),
        };
        if self.wanted == Wanted::Latest {
            self.drop_dominated(a, b, b_from, span);
        }
        // Once both have repeated for a joint period, a meeting would have had a twin one period before.
        let (a_joint, b_joint) = match a.times > 1 && b.times > 1 {
            true if a.period == b.period => (1, 1),
            true => {
                let common = a.period.gcd(&b.period);
                (b.period / common, a.period / common)
            }
            false => (b.period, a.period),
        };
        let mut m = 0;
        while m < a.times && self.alive.is_within(self.limits) {
            let b_times = if m >= a_joint { b.times.min(b_joint) } else { b.times };
            let from = a.start + m * a.period;
            let Some(delay) =
                self.alive.first_from(from - b_to.min(b.start + b_times * b.period) + 1)
            else {
                return;
            };
            if from + a.period <= b_from + delay {
                m = (b_from + delay - a.start) / a.period;
                continue;
            }
            for leg in self.early.body(a) {
                if self.frame.touch(leg.span(), span) {
                    self.leg_and_repeats(
                        &Leg { start: leg.start + m * a.period, ..*leg },
                        b,
                        b_times,
                        span,
                    );
                }
            }
            m += 1;
        }
    }

    /// Once one agent repeats for ever, two live delays that are a period apart have the same future. If it is
    /// the early agent, the larger delay meets a period later, which measures no less. If it is the late one,
    /// both meet at one time, and at the smaller delay that agent has walked for longer.
    /// So one period of each run of delays stands for the run, and the work does not grow with the wait.
    fn drop_dominated(&mut self, a: &Piece, b: &Piece, b_from: Round, span: Span) {
        if let Some((_, period)) = self.early.for_ever().filter(|tail| tail.0 <= a.start) {
            // A cost that counts from the wake-up also depends on what the early agent did before it repeated.
            let has_history =
                self.frame.clock == Clock::Late && self.frame.measure == Measure::Cost;
            self.alive.keep_last_period(a.start - if has_history { 0 } else { b_from }, period);
        }
        if let Some((_, period)) = self.late.for_ever().filter(|tail| tail.0 <= b.start) {
            let a_from = match self.early.body(a) {
                [leg] => self.frame.times_within(leg, span).0,
                _ => a.start,
            };
            self.alive.keep_first_period(0, a_from - b.start, period);
        }
    }

    /// One leg against the first `times` repetitions of `b`.
    fn leg_and_repeats(&mut self, leg: &Leg, b: &Piece, times: i64, span: Span) {
        let (from, to) = self.frame.times_within(leg, span);
        let mut n = 0;
        while n < times
            && let Some(delay) = self.alive.last_upto(to - (b.start + n * b.period) - 1)
            && self.alive.is_within(self.limits)
        {
            if b.start + (n + 1) * b.period + delay <= from {
                n = (from - delay - b.start) / b.period;
                continue;
            }
            // Only the legs that overlap this one at some live delay.
            let later = n * b.period;
            let least =
                self.alive.first_from(from - (b.start + later + b.period) + 1).unwrap_or(delay);
            let body = self.late.body(b);
            let over = body.partition_point(|other| other.end() + later + delay <= from);
            for other in body[over..].iter().take_while(|other| other.start + later + least < to) {
                self.legs(leg, &self.frame.leg(other, later));
            }
            n += 1;
        }
    }

    #[inline]
    fn legs(&mut self, a: &Leg, b: &Leg) {
        // At equal velocities the gap stays what it was, and it was not zero.
        if a.velocity != b.velocity {
            match self.frame.cycle {
                None => self.legs_on_line(a, b),
                Some(nodes) => self.legs_on_cycle(a, b, nodes),
            }
        }
    }

    /// Unrolls the cycle: `b` stands for all its copies, `nodes` apart, taken in the order they are met.
    fn legs_on_cycle(&mut self, a: &Leg, b: &Leg, nodes: i64) {
        let (Some(least), Some(largest)) = (
            self.alive.first_from(a.start - b.end() + 1),
            self.alive.last_upto(a.end() - b.start - 1),
        ) else {
            return;
        };
        // A first meeting comes within `nodes` rounds of the start of the overlap.
        let part = |leg: &Leg, first: Round, last: Round| {
            let (first, last) = (first.clamp(0, leg.rounds), (last.max(0) + nodes).min(leg.rounds));
            Leg { from: leg.from + leg.velocity * first, rounds: last - first, ..*leg }.span()
        };
        let lead = b.start - a.start;
        let (ours, theirs) =
            (part(a, lead + least, lead + largest), part(b, -lead - largest, -lead - least));
        let (low, high) = (
            Integer::div_ceil(&(ours.low - theirs.high), &nodes),
            (ours.high - theirs.low).div_euclid(nodes),
        );
        for step in 0..=high - low {
            let copy = if a.velocity > b.velocity { low + step } else { high - step };
            self.legs_on_line(a, &Leg { from: b.from + copy * nodes, ..*b });
            if self.alive.first_from(least).is_none_or(|delay| delay > largest)
                || !self.alive.is_within(self.limits)
            {
                return;
            }
        }
    }

    /// Solves a.from + a.velocity * u = b.from + b.velocity * w for the u-th round of `a` and the w-th
    /// of `b`. They are the same round at the delay a.start + u - b.start - w.
    #[inline]
    fn legs_on_line(&mut self, a: &Leg, b: &Leg) {
        let (gap, lead) = (b.from - a.from, a.start - b.start);
        if b.velocity == 0 {
            let u = gap * a.velocity;
            if (1..=a.rounds).contains(&u) {
                self.remove(0..2, lead + u - b.rounds, lead + u - 1, 0, |_| a.start + u);
            }
        } else if a.velocity == 0 {
            let w = -gap * b.velocity;
            if (1..=b.rounds).contains(&w) {
                self.remove(0..2, lead + 1 - w, lead + a.rounds - w, 2, |delay| {
                    b.start + w + delay
                });
            }
        } else {
            self.head_on(a, b, gap * a.velocity);
            // Agents that cross are one step past each other.
            if self.frame.crossing == Crossing::Meet {
                self.head_on(a, b, gap * a.velocity + 1);
            }
        }
    }

    /// The delays at which one round is the u-th of `a` and the w-th of `b`, with u + w = `sum`.
    #[inline]
    fn head_on(&mut self, a: &Leg, b: &Leg, sum: Round) {
        let first = (sum - b.rounds).max(1);
        let last = (sum - 1).min(a.rounds);
        if first <= last {
            let base = a.start - b.start - sum;
            let parity = (base & 1) as usize;
            self.remove(parity..parity + 1, base + 2 * first, base + 2 * last, 1, |delay| {
                a.start + (delay - base) / 2
            });
        }
    }

    #[inline]
    fn remove(
        &mut self,
        parities: std::ops::Range<usize>,
        first: Round,
        last: Round,
        slope: Round,
        time: impl Fn(Round) -> Round,
    ) {
        for parity in parities {
            self.alive.cut(parity, first, last, |first, last| {
                (self.report)(Meetings { first, last, time: time(first), slope })
            });
        }
    }
}
