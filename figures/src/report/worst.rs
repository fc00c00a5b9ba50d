//! One algorithm: its worst case against its bound, as the distance and the level grow, and a witness.

use super::chart;
use super::curve::{self, Curve, Point};
use super::grid::Grid;
use super::page;
use super::plan::Plan;
use super::section::{Chart, Section};
use crate::diagram::Diagram;
use crate::picture::text::{self, counted};
use crate::words::{self, ending, quoted};
use crate::{Error, Result};
use linemeet_core::{Algorithm, Kappa, Knows, Label, Level, Verdict, replay};
use linemeet_search::{Context, Row, Space};
use maud::{Markup, html};
use std::path::Path;

pub fn run(grid: &Grid<'_>, plan: &Plan, context: Context<'_>) -> Result<Section> {
    let algorithm = grid.algorithm;
    let spaces = grid.spaces(context)?;
    let points = spaces.iter().map(|space| (space.distance.get(), space.clone())).collect();
    let (by_distance, mut rows) = Curve::search(algorithm, points, context)?;
    let max_label = &spaces[0].max_label;
    let top = grid.levels(context)?;
    let fixed = plan.fixed_space();
    // The canonical line has its own labels.
    let is_canonical = algorithm.knows() == Knows::Position;
    let shows_levels = !is_canonical && !grid.tells_nothing(context)?;
    let levels = (1..=top).filter(|_| shows_levels).map(|level| {
        let mut space = fixed.clone();
        space.max_label = Label::largest_of(Level::new(level)?);
        Ok((level, space))
    });
    let (by_level, more) = Curve::search(algorithm, levels.collect::<Result<_>>()?, context)?;

    let summary = summary(&by_distance, &by_level);
    let verdict = rows.iter().chain(&more).map(ending).max().unwrap_or(Verdict::Holds);
    rows.extend(more.into_iter().filter(|row| row.verdict == Verdict::Violated));
    let assumes = curve::assumptions([&by_distance, &by_level]);
    let by_distance = [by_distance];
    let by_level = [by_level];
    let name = short_name(algorithm);
    let growth = chart::of(&name, &by_distance, chart::DISTANCE, fixed.rules());
    let levels = shows_levels.then(|| chart::of(&name, &by_level, chart::LEVEL, fixed.rules()));
    let (witness, pictures) = witness(algorithm, &rows, plan)?;
    let scope = match is_canonical {
        true => "all starts and delays on the canonical line".into(),
        false => format!(
            "all labelings, ports and delays, with start labels up to {}",
            text::label(max_label)
        ),
    };
    let body = html! {
        div.pair {
            (page::figure(
                &growth.picture,
                &format!("Growth in the distance: {scope}."),
            ))
            @if let Some(levels) = &levels {
                (page::figure(
                    &levels.picture,
                    &format!("Growth in the level, which is log* of the larger start label, at D\u{a0}=\u{a0}{}.", fixed.distance),
                ))
            }
        }
        details {
            summary { "The numbers, and how to get them" }
            (curve::table(&by_distance, "D"))
            (page::command(&command(algorithm, &distances(&spaces), fixed, &max_label.to_string())))
            @if shows_levels {
                (curve::table(&by_level, "level"))
                (page::command(&command(algorithm, &fixed.distance.to_string(), fixed, &format!("tower({top})"))))
            }
        }
        (witness)
    };
    let charts = [growth].into_iter().chain(levels).chain(pictures).collect();
    Ok(Section::new(summary, verdict, assumes, charts, body))
}

/// Its name without a script's folder and ending.
fn short_name(algorithm: &dyn Algorithm) -> String {
    Path::new(algorithm.name()).file_stem().unwrap_or_default().to_string_lossy().into()
}

fn summary(by_distance: &Curve, by_level: &Curve) -> String {
    let points = || by_distance.points.iter().chain(&by_level.points);
    let exact = points().filter(|point| point.is_exact()).count();
    let all = counted(points().count() as i64, "worst case");
    let closest = points().filter_map(Point::share).max_by(f64::total_cmp);
    let verdict = match (points().map(|point| point.verdict).max(), closest) {
        (Some(Verdict::Violated), _) => "A case beats its bound or never meets.".into(),
        (Some(Verdict::Holds), Some(share)) => {
            format!("The bound holds; the slowest cases take up to {:.1}% of it.", 100.0 * share)
        }
        (Some(Verdict::Holds), None) => {
            "The agents always meet; no bound is claimed under these rules.".into()
        }
        _ => "No violation was found, but one is not ruled out.".to_string(),
    };
    format!("Exact: {exact} of {all}. {verdict}")
}

/// The first violation, or else the witness at the fixed distance.
fn witness(algorithm: &dyn Algorithm, rows: &[Row], plan: &Plan) -> Result<(Markup, [Chart; 2])> {
    let fixed = plan.fixed_space();
    let violated = rows.iter().find(|row| row.verdict == Verdict::Violated);
    let row = violated.or(rows.iter().find(|row| row.distance == fixed.distance));
    let row = row.ok_or_else(|| Error::Empty("no distance was searched".into()))?;
    let case = row.violation.as_ref().unwrap_or(&row.witness);
    let subject =
        Diagram::new(algorithm, case, replay(algorithm, case, fixed.limits)?, fixed.limits);
    let heading = match (violated, row.exact) {
        (Some(_), _) => "A violation",
        (None, true) => "A worst case",
        (None, false) => "The slowest case found",
    };
    let chart = |kind: &str, picture, csv: fn(&Diagram<'_>) -> Result<String>| {
        // A long walk has a long table.
        let csv = if plan.keeps_charts { csv(&subject)? } else { String::new() };
        Result::<_>::Ok(Chart::new(&format!("{}-{kind}", short_name(algorithm)), picture, csv))
    };
    let spacetime = chart("diagram", subject.spacetime()?, |it| it.spacetime_csv())?;
    let delays = chart("delays", subject.delays()?, |it| it.delays_csv())?;
    let body = html! {
        h3 { (heading) " at D = " (row.distance) }
        div.wide {
            (page::figure(&spacetime.picture, "Both walks, from the early agent's wake-up on."))
            (page::figure(&delays.picture, "The same labels, ports and starts with other delays."))
        }
        details {
            summary { "Its case file, for " code { "linemeet replay" } }
            pre { ((plan.stored)(case)) }
        }
    };
    Ok((body, [spacetime, delays]))
}

/// The distances as a value of `--distance`.
fn distances(spaces: &[Space]) -> String {
    let all: Vec<_> = spaces.iter().map(|space| space.distance.get()).collect();
    let range = |run: &[i64]| match run {
        [first, .., last] => format!("{first}..{last}"),
        _ => run[0].to_string(),
    };
    all.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

fn command(algorithm: &dyn Algorithm, distance: &str, space: &Space, max_label: &str) -> String {
    let mut command = format!("linemeet search {} --distance {distance}", quoted(algorithm.name()));
    if algorithm.knows() != Knows::Position {
        command += &format!(" --max-label {}", quoted(max_label));
    }
    if space.kappa != Kappa::default() {
        command += &format!(" --kappa {}", space.kappa);
    }
    let flags = words::flags(space.rules(), &algorithm.params());
    format!("{command} {flags}").trim_end().into()
}
