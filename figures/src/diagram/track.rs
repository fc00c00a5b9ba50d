//! One agent's walk in the case's own times and positions. A cycle is unrolled, so positions may pass n.

use crate::Result;
use linemeet_core::walk::{Leg, Piece, Segment, Span, Walker};
use linemeet_core::{Algorithm, Case, Limits, Position, Round, View};

/// The rounds `from + 1 ..= to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub from: Round,
    pub to: Round,
}

impl Window {
    pub fn new(from: Round, to: Round) -> Self {
        Self { from, to }
    }

    pub fn rounds(self) -> Round {
        self.to - self.from
    }

    fn within(self, from: Round, to: Round) -> Self {
        Self { from: self.from.max(from), to: self.to.min(to) }
    }
}

pub fn join(a: Span, b: Span) -> Span {
    Span { low: a.low.min(b.low), high: a.high.max(b.high) }
}

pub struct Track<'a> {
    walker: Walker<'a, View<'a>>,
    pub start: Position,
    /// 1 if its forward is towards larger positions, else -1.
    pub sign: i64,
    /// When its own clock starts.
    pub wakes: Round,
}

/// The part of one piece of a walk that lies in a window.
pub struct Stretch<'a> {
    pub window: Window,
    track: &'a Track<'a>,
    piece: &'a Piece,
    body: &'a [Leg],
}

impl<'a> Track<'a> {
    /// The early and the late agent's walks up to time `end`, and the time up to which both are known.
    pub fn both(
        algorithms: [&'a dyn Algorithm; 2],
        case: &'a Case,
        mut end: Round,
        limits: Limits,
    ) -> Result<([Self; 2], Round)> {
        let [early, _] = case.walkers(algorithms[0], limits)?;
        let [_, late] = case.walkers(algorithms[1], limits)?;
        let mut tracks = [(early, case.starts[0], 0), (late, case.starts[1], case.delay)].map(
            |(walker, start, wakes)| Self {
                walker,
                start,
                sign: case.graph.forward(start).sign(),
                wakes,
            },
        );
        for Self { walker, wakes, .. } in &mut tracks {
            if end > *wakes && walker.offset_at(end - *wakes)?.is_none() {
                end = *wakes + walker.segments().last().map_or(0, Segment::end);
            }
        }
        Ok((tracks, end))
    }

    /// The pieces in a window, in order of time. The sleep is one of them.
    pub fn stretches(&self, window: Window) -> impl Iterator<Item = Stretch<'_>> {
        let (from, to) = (window.from - self.wakes, window.to - self.wakes);
        let segments = self.walker.segments();
        let later = &segments[segments.partition_point(|segment| segment.end() <= from)..];
        let pieces = std::iter::once(Segment::asleep()).chain(later).flat_map(move |segment| {
            let pieces = segment.pieces();
            let later = &pieces[pieces.partition_point(|piece| piece.end <= from)..];
            later.iter().map(move |piece| (piece, segment.body(piece)))
        });
        pieces.take_while(move |(piece, _)| from < to && piece.start < to).map(
            move |(piece, body)| Stretch {
                window: window.within(piece.start + self.wakes, piece.end + self.wakes),
                track: self,
                piece,
                body,
            },
        )
    }

    pub fn legs(&self, window: Window) -> impl Iterator<Item = Leg> {
        self.stretches(window).flat_map(|stretch| stretch.legs())
    }

    pub fn position(&self, time: Round) -> Position {
        self.legs(Window::new(time - 1, time)).next().map_or(self.start, |leg| leg.to())
    }

    /// The positions at which it is during a window.
    pub fn span(&self, window: Window) -> Span {
        let spans = self.stretches(window).map(|stretch| stretch.span());
        spans.reduce(join).unwrap_or(Span { low: self.start, high: self.start })
    }

