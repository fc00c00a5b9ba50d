//! A scene as SVG, with no ids, scripts or style sheets, so that many can stand in one page.

use super::scene::{Anchor, FONT, Fill, Ink, Pen, Point, Scene, Shape, Text, short};
use super::text;

pub fn write(scene: &Scene) -> String {
    let (width, height) = (short(scene.width), scene.height.ceil());
    let shapes: String = scene.shapes.iter().map(|one| shape(one) + "\n").collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"{FONT}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n{shapes}</svg>\n",
        escaped(&text::printable(&scene.description))
    )
}

fn shape(shape: &Shape) -> String {
    match shape {
        Shape::Lines(lines, pen) => {
            let moves: String = lines.iter().map(|line| format!("M{}", points(line))).collect();
            format!("<path d=\"{moves}\" fill=\"none\"{}/>", stroke(Some(*pen)))
        }
        Shape::Polygon(corners, inside, pen) => {
            format!("<path d=\"M{}Z\"{}{}/>", points(corners), fill(*inside), stroke(*pen))
        }
        Shape::Circle((x, y), radius, inside, pen) => format!(
            "<circle cx=\"{}\" cy=\"{}\" r=\"{radius}\"{}{}/>",
            short(*x),
            short(*y),
            fill(*inside),
            stroke(*pen)
        ),
        Shape::Text(words) => text(words),
    }
}

fn points(points: &[Point]) -> String {
    points.iter().map(|&(x, y)| format!("{},{}", short(x), short(y))).collect::<Vec<_>>().join(" ")
}

fn fill(Fill { ink, opacity }: Fill) -> String {
    let opacity =
        if opacity < 1.0 { format!(" fill-opacity=\"{opacity}\"") } else { String::new() };
    format!(" fill=\"#{}\"{opacity}", ink.hex())
}

fn stroke(pen: Option<Pen>) -> String {
    let Some(Pen { ink, width, dash }) = pen else { return String::new() };
    let dash = dash.map(|(on, off)| format!(" stroke-dasharray=\"{on} {off}\""));
    format!(" stroke=\"#{}\" stroke-width=\"{width}\"{}", ink.hex(), dash.unwrap_or_default())
}

fn text(Text { at, words, anchor, ink, size, bold }: &Text) -> String {
    let (x, y) = (short(at.0), short(at.1));
    let mut tag = format!("<text x=\"{x}\" y=\"{y}\"{}", fill(Ink::solid(*ink)));
    tag += &match anchor {
        Anchor::Start => String::new(),
        Anchor::Middle => " text-anchor=\"middle\"".into(),
        Anchor::End => " text-anchor=\"end\"".into(),
        Anchor::Upright => format!(" text-anchor=\"middle\" transform=\"rotate(-90 {x} {y})\""),
    };
    if *size != FONT {
        tag += &format!(" font-size=\"{size}\"");
    }
    tag += if *bold { " font-weight=\"bold\">" } else { ">" };
    // Not every browser knows `baseline-shift`, so an exponent steps up and the next run steps down.
    for (index, (is_raised, run)) in text::runs(words).into_iter().enumerate() {
        let run = escaped(&run);
        tag += &match (is_raised, index) {
            (true, _) => {
                format!("<tspan dy=\"-4\" font-size=\"{}\">{run}</tspan>", short(size * 0.72))
            }
            (false, 0) => run,
            (false, _) => format!("<tspan dy=\"4\">{run}</tspan>"),
        };
    }
    tag + "</text>"
}

fn escaped(text: &str) -> String {
    maud::html! { (text) }.into_string()
}
