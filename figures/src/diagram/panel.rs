//! One window of time: both walks between two axes.

use super::events::Events;
use super::key::{self, Key};
use super::layout::Layout;
use super::run::Run;
use super::strokes::{Plane, Strokes};
use super::subject::Diagram;
use super::track::{Window, join};
use super::{focus, phases};
use crate::picture::axis::{Frame, Scale, Ticks, round_numbers};
use crate::picture::scene::{Anchor, Ink, Scene, Text};
use crate::picture::text;
use crate::{Error, Result};
use linemeet_core::walk::Span;
use linemeet_core::{MAX_ROUNDS, Position, Topology};
use std::collections::BTreeSet;

/// Rounds or nodes that are this many pixels apart get a line each.
const GRID: f64 = 6.5;
/// A path or cycle of up to so many nodes is always shown whole.
const SMALL_GRAPH: i64 = 16;

pub struct Panel<'a> {
    run: &'a Run<'a>,
    window: Window,
    layout: Layout,
    /// Whether the walks may leave the frame.
    is_clipped: bool,
    plane: Plane,
    folds: Vec<Window>,
    /// The positions that keep their size, where those beyond are compressed.
    near: Option<Span>,
    /// What is added to each agent's positions, so that on a cycle both are on the same lap.
    shifts: [Position; 2],
}

impl<'a> Panel<'a> {
    /// Makes room for a panel under all that is in `scene`.
    pub fn add(
        scene: &mut Scene,
        diagram: &Diagram<'_>,
        run: &'a Run<'a>,
        window: Window,
        height: f64,
    ) -> Result<Self> {
        let layout = Layout::add(scene, diagram.axis, height);
        let frame = layout.frame;
        let [early, late] = &run.tracks;
        let mut shifts = [0, 0];
        if let Some(nodes) = run.cycle() {
            let (a, b) = (early.position(window.to), late.position(window.to));
            let lap = a - a.rem_euclid(nodes);
            shifts = [-lap, (a - b + nodes / 2).div_euclid(nodes) * nodes - lap];
        }
        let [a, b] = [0, 1].map(|agent| {
            let Span { low, high } = run.tracks[agent].span(window);
            Span { low: low + shifts[agent], high: high + shifts[agent] }
        });
        let mut all = join(a, b);
        let whole =
            run.case.graph.nodes().filter(|&n| n <= SMALL_GRAPH || all.high - all.low >= n - 1);
        if let Some(nodes) = whole {
            all = Span { low: 0, high: nodes - 1 };
        }
        let mut wraps = whole.and(run.cycle());
        let mut near = None;
        if let Some(positions) = diagram.positions {
            all = chosen(positions, all, run.cycle())?;
            wraps = run.cycle();
        } else if diagram.times.is_none() && run.cycle().is_none() {
            near = focus::neighbourhood(&run.tracks, window, all);
        }
        let half_edge = (frame.bottom - frame.top) / (all.high - all.low + 1).max(2) as f64 / 2.0;
        let margin = if wraps.is_some() { half_edge } else { 12.0 };
        let space = space_scale(all, near, (frame.bottom - margin, frame.top + margin));
        let is_whole = window.from == 0 && diagram.times.is_none();
        let folds = if is_whole { focus::folds(&run.tracks, window) } else { Vec::new() };
        let time = focus::time_scale(window, &folds, (frame.left, frame.right));
        let plane = Plane { time, space, wraps };
        let is_clipped = diagram.positions.is_some();
        Ok(Self { run, window, layout, is_clipped, plane, folds, near, shifts })
    }

    /// Whether a window is so narrow here that another panel should enlarge it.
    pub fn is_cramped(&self, window: Window) -> bool {
        self.plane.time.length(window.from, window.to) < 75.0
    }

