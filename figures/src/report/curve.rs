//! The meeting times of one algorithm as one quantity grows.

use super::page;
use crate::Result;
use crate::tables::Table;
use crate::words::{or_dash, standing};
use linemeet_core::{Algorithm, Assumptions, Round, Verdict};
use linemeet_search::parallel::map_all;
use linemeet_search::{Context, Row, Space, search};
use maud::{Markup, html};

pub struct Point {
    pub x: i64,
    /// The time of a case that was replayed; `None` if it does not meet.
    pub worst: Option<Round>,
    pub upper: Option<Round>,
    pub bound: Option<Round>,
    /// One word for what is established.
    pub standing: &'static str,
    pub verdict: Verdict,
    pub assumes: Assumptions,
}

impl Point {
    pub fn of(x: i64, row: &Row) -> Self {
        let Row { worst, upper, bound, verdict, assumes, .. } = *row;
        Self { x, worst, upper, bound, standing: standing(row), verdict, assumes }
    }

    pub fn is_exact(&self) -> bool {
        self.worst.is_some() && self.worst == self.upper
    }

    /// How much of its bound the case uses.
    pub fn share(&self) -> Option<f64> {
        Some(self.worst? as f64 / self.bound.filter(|&bound| bound > 0)? as f64)
    }
}

pub struct Curve {
    pub name: String,
    pub points: Vec<Point>,
}

impl Curve {
    pub fn new(algorithm: &dyn Algorithm, points: impl IntoIterator<Item = Point>) -> Self {
        Self { name: algorithm.name().into(), points: points.into_iter().collect() }
    }

    /// Searches each space, and puts its row at the given x.
    pub fn search(
        algorithm: &dyn Algorithm,
        spaces: Vec<(i64, Space)>,
        context: Context<'_>,
    ) -> Result<(Self, Vec<Row>)> {
        let one = |(_, space): &(i64, Space)| {
            context.check().and_then(|()| search(algorithm, space, &context))
        };
        let rows = map_all(&spaces, one)?;
        let points = spaces.iter().zip(&rows).map(|((x, _), row)| Point::of(*x, row));
        Ok((Self::new(algorithm, points), rows))
    }

    pub fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        self.points.iter().map(|point| point.verdict)
    }
}

/// What any of these curves rests on.
pub fn assumptions<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Assumptions {
    curves
        .into_iter()
        .flat_map(|curve| &curve.points)
        .flat_map(|point| point.assumes.iter())
        .collect()
}

/// All the numbers of some curves as CSV. Their x is called `across`.
pub fn csv(curves: &[Curve], across: &str) -> String {
    let mut table =
        Table::new(&["algorithm", across, "worst", "upper", "bound", "answer", "verdict"]);
    for Curve { name, points } in curves {
        for point in points {
            let numbers = [Some(point.x), point.worst, point.upper, point.bound].map(or_dash);
            let words = [point.standing.into(), point.verdict.to_string()];
            table.push([name.clone()].into_iter().chain(numbers).chain(words));
        }
    }
    table.csv()
}

/// All the numbers of some curves, whose x is called `across`.
pub fn table(curves: &[Curve], across: &str) -> Markup {
    let is_named = curves.len() > 1;
    html! {
        div.scroll { table {
            thead { tr {
                @if is_named { th { "algorithm" } }
                @for name in [across, "worst", "upper", "bound", "worst/bound"] { th.number { (name) } }
                th { "answer" } th { "verdict" }
            } }
            tbody { @for curve in curves { @for point in &curve.points { tr {
                @if is_named { td { (curve.name) } }
                @for value in [Some(point.x), point.worst, point.upper, point.bound] {
                    td.number { (or_dash(value)) }
                }
                td.number { (or_dash(point.share().map(|share| format!("{share:.3}")))) }
                td { (point.standing) }
                td { (page::badge(point.verdict)) }
            } } } }
        } }
    }
}
