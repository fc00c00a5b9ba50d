//! One walk as lines, and as bands where its turns are too close to tell apart.
//!
//! The size of the result follows the width of the picture, however long the walk is.

use super::track::{Track, Window, join};
use crate::picture::axis::Scale;
use crate::picture::scene::Point;
use linemeet_core::walk::{Leg, Span};
use linemeet_core::{Position, Round};

/// Legs narrower than this many pixels blur, if there are more than [`FEW`] in a row.
const THIN: f64 = 1.5;
const FEW: usize = 8;
/// The pixels that a lap of a cycle needs to be drawn as a line.
const LAP: f64 = 6.0;

/// How times and positions become points.
pub struct Plane {
    pub time: Scale,
    pub space: Scale,
    /// The nodes of a cycle, if walks leave at the top and come back at the bottom.
    pub wraps: Option<i64>,
}

impl Plane {
    fn wrapped(&self, position: Position) -> Position {
        self.wraps.map_or(position, |nodes| position.rem_euclid(nodes))
    }

    pub fn point(&self, time: Round, position: Position) -> Point {
        (self.time.at(time), self.space.at(self.wrapped(position)))
    }

    /// The middle of the round after `time` and of the edge after `position`.
    pub fn on_edge(&self, time: Round, position: Position) -> Point {
        (self.time.after(time), self.space.after(self.wrapped(position)))
    }
}

#[derive(Default)]
pub struct Strokes {
    pub lines: Vec<Vec<Point>>,
    /// Polygons that hold the walk where it is too dense for lines.
    pub bands: Vec<Vec<Point>>,
    /// The bands that are one repeat, with the number of repetitions.
    pub repeats: Vec<(Window, Span, i64)>,
}

impl Strokes {
    /// The walk of `track` in a window, without its sleep. `shift` is added to its positions.
    pub fn of(track: &Track<'_>, shift: Position, window: Window, plane: &Plane) -> Self {
        let mut pencil = Pencil { plane, strokes: Self::default(), thin: vec![], columns: vec![] };
        let width = |window: Window| plane.time.length(window.from, window.to);
        let moved = |span: Span| Span { low: span.low + shift, high: span.high + shift };
        for stretch in track.stretches(Window::new(window.from.max(track.wakes), window.to)) {
            let legs = stretch.repeats() as f64 * stretch.turns() as f64;
            if stretch.repeats() > 1 && width(stretch.window) < 2.0 * THIN * legs {
                let span = moved(stretch.span());
                pencil.add(stretch.window, span, None);
                pencil.strokes.repeats.push((stretch.window, span, stretch.repeats()));
                continue;
            }
            for leg in stretch.legs() {
                let (leg, window) =
                    (Leg { from: leg.from + shift, ..leg }, Window::new(leg.start, leg.end()));
                let laps = plane.wraps.map_or(0, |nodes| leg.velocity.abs() * leg.rounds / nodes);
                let is_clear = laps < 2 || width(window) > LAP * laps as f64;
                pencil.add(window, leg.span(), is_clear.then_some(leg));
            }
        }
        pencil.flush();
        pencil.strokes
    }
}

/// A part of a walk, with its leg if it can be drawn as a line.
type Part = (Window, Span, Option<Leg>);

struct Pencil<'a> {
    plane: &'a Plane,
    strokes: Strokes,
    /// The first few of the current run of thin parts.
    thin: Vec<Part>,
    /// All of that run, in columns.
    columns: Vec<(Window, Span)>,
}