    /// The phase that holds the round after `time`, with its rounds; `None` during the sleep.
    pub fn phase(&self, time: Round) -> Option<(i64, Window)> {
        let (clock, segments) = (time - self.wakes, self.walker.segments());
        let index = segments.partition_point(|segment| segment.end() <= clock);
        let segment = segments.get(index).filter(|_| clock >= 0)?;
        // One segment stands for all the phases that repeat in place.
        let period = match self.walker.recurrence() {
            Some(again) if again.drift == 0 && again.from == segment.start() => again.period,
            _ => segment.end() - segment.start(),
        };
        let skipped = (clock - segment.start()) / period;
        let from = self.wakes + segment.start() + skipped * period;
        Some((index as i64 + skipped, Window::new(from, from + period)))
    }

    /// How many phases had to be run. Those that repeat in place count once.
    pub fn phases_run(&self) -> usize {
        self.walker.segments().len()
    }
}

impl<'a> Stretch<'a> {
    pub fn is_wait(&self) -> bool {
        self.piece.span.low == self.piece.span.high
    }

    /// The rounds of one repetition.
    pub fn period(&self) -> Round {
        self.piece.period
    }

    /// How often its moves are made in full.
    pub fn repeats(&self) -> i64 {
        self.window.rounds() / self.piece.period
    }

    /// The positions that it covers within its window.
    pub fn span(&self) -> Span {
        let part = (self.repeats() == 0).then(|| self.legs().map(|leg| leg.span()).reduce(join));
        part.flatten().unwrap_or_else(|| self.reach())
    }

    /// The positions that its whole piece covers.
    fn reach(&self) -> Span {
        let Span { low, high } = self.piece.span;
        let [a, b] = [low, high].map(|offset| self.track.start + self.track.sign * offset);
        Span { low: a.min(b), high: a.max(b) }
    }

    /// The legs in one repetition.
    pub fn turns(&self) -> usize {
        self.body.len()
    }

    pub fn legs(&self) -> impl Iterator<Item = Leg> + use<'a> {
        let Self { window, track, piece, body } = *self;
        let repetition = |time: Round| (time - track.wakes - piece.start) / piece.period;
        (repetition(window.from)..=repetition(window.to - 1)).flat_map(move |n| {
            let shift = track.wakes + n * piece.period;
            let later = &body[body.partition_point(|leg| leg.end() + shift <= window.from)..];
            later.iter().take_while(move |leg| leg.start + shift < window.to).map(move |leg| {
                let part = window.within(leg.start + shift, leg.end() + shift);
                let offset = leg.from + leg.velocity * (part.from - leg.start - shift);
                Leg {
                    start: part.from,
                    rounds: part.rounds(),
                    from: track.start + track.sign * offset,
                    velocity: track.sign * leg.velocity,
                }
            })
        })
    }
}

/// The first time in a window after which the agents pass each other on an edge, with the edge's lower end.
/// It gives up after `effort` turns.
pub fn first_crossing(
    tracks: &[Track<'_>; 2],
    mut window: Window,
    cycle: Option<i64>,
    effort: usize,
) -> Option<(Round, Position)> {
    for _ in 0..effort {
        let (a, b) = (tracks[0].stretches(window).next()?, tracks[1].stretches(window).next()?);
        let (ours, theirs) = (a.reach(), b.reach());
        let apart = cycle.is_none() && (ours.high < theirs.low || theirs.high < ours.low);
        if apart || a.is_wait() || b.is_wait() {
            window.from = a.window.to.min(b.window.to);
            continue;
        }
        let (a, b) = (a.legs().next()?, b.legs().next()?);
        let rounds = a.rounds.min(b.rounds);
        let ahead = (b.from - a.from) * a.velocity;
        let ahead = cycle.map_or(ahead, |nodes| ahead.rem_euclid(nodes));
        // At an even gap they would meet.
        if a.velocity * b.velocity == -1 && ahead % 2 == 1 && ahead / 2 < rounds {
            let before = a.from + a.velocity * (ahead / 2);
            return Some((a.start + ahead / 2, before.min(before + a.velocity)));
        }
        window.from += rounds;
    }
    None
}