    /// Draws it, with a tint on the window that is `enlarged`, and adds the symbols that it used to `keys`.
    pub fn draw(&self, scene: &mut Scene, enlarged: Option<Window>, keys: &mut BTreeSet<Key>) {
        let frame @ Frame { left, right, top, bottom } = self.layout.frame;
        let mut ground = scene.part();
        if let Some(window) = enlarged {
            let from = self.plane.time.at(window.from).min(right - 4.0);
            ground.rectangle((from, top), (right, bottom), key::enlarged_fill(), None);
            keys.insert(Key::Enlarged);
        }
        for agent in 0..2 {
            let top = top - 2.0 - (2 - agent) as f64 * phases::HEIGHT;
            phases::bar(&mut ground, agent, self.run, &self.plane.time, top);
        }
        let positions = self.position_ticks();
        self.background(&mut ground, &positions, keys);
        if let Some(origin) = self.origin() {
            let words = format!("offset 0 is position {}", text::number(origin));
            ground.text(
                Text::new((left + 5.0, top + 9.0), Anchor::Start, words).small().ink(Ink::Grey),
            );
        }
        self.layout.put(scene, ground);
        self.layout.axes(scene, self.time_ticks(), positions);

        let mut marks = scene.part();
        self.walks(&mut marks, keys);
        let events =
            Events { run: self.run, window: self.window, plane: &self.plane, shifts: self.shifts };
        events.wake_ups(&mut marks, keys);
        events.crossings(&mut marks, keys);
        events.periods(&mut marks, frame, keys);
        if self.is_clipped {
            marks.clip(top..=bottom);
        }
        self.layout.put(scene, marks);
        let is_shown = |y| !self.is_clipped || (top..=bottom).contains(&y);
        if let Some((key, at)) = events.meeting().filter(|(_, at)| is_shown(at.1)) {
            scene.star(self.layout.place(at));
            keys.insert(key);
        }
    }

    fn time_ticks(&self) -> Ticks {
        let (time, Window { from, to }) = (&self.plane.time, self.window);
        let pace = self.run.pace;
        if self.folds.is_empty() {
            return Ticks::rounds(&time.times(pace), "time", to * pace);
        }
        let ends = self.folds.iter().map(|fold| fold.to);
        let edges = ends.chain(self.folds.iter().map(|fold| fold.from));
        let mark = |value| (time.at(value), text::rounded(value * pace));
        let marks = [from, to].into_iter().chain(edges).map(mark).collect();
        Ticks { marks, title: "time (rounds)".into() }
    }

    fn position_ticks(&self) -> Ticks {
        let space = &self.plane.space;
        let name = if self.origin().is_some() { "offset" } else { "position" };
        let (low, high) = space.range();
        match (self.near, self.run.cycle()) {
            (Some(near), _) => {
                let origin = self.origin().unwrap_or(0);
                let inner = round_numbers(near.low - origin, near.high - origin, 5);
                let values = inner.into_iter().chain([low - origin, high - origin]);
                let mark = |value| (space.at(value + origin), text::rounded(value));
                Ticks { marks: values.map(mark).collect(), title: format!("{name} (nodes)") }
            }
            (_, Some(nodes)) => {
                let mark = |at: Position| (space.at(at), text::number(at.rem_euclid(nodes)));
                let marks = round_numbers(low, high, 9).into_iter().map(mark).collect();
                Ticks { marks, title: "position (nodes, cyclic)".into() }
            }
            _ => Ticks::even(
                space,
                self.layout.tick_spacing(),
                (name, "nodes"),
                self.origin().unwrap_or(0),
            ),
        }
    }

    /// The position from which the axis counts, where the positions themselves are too long.
    fn origin(&self) -> Option<Position> {
        let is_needed = self.run.cycle().is_none() && self.plane.space.needs_origin();
        let (low, high) = self.plane.space.range();
        is_needed.then(|| self.run.tracks[0].position(self.window.to).clamp(low, high))
    }

    fn background(&self, scene: &mut Scene, up: &Ticks, keys: &mut BTreeSet<Key>) {
        let (Frame { left, right, top, bottom }, Plane { time, space, .. }) =
            (self.layout.frame, &self.plane);
        let (low, high) = space.range();
        if self.near.is_none() && space.length(low, low + 1) >= GRID {
            self.layout.frame.rules(scene, (low..=high).map(|node| space.at(node)));
        } else {
            self.layout.frame.rules(scene, up.marks.iter().map(|mark| mark.0));
        }
        let Window { from, to } = self.window;
        if time.is_linear() && time.length(from, from + 1) >= GRID {
            let rule = |round| vec![(time.at(round), top), (time.at(round), bottom)];
            scene.lines((from + 1..=to).map(rule).collect(), Ink::Grid.pen(0.6));
        }
        let mut shaded: Vec<_> = self
            .folds
            .iter()
            .map(|fold| ((time.at(fold.from), top), (time.at(fold.to), bottom)))
            .collect();
        if let Some(near) = self.near {
            let beyond = [(near.high, high, top), (near.low, low, bottom)];
            let beyond = beyond.into_iter().filter(|(edge, far, _)| edge != far);
            shaded.extend(beyond.map(|(edge, _, y)| ((left, space.at(edge)), (right, y))));
        }
        for (corner, opposite) in shaded {
            scene.rectangle(corner, opposite, key::fold_fill(), None);
            keys.insert(Key::Fold);
        }
        let graph = &self.run.case.graph;
        if let (Topology::Path, Some(nodes)) = (graph.topology(), graph.nodes()) {
            for (end, outside) in [(0, 5.0), (nodes - 1, -5.0)] {
                if (low..=high).contains(&end) {
                    let y = space.at(end) + outside;
                    scene.line((left + 1.0, y), (right, y), key::path_end_pen());
                    keys.insert(Key::PathEnd);
                }
            }
        }
    }

