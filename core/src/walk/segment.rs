//! A stretch of a walk as legs, with repeats folded.

use super::fold::fold;
use crate::agent::parts::{Cursor, Endless, Memory};
use crate::world::Step;
use crate::{MAX_ROUNDS, Offset, Round, Thresholds};
use smallvec::SmallVec;
use std::ops::{Range, RangeInclusive};
use std::sync::LazyLock;

/// Motion at one velocity, in the rounds `start + 1 ..= start + rounds` of the agent's own clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leg {
    /// The time before its first round.
    pub start: Round,
    /// Its length.
    pub rounds: Round,
    /// The offset at `start`.
    pub from: Offset,
    /// 1, -1 or 0.
    pub velocity: i64,
}

impl Leg {
    /// Its last round.
    pub fn end(&self) -> Round {
        self.start + self.rounds
    }

    /// The offset at its end.
    pub fn to(&self) -> Offset {
        self.from + self.velocity * self.rounds
    }

    /// The offsets that it covers.
    pub fn span(&self) -> Span {
        Span { low: self.from.min(self.to()), high: self.from.max(self.to()) }
    }
}

/// The offsets `low..=high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The least.
    pub low: Offset,
    /// The largest.
    pub high: Offset,
}

impl Span {
    fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// One leg, or several that end where they began and are made `times` times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Piece {
    /// The time before its first round.
    pub start: Round,
    /// Its last round.
    pub end: Round,
    /// The length of one repetition.
    pub period: Round,
    /// How many there are.
    pub times: i64,
    /// The offsets that it covers.
    pub span: Span,
    legs: Range<u32>,
}

/// Where an agent really is during one phase: on a path, it stops at the ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    start: Round,
    end: Round,
    span: Span,
    is_endless: bool,
    /// The wait or loop for ever in which it ends.
    pub(super) tail: Option<Endless>,
    pieces: Vec<Piece>,
    legs: Vec<Leg>,
    /// Whoever keeps a segment can go on from the cursor after it.
    pub(super) memory: Memory,
}

/// The late agent before it wakes.
static ASLEEP: LazyLock<Segment> = LazyLock::new(|| {
    let before = Cursor { clock: -2 * MAX_ROUNDS, ..Cursor::default() };
    let sleep = [Step { velocity: 0, rounds: 2 * MAX_ROUNDS }];
    Segment::new(before, 0..=0, [(&sleep[..], 1)], Thresholds::default())
});

const FEW_PIECES: usize = 8;
const INLINE_STEPS: usize = 32;
type Steps = SmallVec<[Step; INLINE_STEPS]>;

