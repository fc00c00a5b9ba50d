//! Putting one scene into another, cut to a strip or turned.

use super::scene::{Anchor, Point, Scene, Shape, Text};
use std::ops::RangeInclusive;

impl Scene {
    /// Cuts off all that lies above or below these heights.
    pub fn clip(&mut self, strip: RangeInclusive<f64>) {
        self.shapes.retain_mut(|shape| match shape {
            Shape::Lines(lines, _) => {
                *lines = lines.iter().flat_map(|line| within(line, &strip)).collect();
                !lines.is_empty()
            }
            Shape::Polygon(corners, ..) => {
                let is_above = corners.iter().all(|(_, y)| y < strip.start());
                let is_below = corners.iter().all(|(_, y)| y > strip.end());
                corners.iter_mut().for_each(|(_, y)| *y = y.clamp(*strip.start(), *strip.end()));
                !is_above && !is_below
            }
            Shape::Circle((_, y), ..) | Shape::Text(Text { at: (_, y), .. }) => strip.contains(y),
        });
    }

    /// Adds the shapes of `part`, which `turned` rotates by a right angle and may mirror. Its texts then read
    /// from bottom to top.
    pub fn add_turned(&mut self, part: Self, turned: impl Fn(Point) -> Point) {
        let turn = |point: &mut Point| *point = turned(*point);
        for mut shape in part.shapes {
            match &mut shape {
                Shape::Lines(lines, _) => lines.iter_mut().flatten().for_each(turn),
                Shape::Polygon(corners, ..) => corners.iter_mut().for_each(turn),
                Shape::Circle(centre, ..) => turn(centre),
                Shape::Text(text) => {
                    let above_baseline = 0.35 * text.size;
                    let to_middle = match text.anchor {
                        Anchor::Start => text.width() / 2.0,
                        Anchor::End => -text.width() / 2.0,
                        Anchor::Middle | Anchor::Upright => 0.0,
                    };
                    let (x, y) = turned((text.at.0 + to_middle, text.at.1 - above_baseline));
                    text.at = (x + above_baseline, y);
                    text.anchor = Anchor::Upright;
                }
            }
            self.shapes.push(shape);
        }
    }
}

/// The parts of a line that lie in a strip.
fn within(line: &[Point], strip: &RangeInclusive<f64>) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    for (&a, &b) in line.iter().zip(&line[1..]) {
        if a.1.max(b.1) < *strip.start() || a.1.min(b.1) > *strip.end() {
            continue;
        }
        let [from, to] = [a, b].map(|end| match end.1.clamp(*strip.start(), *strip.end()) {
            y if y == end.1 => end,
            y => (a.0 + (b.0 - a.0) * (y - a.1) / (b.1 - a.1), y),
        });
        match parts.last_mut() {
            Some(part) if part.last() == Some(&from) => part.push(to),
            _ => parts.push(vec![from, to]),
        }
    }
    parts
}
