//! A picture as plain shapes, from which both the SVG and the TikZ are written.
//!
//! Coordinates are pixels from the top left corner.

use super::text;

pub type Point = (f64, f64);

/// The size of all text but titles.
pub const FONT: f64 = 11.0;

/// The colours, by what they stand for. The hues are from Okabe and Ito's palette for colour-blind readers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ink {
    Early,
    Late,
    Green,
    Pink,
    Orange,
    Sky,
    Highlight,
    Black,
    Grey,
    Grid,
    White,
}

impl Ink {
    /// The early and the late agent's.
    pub const AGENTS: [Self; 2] = [Self::Early, Self::Late];

    pub fn hex(self) -> &'static str {
        match self {
            Self::Early => "0072B2",
            Self::Late => "D55E00",
            Self::Green => "009E73",
            Self::Pink => "CC79A7",
            Self::Orange => "E69F00",
            Self::Sky => "56B4E9",
            Self::Highlight => "F0E442",
            Self::Black => "1A1A1A",
            Self::Grey => "666666",
            Self::Grid => "E2E2E2",
            Self::White => "FFFFFF",
        }
    }

    pub fn pen(self, width: f64) -> Pen {
        Pen { ink: self, width, dash: None }
    }

    pub fn tint(self, opacity: f64) -> Fill {
        Fill { ink: self, opacity }
    }

    pub fn solid(self) -> Fill {
        self.tint(1.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub ink: Ink,
    pub width: f64,
    /// The lengths of a dash and of a gap.
    pub dash: Option<(f64, f64)>,
}

impl Pen {
    pub fn dashed(self) -> Self {
        Self { dash: Some((5.0, 4.0)), ..self }
    }

    /// Long dashes, with gaps that are as long once the round caps are counted.
    pub fn broken(self) -> Self {
        Self { dash: Some((4.0, 4.0 + 2.0 * self.width)), ..self }
    }

    pub fn dotted(self) -> Self {
        Self { dash: Some((0.1, 3.5)), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fill {
    pub ink: Ink,
    pub opacity: f64,
}

/// Which part of a text stands at its point. The point is always on the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads from bottom to top.
    Upright,
}

#[derive(Clone, Debug)]
pub struct Text {
    pub at: Point,
    pub words: String,
    pub anchor: Anchor,
    pub ink: Ink,
    pub size: f64,
    pub bold: bool,
}

impl Text {
    pub fn new(at: Point, anchor: Anchor, words: impl Into<String>) -> Self {
        Self { at, words: words.into(), anchor, ink: Ink::Black, size: FONT, bold: false }
    }

    pub fn ink(self, ink: Ink) -> Self {
        Self { ink, ..self }
    }

    pub fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub fn small(self) -> Self {
        Self { size: 9.5, ..self }
    }

    pub fn width(&self) -> f64 {
        text::width(&self.words) * self.size / FONT * if self.bold { 1.13 } else { 1.0 }
    }
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// Several lines through points.
    Lines(Vec<Vec<Point>>, Pen),
    Polygon(Vec<Point>, Fill, Option<Pen>),
    Circle(Point, f64, Fill, Option<Pen>),
    Text(Text),
}

#[derive(Clone, Debug)]
pub struct Scene {
    pub width: f64,
    pub height: f64,
    /// What the picture shows, for those who cannot see it.
    pub description: String,
    /// From back to front.
    pub shapes: Vec<Shape>,
}

impl Scene {
    /// An empty picture, whose height grows as parts are put under each other.
    pub fn new(width: f64, description: String) -> Self {
        Self { width, height: 4.0, description, shapes: Vec::new() }
    }

    /// An empty scene for shapes that will be added to this one.
    pub fn part(&self) -> Self {
        Self::new(self.width, String::new())
    }

    pub fn line(&mut self, from: Point, to: Point, pen: Pen) {
        self.lines(vec![vec![from, to]], pen);
    }

    pub fn lines(&mut self, mut lines: Vec<Vec<Point>>, pen: Pen) {
        lines.retain(|points| points.len() > 1);
        match self.shapes.last_mut() {
            _ if lines.is_empty() => {}
            Some(Shape::Lines(earlier, same)) if *same == pen => earlier.extend(lines),
            _ => self.shapes.push(Shape::Lines(lines, pen)),
        }
    }

    pub fn polygon(&mut self, points: Vec<Point>, fill: Fill, pen: Option<Pen>) {
        self.shapes.push(Shape::Polygon(points, fill, pen));
    }

    pub fn rectangle(&mut self, a: Point, b: Point, fill: Fill, pen: Option<Pen>) {
        self.polygon(vec![a, (b.0, a.1), b, (a.0, b.1)], fill, pen);
    }

    pub fn circle(&mut self, centre: Point, radius: f64, fill: Fill, pen: Option<Pen>) {
        self.shapes.push(Shape::Circle(centre, radius, fill, pen));
    }

    pub fn star(&mut self, (x, y): Point) {
        let corner = |k: i32| {
            let (sin, cos) = (f64::from(k) * std::f64::consts::PI / 5.0).sin_cos();
            let radius = if k % 2 == 0 { 7.5 } else { 3.2 };
            (x + radius * sin, y - radius * cos)
        };
        self.polygon((0..10).map(corner).collect(), Ink::Black.solid(), Some(Ink::White.pen(0.6)));
    }

    pub fn text(&mut self, text: Text) {
        self.shapes.push(Shape::Text(text));
    }

    /// Adds a line of text under all that is there, breaking it at spaces if it is too long.
    pub fn paragraph(&mut self, words: &str, style: impl Fn(Text) -> Text) {
        let styled = |words: &str, y| style(Text::new((4.0, y), Anchor::Start, words));
        let mut lines: Vec<String> = Vec::new();
        for word in words.split(' ') {
            match lines.last_mut() {
                Some(line) if styled(&format!("{line} {word}"), 0.0).width() < self.width - 8.0 => {
                    *line = format!("{line} {word}");
                }
                _ => lines.push(word.into()),
            }
        }
        for line in lines {
            self.height += 15.0;
            self.text(styled(&line, self.height - 3.0));
        }
    }

    /// Adds a key under all that is there. Each symbol is drawn around the point that it is given.
    pub fn legend<K>(
        &mut self,
        left: f64,
        entries: impl IntoIterator<Item = (K, String)>,
        symbol: impl Fn(&mut Self, K, Point),
    ) {
        let mut x = f64::INFINITY;
        for (key, words) in entries {
            let width = 23.0 + text::width(&words);
            if x + width > self.width {
                (x, self.height) = (left, self.height + 16.0);
            }
            symbol(self, key, (x + 9.0, self.height - 7.5));
            self.text(Text::new((x + 23.0, self.height - 4.0), Anchor::Start, words));
            x += width + 12.0;
        }
        self.height += 4.0;
    }
}

/// A coordinate or a length, to a tenth of a pixel.
pub fn short(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (value * 10.0).round() / 10.0 + 0.0
}
