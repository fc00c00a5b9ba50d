//! Curves of meeting times, on two logarithmic scales.

use super::curve::{self, Curve, Point};
use super::section::Chart;
use crate::Picture;
use crate::picture::axis::{Frame, Scale, Ticks};
use crate::picture::scene::{self, Ink, Scene};
use crate::picture::text;
use linemeet_core::{Clock, Measure, Rules};
use std::collections::BTreeSet;
use std::f64::consts::TAU;

const INKS: [Ink; 6] = [Ink::Early, Ink::Late, Ink::Green, Ink::Pink, Ink::Orange, Ink::Sky];

/// In thousandths, as a scale takes whole numbers.
fn logarithm(value: i64) -> i64 {
    ((value.max(1) as f64).log10() * 1000.0).round() as i64
}

#[derive(Clone, Copy)]
enum Key {
    Curve(usize),
    Bound,
    Inexact,
}

/// What grows along a chart.
#[derive(Clone, Copy)]
pub struct Across {
    /// In a file's name.
    pub name: &'static str,
    /// Over a column.
    pub symbol: &'static str,
    /// Under the axis.
    pub title: &'static str,
}

pub const DISTANCE: Across = Across { name: "distance", symbol: "D", title: "distance D" };
pub const LEVEL: Across =
    Across { name: "level", symbol: "level", title: "level k: start labels up to tower(k)" };
pub const BITS: Across = Across { name: "bits", symbol: "b", title: "b: start labels up to 2^b" };
pub const NODES: Across = Across { name: "nodes", symbol: "n", title: "nodes n" };

/// The chart of a `subject`, such as an algorithm or the baselines.
pub fn of(subject: &str, curves: &[Curve], across: Across, rules: Rules) -> Chart {
    let name = format!("{subject}-by-{}", across.name);
    Chart::new(&name, draw(curves, across.title, rules), curve::csv(curves, across.symbol))
}

/// One curve is drawn with its bound, and several without.
fn draw(curves: &[Curve], across: &str, rules: Rules) -> Picture {
    let names: Vec<_> = curves.iter().map(|curve| curve.name.as_str()).collect();
    let mut scene =
        Scene::new(440.0, format!("Worst meeting time of {} against {}", names.join(", "), across));
    if !rules.is_default() {
        scene.paragraph(&format!("Under {rules}"), |line| line.ink(Ink::Grey));
        scene.height += 4.0;
    }
    let frame = Frame::add(&mut scene, 210.0);
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let bound = |point: &Point| point.bound.filter(|_| curves.len() == 1);
    let xs: BTreeSet<_> = points().map(|point| point.x).collect();
    let ys: BTreeSet<_> =
        points().flat_map(|point| [point.worst, bound(point)]).flatten().collect();
    let ends = |set: &BTreeSet<i64>| (*set.first().unwrap_or(&1), *set.last().unwrap_or(&1));
    let ((first, last), (least, most)) = (ends(&xs), ends(&ys));

    let x =
        Scale::linear((logarithm(first), logarithm(last)), (frame.left + 12.0, frame.right - 4.0));
    let y =
        Scale::linear((logarithm(least) - 200, logarithm(most) + 200), (frame.bottom, frame.top));
    let mark = |&value: &i64| (x.at(logarithm(value)), text::rounded(value));
    let is_plain = |value: &&i64| value.count_ones() == 1;
    let marks = xs.iter().filter(is_plain).chain([&first, &last]).map(mark).collect();
    let up = time_ticks(&y, rules);
    frame.rules(&mut scene, up.marks.iter().map(|mark| mark.0));
    frame.axes(&mut scene, &Ticks { marks, title: across.into() }, &up);

    let at =
        |point: &Point, time: Option<i64>| Some((x.at(logarithm(point.x)), y.at(logarithm(time?))));
    // A line does not pass over a point that has no value.
    let line = |values: Vec<Option<scene::Point>>| {
        values.split(Option::is_none).map(|run| run.iter().flatten().copied().collect()).collect()
    };
    let mut keys = Vec::new();
    for (index, Curve { name, points }) in curves.iter().enumerate() {
        scene
            .lines(line(points.iter().map(|point| at(point, bound(point))).collect()), bound_pen());
        scene.lines(
            line(points.iter().map(|point| at(point, point.worst)).collect()),
            ink(index).pen(1.6),
        );
        for point in points {
            at(point, point.worst)
                .into_iter()
                .for_each(|at| marker(&mut scene, index, at, point.is_exact()));
        }
        keys.push((Key::Curve(index), text::elided(name, 40)));
    }
    if points().any(|point| bound(point).is_some()) {
        keys.push((Key::Bound, "bound for that case".into()));
    }
    if points().any(|point| point.worst.is_some() && !point.is_exact()) {
        keys.push((Key::Inexact, "hollow: the maximum may be larger".into()));
    }
    scene.legend(30.0, keys, |scene, key, (x, y)| match key {
        Key::Curve(index) => {
            scene.line((x - 9.0, y), (x + 9.0, y), ink(index).pen(1.6));
            marker(scene, index, (x, y), curves[index].points.iter().any(Point::is_exact));
        }
        Key::Bound => scene.line((x - 9.0, y), (x + 9.0, y), bound_pen()),
        Key::Inexact => {
            scene.circle((x + 5.0, y), 3.0, Ink::White.solid(), Some(Ink::Grey.pen(1.2)))
        }
    });
    Picture(scene)
}

/// Powers of ten, and on a short scale their doubles and fivefolds.
fn time_ticks(scale: &Scale, rules: Rules) -> Ticks {
    let (low, high) = scale.range();
    let factors = if high - low < 2600 { &[1, 2, 5][..] } else { &[1] };
    let values =
        factors.iter().flat_map(|factor| (0..=18).map(move |power| factor * 10i64.pow(power)));
    let shown = values.filter(|&value| (low..=high).contains(&logarithm(value)));
    let marks = shown.map(|value| (scale.at(logarithm(value)), text::rounded(value))).collect();
    let title = match (rules.measure, rules.clock) {
        (Measure::Time, Clock::Early) => "worst meeting time (rounds)",
        (Measure::Time, Clock::Late) => "worst time, late clock (rounds)",
        (Measure::Cost, Clock::Early) => "worst cost (edges)",
        (Measure::Cost, Clock::Late) => "worst cost, late clock (edges)",
    };
    Ticks { marks, title: title.into() }
}

fn ink(curve: usize) -> Ink {
    INKS[curve % INKS.len()]
}

fn bound_pen() -> scene::Pen {
    Ink::Grey.pen(1.3).dashed()
}

/// Curves differ in shape as well as in colour.
fn marker(scene: &mut Scene, curve: usize, (x, y): scene::Point, is_exact: bool) {
    let (corners, radius, turn) =
        [(12, 2.8, 0.0), (4, 3.6, 0.5), (3, 4.0, 0.0), (4, 3.8, 0.0), (3, 4.0, 0.5)][curve % 5];
    let corner = |k: i32| {
        let (sin, cos) = ((f64::from(k) + turn) * TAU / f64::from(corners)).sin_cos();
        (x + radius * sin, y - radius * cos)
    };
    let inside = if is_exact { ink(curve) } else { Ink::White };
    scene.polygon((0..corners).map(corner).collect(), inside.solid(), Some(ink(curve).pen(1.2)));
}
