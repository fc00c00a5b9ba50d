//! A scene as TikZ. It needs no TikZ library, and sets its text in the document's font.

use super::scene::{Anchor, Fill, Ink, Pen, Point, Scene, Shape, Text, short};
use super::text::{self, THIN_SPACE};
use std::collections::BTreeSet;

/// A diagram is then as wide as the text of a LIPIcs paper.
const POINTS_PER_PIXEL: f64 = 0.62;

/// The file is a picture for `\input` where TikZ is loaded, and a whole document where it is not.
pub fn write(scene: &Scene) -> String {
    let mut writer = Writer::default();
    let shapes: String = scene.shapes.iter().map(|shape| writer.shape(shape) + ";\n").collect();
    let define = |ink: &Ink| format!("\\definecolor{{{}}}{{HTML}}{{{}}}\n", name(*ink), ink.hex());
    let colours: String = writer.inks.iter().map(define).collect();
    let (width, height) = (points(scene.width), points(scene.height));
    let (page_width, page_height) = (width.ceil() + 10.0, height.ceil() + 10.0);
    let corner = point((scene.width, scene.height));
    format!(
        r"% Made by linemeet. Load tikz and \input this file, or give it to pdflatex as it is.
\ifdefined\tikzpicture\else
  \documentclass{{article}}
  \usepackage[papersize={{{page_width}pt,{page_height}pt}},margin=4pt]{{geometry}}
  \usepackage{{tikz}}
  \def\linemeetalone{{\end{{document}}}}
  \pagestyle{{empty}}\begin{{document}}\noindent
\fi
\begin{{tikzpicture}}[scale={{min(1,\linewidth/{}pt)}}, transform shape,
  x={POINTS_PER_PIXEL}pt, y=-{POINTS_PER_PIXEL}pt, line cap=round, line join=round, inner sep=0pt]
{colours}\useasboundingbox (0,0) rectangle {corner};
{shapes}\end{{tikzpicture}}%
\ifdefined\linemeetalone\expandafter\linemeetalone\fi
",
        width.ceil()
    )
}

#[derive(Default)]
struct Writer {
    /// The colours used so far.
    inks: BTreeSet<Ink>,
}

impl Writer {
    fn shape(&mut self, shape: &Shape) -> String {
        match shape {
            Shape::Lines(lines, pen) => {
                let lines: Vec<_> = lines.iter().map(|line| path(line)).collect();
                format!("\\path[{}] {}", self.pen(*pen), lines.join("\n  "))
            }
            Shape::Polygon(corners, fill, pen) => {
                format!("\\path[{}] {}--cycle", self.paint(*fill, *pen), path(corners))
            }
            Shape::Circle(centre, radius, fill, pen) => {
                let paint = self.paint(*fill, *pen);
                format!("\\path[{paint}] {} circle[radius={}pt]", point(*centre), points(*radius))
            }
            Shape::Text(text) => self.text(text),
        }
    }

    fn ink(&mut self, ink: Ink) -> String {
        self.inks.insert(ink);
        name(ink)
    }

    fn pen(&mut self, Pen { ink, width, dash }: Pen) -> String {
        let dash = dash
            .map(|(on, off)| format!(", dash pattern=on {}pt off {}pt", points(on), points(off)));
        format!(
            "draw={}, line width={}pt{}",
            self.ink(ink),
            points(width),
            dash.unwrap_or_default()
        )
    }

    fn paint(&mut self, Fill { ink, opacity }: Fill, pen: Option<Pen>) -> String {
        let mut options = vec![format!("fill={}", self.ink(ink))];
        options.extend((opacity < 1.0).then(|| format!("fill opacity={opacity}")));
        options.extend(pen.map(|pen| self.pen(pen)));
        options.join(", ")
    }

    fn text(&mut self, Text { at, words, anchor, ink, size, bold }: &Text) -> String {
        let anchor = match anchor {
            Anchor::Start => "base west",
            Anchor::Middle => "base",
            Anchor::End => "base east",
            Anchor::Upright => "base, rotate=90",
        };
        // Computer Modern comes in whole sizes only.
        let size = points(*size).round();
        let run = |(is_raised, run): (bool, String)| {
            let run: String = run.chars().map(escaped).collect();
            if is_raised { format!("\\textsuperscript{{{run}}}") } else { run }
        };
        format!(
            "\\node[anchor={anchor}, text={}, font=\\fontsize{{{size}}}{{{size}}}{}] at {} {{{}}}",
            self.ink(*ink),
            if *bold { "\\bfseries" } else { "\\selectfont" },
            point(*at),
            text::runs(words).into_iter().map(run).collect::<String>()
        )
    }
}

fn name(ink: Ink) -> String {
    format!("linemeet{ink:?}")
}

fn points(pixels: f64) -> f64 {
    (pixels * POINTS_PER_PIXEL * 100.0).round() / 100.0
}

fn point((x, y): Point) -> String {
    format!("({},{})", short(x), short(y))
}

fn path(through: &[Point]) -> String {
    let line = |some: &[Point]| some.iter().copied().map(point).collect::<Vec<_>>().join("--");
    through.chunks(8).map(line).collect::<Vec<_>>().join("\n  --")
}

/// A character as LaTeX that prints it and does nothing else. One that pdflatex may not have is spelt out.
fn escaped(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        // These would form ligatures.
        '-' | '`' | '\'' => format!("{c}{{}}"),
        THIN_SPACE => "\\,".into(),
        '−' => "$-$".into(),
        '–' => "\\textendash{}".into(),
        '×' => "$\\times$".into(),
        '·' => "$\\cdot$".into(),
        '…' => "\\dots{}".into(),
        'κ' => "$\\kappa$".into(),
        ' '..='~' => c.into(),
        'À'..='ÿ' if !"ÐÞðþ÷".contains(c) => c.into(),
        _ => format!("{{[U+{:04X}]}}", u32::from(c)),
    }
}