impl Pencil<'_> {
    fn add(&mut self, window: Window, span: Span, leg: Option<Leg>) {
        let time = &self.plane.time;
        if time.length(window.from, window.to) >= THIN {
            self.flush();
            return self.draw((window, span, leg));
        }
        if self.thin.len() <= FEW {
            self.thin.push((window, span, leg));
        }
        match self.columns.last_mut() {
            Some((column, all)) if time.length(column.from, column.to) < 2.0 * THIN => {
                (column.to, *all) = (window.to, join(*all, span));
            }
            _ => self.columns.push((window, span)),
        }
    }

    fn flush(&mut self) {
        let (thin, columns) = (std::mem::take(&mut self.thin), std::mem::take(&mut self.columns));
        if thin.len() <= FEW {
            thin.into_iter().for_each(|part| self.draw(part));
        } else {
            self.envelope(&columns);
        }
    }

    fn draw(&mut self, (window, span, leg): Part) {
        match (leg, self.plane.wraps) {
            (None, _) => self.envelope(&[(window, span)]),
            (Some(leg), None) => self.leg(leg),
            (Some(leg), Some(nodes)) => self.laps(leg, nodes),
        }
    }

    fn line(&mut self, from: Point, to: Point) {
        match self.strokes.lines.last_mut() {
            Some(line) if line.last() == Some(&from) => line.push(to),
            _ => self.strokes.lines.push(vec![from, to]),
        }
    }

    /// A leg bends wherever a scale changes.
    fn leg(&mut self, leg: Leg) {
        let plane = self.plane;
        let passes = plane.space.knots().map(|position| (position - leg.from) * leg.velocity);
        let mut rounds: Vec<_> =
            plane.time.knots().map(|time| time - leg.start).chain(passes).collect();
        rounds.retain(|&round| leg.velocity != 0 && 0 < round && round < leg.rounds);
        rounds.extend([0, leg.rounds]);
        rounds.sort_unstable();
        let point = |round| plane.point(leg.start + round, leg.from + leg.velocity * round);
        rounds.windows(2).for_each(|pair| self.line(point(pair[0]), point(pair[1])));
    }

    /// A leg on a cycle, cut in the middle of the edge from n - 1 to 0.
    fn laps(&mut self, leg: Leg, nodes: i64) {
        let plane = self.plane;
        let [top, bottom] = [nodes - 1, -1].map(|position| plane.space.after(position));
        let (out, back, room) = match (leg.velocity, plane.wrapped(leg.from)) {
            (0, _) => (top, bottom, leg.rounds),
            (1, at) => (top, bottom, nodes - 1 - at),
            (_, at) => (bottom, top, at),
        };
        let mut from = plane.point(leg.start, leg.from);
        for time in (leg.start + room..leg.end()).step_by(nodes as usize) {
            self.line(from, (plane.time.after(time), out));
            from = (plane.time.after(time), back);
        }
        self.line(from, plane.point(leg.end(), leg.to()));
    }

    fn envelope(&mut self, columns: &[(Window, Span)]) {
        let Some(nodes) = self.plane.wraps else { return self.band(columns) };
        // A span that passes the cut shows as two, one at the top and one at the bottom.
        let halves = |&(window, Span { low, high }): &(Window, Span)| {
            let (length, low) = (high - low, low.rem_euclid(nodes));
            let (low, high) =
                if length >= nodes - 1 { (0, nodes - 1) } else { (low, low + length) };
            [Span { low, high: high.min(nodes - 1) }, Span { low: 0, high: high - nodes }]
                .map(|span| (window, span))
        };
        for half in 0..2 {
            let parts: Vec<_> = columns.iter().map(|column| halves(column)[half]).collect();
            for run in parts.chunk_by(|(_, a), (_, b)| a.low <= b.high && b.low <= a.high) {
                if run[0].1.low <= run[0].1.high {
                    self.band(run);
                }
            }
        }
    }

    fn band(&mut self, columns: &[(Window, Span)]) {
        let plane = self.plane;
        let side = |of: fn(&Span) -> Position| {
            let (first, last) = (&columns[0], &columns[columns.len() - 1]);
            let middles =
                columns.iter().map(|(window, span)| (window.from.midpoint(window.to), span));
            let all =
                [(first.0.from, &first.1)].into_iter().chain(middles).chain([(last.0.to, &last.1)]);
            let all: Vec<Point> = all.map(|(time, span)| plane.point(time, of(span))).collect();
            // Of points at one height, the first and the last will do.
            let level = all.chunk_by(|a, b| (a.1 * 4.0).round() == (b.1 * 4.0).round());
            let mut side: Vec<_> = level.flat_map(|run| [run[0], run[run.len() - 1]]).collect();
            side.dedup();
            side
        };
        let (top, bottom) = (side(|span| span.high), side(|span| span.low));
        self.strokes.bands.push(top.into_iter().chain(bottom.into_iter().rev()).collect());
    }
}