    /// Whether walks that are as far apart as the starts would be one line somewhere.
    fn walks_may_coincide(&self) -> bool {
        let ((low, high), [early, late]) = (self.plane.space.range(), self.run.case.starts);
        (high - low) / 50 > (early - late).abs()
    }

    fn walks(&self, scene: &mut Scene, keys: &mut BTreeSet<Key>) {
        let strokes = [0, 1].map(|agent| {
            Strokes::of(&self.run.tracks[agent], self.shifts[agent], self.window, &self.plane)
        });
        for (strokes, ink) in strokes.iter().zip(Ink::AGENTS) {
            for band in &strokes.bands {
                key::band(scene, band.clone(), ink);
                keys.insert(Key::Band);
            }
        }
        let mut early = None;
        for (agent, Strokes { lines, repeats, .. }) in strokes.into_iter().enumerate() {
            let is_busy = lines.iter().map(Vec::len).sum::<usize>() > 150;
            let mut pen = key::walk_pen(agent);
            pen.width = if is_busy { pen.width / 2.0 } else { pen.width };
            scene.lines(lines.clone(), pen);
            // Dashes of the early agent's line come on top, so a way that both take has both colours.
            match early.replace((lines, pen)) {
                Some((lines, pen)) if self.walks_may_coincide() => scene.lines(lines, pen.broken()),
                _ => {}
            }
            keys.insert(Key::Walk(agent));
            // The counts stand on the side that is away from the other agent.
            let is_upper = self.run.tracks[agent].start > self.run.tracks[1 - agent].start;
            for (window, span, times) in repeats {
                let edge = if is_upper { span.high } else { span.low };
                let ((left, y), right) =
                    (self.plane.point(window.from, edge), self.plane.time.at(window.to));
                let at = (left.midpoint(right), y + if is_upper { -3.0 } else { 10.0 });
                let count =
                    Text::new(at, Anchor::Middle, format!("×{}", text::rounded(times))).small();
                if count.width() < right - left + 6.0 && self.plane.wraps.is_none() {
                    scene.text(count.ink(Ink::AGENTS[agent]));
                }
            }
        }
    }
}

/// The positions that the user has asked for. An open end is that of the `walks`, or of the cycle.
fn chosen((low, high): (Position, Position), walks: Span, cycle: Option<i64>) -> Result<Span> {
    let ends = cycle.map_or(Span { low: -2 * MAX_ROUNDS, high: 2 * MAX_ROUNDS }, |nodes| Span {
        low: 0,
        high: nodes - 1,
    });
    let open = if cycle.is_some() { ends } else { walks };
    let low = if low == Position::MIN { open.low } else { low.max(ends.low) };
    let high = if high == Position::MAX { open.high } else { high.min(ends.high) };
    if low > high || high < open.low || low > open.high {
        let Span { low, high } = open;
        return Err(Error::Empty(format!(
            "no agent is at these positions; choose some of {low}..{high}"
        )));
    }
    Ok(Span { low, high })
}

/// The positions `all` from `bottom` to `top`, of which those that are `near` get half the height.
fn space_scale(all: Span, near: Option<Span>, (bottom, top): (f64, f64)) -> Scale {
    let Some(near) = near else { return Scale::linear((all.low, all.high), (bottom, top)) };
    let (under, over) = ((near.low - all.low) as f64, (all.high - near.high) as f64);
    let per_node = (bottom - top) / 2.0 / (under + over);
    let mut knots = vec![
        (all.low, bottom),
        (near.low, bottom - under * per_node),
        (near.high, top + over * per_node),
        (all.high, top),
    ];
    knots.dedup_by_key(|knot| knot.0);
    Scale::through(knots)
}