impl Segment {
    /// The sleep of the late agent: longer than any delay, and over at time 0 of its clock.
    pub fn asleep() -> &'static Self {
        &ASLEEP
    }

    pub(super) fn new<'a>(
        cursor: Cursor,
        extent: RangeInclusive<Offset>,
        stretches: impl IntoIterator<Item = (&'a [Step], i64)>,
        thresholds: Thresholds,
    ) -> Self {
        let mut offset = cursor.offset;
        let mut at = offset.clamp(*extent.start(), *extent.end());
        let mut segment = Self {
            start: cursor.clock,
            end: cursor.clock,
            span: Span { low: at, high: at },
            is_endless: false,
            tail: None,
            pieces: Vec::new(),
            legs: Vec::new(),
            memory: Memory::default(),
        };
        for (steps, times) in stretches {
            let real = real_steps(steps, &mut offset, &extent);
            // A long walk has many segments, and most have few legs.
            if segment.pieces.len() < FEW_PIECES {
                segment.legs.reserve_exact(real.len().min(INLINE_STEPS));
                segment.pieces.reserve_exact(if times > 1 {
                    1
                } else {
                    real.len().min(INLINE_STEPS)
                });
            }
            match real[..] {
                [only] => segment.push(&mut at, &[Step { rounds: only.rounds * times, ..only }], 1),
                _ if times > 1 => segment.push(&mut at, &real, times),
                _ => fold(&real, thresholds, |steps, times| segment.push(&mut at, steps, times)),
            }
        }
        segment
    }

    /// `steps`, which end where they began, over and over until after `horizon`.
    pub(super) fn endless(
        cursor: Cursor,
        extent: RangeInclusive<Offset>,
        steps: &[Step],
        horizon: Round,
    ) -> Self {
        let period: Round = steps.iter().map(|step| step.rounds).sum();
        let times = (horizon - cursor.clock) / period + 1;
        Self {
            is_endless: times > 1,
            ..Self::new(cursor, extent, [(steps, times)], Thresholds::default())
        }
    }

    /// Whether it is one piece that the agent repeats for ever.
    #[doc(hidden)]
    pub fn is_endless(&self) -> bool {
        self.is_endless
    }

    /// From when on the agent repeats for ever within it, and with what period.
    #[doc(hidden)]
    pub fn for_ever(&self) -> Option<(Round, Round)> {
        match self.pieces.first().filter(|_| self.is_endless) {
            Some(piece) => Some((piece.start, if piece.times == 1 { 1 } else { piece.period })),
            None => self.tail.map(|Endless { from, period }| (from, period)),
        }
    }

    /// Whether both are one and the same endless loop, but for the time at which it begins.
    #[doc(hidden)]
    pub fn is_same_loop(&self, other: &Self) -> bool {
        let period = |walk: &Self| walk.for_ever().map(|(_, period)| period);
        let turn = |walk: &Self, leg: &Leg| (leg.start - walk.start, leg.from, leg.velocity);
        self.is_endless
            && other.is_endless
            && self.legs.len() == other.legs.len()
            && period(self) == period(other)
            && self.legs.iter().zip(&other.legs).all(|(a, b)| turn(self, a) == turn(other, b))
    }

    /// What it takes in memory, roughly.
    pub(crate) fn bytes(&self) -> usize {
        let pieces = self.pieces.capacity() * size_of::<Piece>();
        let legs = self.legs.capacity() * size_of::<Leg>();
        size_of::<Self>() + pieces + legs
    }

    fn push(&mut self, at: &mut Offset, steps: &[Step], times: i64) {
        let (start, first) = (self.end, self.legs.len() as u32);
        let (mut clock, mut span) = (start, Span { low: *at, high: *at });
        for &Step { velocity, rounds } in steps {
            let leg = Leg { start: clock, rounds, from: *at, velocity };
            (clock, *at, span) = (leg.end(), leg.to(), span.join(leg.span()));
            self.legs.push(leg);
        }
        let period = clock - start;
        (self.end, self.span) = (start + period * times, self.span.join(span));
        self.pieces.push(Piece {
            start,
            end: self.end,
            period,
            times,
            span,
            legs: first..self.legs.len() as u32,
        });
    }

    /// The time before its first round.
    pub fn start(&self) -> Round {
        self.start
    }

    /// Its last round.
    pub fn end(&self) -> Round {
        self.end
    }

    /// The offsets that it covers.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Its pieces, in order of time.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The legs of the first repetition of one of its pieces.
    pub fn body(&self, piece: &Piece) -> &[Leg] {
        self.legs.get(piece.legs.start as usize..piece.legs.end as usize).unwrap_or_default()
    }

    /// Every leg, with the repeats written out. A repeating phase has legs up to the horizon.
    pub fn legs(&self) -> impl Iterator<Item = Leg> {
        self.pieces.iter().flat_map(move |piece| {
            let repetition = move |n| {
                self.body(piece)
                    .iter()
                    .map(move |leg| Leg { start: leg.start + n * piece.period, ..*leg })
            };
            (0..piece.times).flat_map(repetition)
        })
    }

    /// The offset after round `time`, if that is within the segment.
    pub fn offset_at(&self, time: Round) -> Option<Offset> {
        let piece = self
            .pieces
            .get(self.pieces.partition_point(|piece| piece.end < time))
            .filter(|piece| piece.start <= time)?;
        let time = piece.start
            + if time == piece.end { piece.period } else { (time - piece.start) % piece.period };
        let leg = self.body(piece).iter().find(|leg| time <= leg.end())?;
        Some(leg.from + leg.velocity * (time - leg.start))
    }
}

/// The steps as they are really made: waiting instead of leaving the extent, and neighbours merged.
fn real_steps(steps: &[Step], offset: &mut Offset, extent: &RangeInclusive<Offset>) -> Steps {
    let mut real = Steps::new();
    let mut push = |velocity, rounds| match real.last_mut() {
        _ if rounds == 0 => {}
        Some(last) if last.velocity == velocity => last.rounds += rounds,
        _ => real.push(Step { velocity, rounds }),
    };
    let inside = |offset: Offset| offset.clamp(*extent.start(), *extent.end());
    for step in steps {
        let (from, to) = (*offset, *offset + step.displacement());
        *offset = to;
        if extent.contains(&from) && extent.contains(&to) {
            push(step.velocity, step.rounds);
            continue;
        }
        let moving = (inside(to) - inside(from)).abs();
        let before = if moving == 0 { 0 } else { (inside(from) - from).abs() };
        push(0, before);
        push(step.velocity, moving);
        push(0, step.rounds - before - moving);
    }
    real
}
