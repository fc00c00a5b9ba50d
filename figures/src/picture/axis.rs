//! Axes: where a number lies on the page, and the ticks that say so.

use super::scene::{Anchor, Ink, Scene, Text};
use super::text;

/// A rising map from whole numbers to pixels that is linear between its knots.
///
/// Differences are taken before anything is rounded, so the last ten rounds of 10^18 are still exact.
#[derive(Clone, Debug)]
pub struct Scale {
    knots: Vec<(i64, f64)>,
}

impl Scale {
    /// There must be at least two knots, with rising numbers.
    pub fn through(knots: Vec<(i64, f64)>) -> Self {
        Self { knots }
    }

    pub fn linear((low, high): (i64, i64), (from, to): (f64, f64)) -> Self {
        Self::through(vec![(low, from), (high.max(low + 1), to)])
    }

    /// The same scale for numbers that are `factor` times as large.
    pub fn times(&self, factor: i64) -> Self {
        Self::through(self.knots.iter().map(|&(value, at)| (value * factor, at)).collect())
    }

    pub fn knots(&self) -> impl Iterator<Item = i64> {
        self.knots.iter().map(|knot| knot.0)
    }

    pub fn is_linear(&self) -> bool {
        self.knots.len() == 2
    }

    pub fn range(&self) -> (i64, i64) {
        (self.knots[0].0, self.knots[self.knots.len() - 1].0)
    }

    /// Whether its numbers are long and differ only in their last digits.
    pub fn needs_origin(&self) -> bool {
        let (low, high) = self.range();
        let size = low.abs().max(high.abs());
        size >= 1_000_000 && size / 50 > high - low
    }

    fn part(&self, is_before: impl Fn(&(i64, f64)) -> bool) -> [(i64, f64); 2] {
        let index = self.knots.partition_point(is_before).clamp(1, self.knots.len() - 1);
        [self.knots[index - 1], self.knots[index]]
    }

    pub fn at(&self, value: i64) -> f64 {
        let [(a, from), (b, to)] = self.part(|knot| knot.0 < value);
        from + (to - from) * (value - a) as f64 / (b - a) as f64
    }

    /// Half way from `value` to the next number.
    pub fn after(&self, value: i64) -> f64 {
        self.at(value).midpoint(self.at(value + 1))
    }

    /// The pixels from `from` to `to`.
    pub fn length(&self, from: i64, to: i64) -> f64 {
        (self.at(to) - self.at(from)).abs()
    }

    /// A number about `pixels` to the right of `value`, and larger than it.
    pub fn beyond(&self, value: i64, pixels: f64) -> i64 {
        let x = self.at(value) + pixels;
        let [(a, from), (b, to)] = self.part(|knot| knot.1 < x);
        a.saturating_add(((x - from) / (to - from) * (b - a) as f64) as i64).max(value + 1)
    }
}

/// Multiples of 1, 2 or 5 times a power of ten in `low..=high`: as many as there can be, up to `most`.
pub fn round_numbers(low: i64, high: i64, most: i64) -> Vec<i64> {
    let mut steps = (0..=18).flat_map(|exponent| [1, 2, 5].map(|m| m * 10i64.pow(exponent)));
    let step = steps.find(|step| (high - low) / step < most.max(2)).unwrap_or(i64::MAX);
    (-(-low).div_euclid(step)..=high.div_euclid(step)).map(|k| k * step).collect()
}

/// The ticks and the title of one axis.
pub struct Ticks {
    /// Pixels and words. Of two that would overlap, the earlier is kept.
    pub marks: Vec<(f64, String)>,
    pub title: String,
}

impl Ticks {
    /// Round numbers about `spacing` pixels apart, counted from `origin`. Long numbers are given in a power
    /// of ten of the unit, and the title says so.
    pub fn even(scale: &Scale, spacing: f64, (name, unit): (&str, &str), origin: i64) -> Self {
        let (low, high) = scale.range();
        let (low, high) = (low - origin, high - origin);
        let digits = low.abs().max(high.abs()).max(1).ilog10();
        let exponent = if digits < 6 { 0 } else { digits / 3 * 3 };
        let most = (scale.length(low + origin, high + origin) / spacing) as i64 + 1;
        let mark = |value| (scale.at(value + origin), text::scaled(value, exponent));
        let times = if exponent == 0 { String::new() } else { text::power_of_ten(exponent) + " " };
        Self {
            marks: round_numbers(low, high, most).into_iter().map(mark).collect(),
            title: format!("{name} ({times}{unit})"),
        }
    }

    /// Ticks for a number of rounds that is called `name`, counted from `origin` if that is shorter.
    pub fn rounds(scale: &Scale, name: &str, origin: i64) -> Self {
        if !scale.needs_origin() {
            return Self::even(scale, 60.0, (name, "rounds"), 0);
        }
        Self::even(scale, 60.0, (&format!("{name} − {}", text::number(origin)), "rounds"), origin)
    }

    /// The marks that have room, if each needs `room` pixels.
    fn spaced(&self, room: impl Fn(&str) -> f64) -> Vec<&(f64, String)> {
        let mut kept: Vec<&(f64, String)> = Vec::new();
        for mark @ (at, words) in &self.marks {
            let is_clear = |(other, theirs): &&(f64, String)| {
                theirs != words && (at - other).abs() >= room(words).midpoint(room(theirs))
            };
            if kept.iter().all(is_clear) {
                kept.push(mark);
            }
        }
        kept
    }
}

/// The rectangle in which something is plotted.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Frame {
    /// A frame under all that is in `scene`, which grows to hold it and its lower axis.
    pub fn add(scene: &mut Scene, height: f64) -> Self {
        let top = scene.height;
        scene.height += height + 38.0;
        Self { left: 72.0, right: scene.width - 24.0, top, bottom: top + height }
    }

    pub fn rules(&self, scene: &mut Scene, heights: impl IntoIterator<Item = f64>) {
        let rule = |y| vec![(self.left, y), (self.right, y)];
        scene.lines(heights.into_iter().map(rule).collect(), Ink::Grid.pen(0.6));
    }

    pub fn axes(&self, scene: &mut Scene, across: &Ticks, up: &Ticks) {
        let Self { left, right, top, bottom } = *self;
        let (xs, ys) = (across.spaced(|words| text::width(words) + 8.0), up.spaced(|_| 12.0));
        let mut lines = vec![vec![(left, top), (left, bottom), (right, bottom)]];
        lines.extend(xs.iter().map(|&&(x, _)| vec![(x, bottom), (x, bottom + 4.0)]));
        lines.extend(ys.iter().map(|&&(y, _)| vec![(left - 4.0, y), (left, y)]));
        scene.lines(lines, Ink::Grey.pen(0.8));
        for (x, words) in xs {
            let x = x.min(scene.width - text::width(words) / 2.0);
            scene.text(Text::new((x, bottom + 16.0), Anchor::Middle, words));
        }
        let mut widest: f64 = 0.0;
        for (y, words) in ys {
            let mut tick = Text::new((left - 6.0, y + 3.8), Anchor::End, words);
            tick = if tick.width() > 50.0 { tick.small() } else { tick };
            widest = widest.max(tick.width());
            scene.text(tick);
        }
        scene.text(Text::new((left.midpoint(right), bottom + 31.0), Anchor::Middle, &across.title));
        let beside = ((left - widest - 14.0).max(10.0), top.midpoint(bottom));
        scene.text(Text::new(beside, Anchor::Upright, &up.title));
    }
}
