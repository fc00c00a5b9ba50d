//! The `results` of `search`, `attack`, `exhaust` and `merge`: one row for each distance.

pub mod census;
mod heading;

pub use heading::Heading;

use crate::args::Global;
use crate::output::{self, Answer, Table, or_dash};
use crate::save::{self, SaveArg};
use crate::status::{self, Status};
use crate::{load, stop};
use anyhow::Result;
use linemeet_core::{Assumptions, Limit, Outcome, Rules};
use linemeet_figures::words::{self, ending, standing};
use linemeet_search::{Open, Row};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;

pub struct Results {
    pub heading: Heading,
    pub rows: Vec<Row>,
    /// Further lines below the table.
    pub notes: Vec<String>,
    /// Whether a stop cut the run short.
    pub stopped: bool,
}

impl Results {
    /// Prints the rows and saves their witnesses. A failure of either does not prevent the other.
    pub fn report(self, save: &SaveArg, global: &Global) -> Result<Status> {
        let Self { heading: Heading { title, mut json }, rows, mut notes, stopped } = self;
        let saved = save.save.as_deref().map(|folder| save::rows(folder, &rows, &title));
        notes.splice(0..0, remarks(&rows));
        notes.extend(grounds(&rows));
        match &saved {
            Some(Ok(paths)) => notes.extend(where_saved(paths)),
            None if !rows.is_empty() => notes
                .push("--save DIR writes the witnesses as case files; --json prints them.".into()),
            _ => {}
        }
        json["stopped"] = stopped.into();
        json["stopped_by"] = json!(stop::cause().filter(|_| stopped));
        json["assumes"] = json!(assumptions(&rows));
        if global.json {
            json["results"] = rows.iter().map(to_json).collect();
        }
        Answer { json, title, table: table(&rows), notes }.print(global)?;
        saved.transpose()?;
        let worst = rows.iter().map(status).max().unwrap_or_default();
        if stopped {
            return Ok(worst.max(status::stopped()));
        }
        if let Some(row) = rows.iter().find(|row| status(row) == Status::Stopped) {
            let why = remark(row).unwrap_or_default();
            output::note(format_args!("no answer at D = {}: {why}", row.distance));
        }
        Ok(worst)
    }
}

/// What any of the rows rests on.
pub fn assumptions(rows: &[Row]) -> Assumptions {
    rows.iter().flat_map(|row| row.assumes.iter()).collect()
}

fn where_saved(paths: &[PathBuf]) -> Option<String> {
    Some(match paths {
        [path] => format!("Saved {}.", path.display()),
        _ => format!("Saved {} cases in {}.", paths.len(), paths.first()?.parent()?.display()),
    })
}

/// A row whose cases replay wherever they are stored.
fn to_json(row: &Row) -> Value {
    let mut row = row.clone();
    row.witness = load::anchored(&row.witness);
    row.violation = row.violation.as_ref().map(load::anchored);
    json!(row)
}

fn status(row: &Row) -> Status {
    ending(row).into()
}

fn table(rows: &[Row]) -> Table {
    let mut table = Table::new(&[
        "D",
        "worst",
        "upper",
        "worst/D",
        "bound",
        "worst/bound",
        "answer",
        "verdict",
    ]);
    for row in rows {
        let over = |under: Option<i64>, digits: usize| {
            or_dash(
                row.worst
                    .zip(under.filter(|&under| under > 0))
                    .map(|(worst, under)| format!("{:.digits$}", worst as f64 / under as f64)),
            )
        };
        table.push([
            row.distance.to_string(),
            or_dash(row.worst),
            or_dash(row.upper),
            over(Some(row.distance.get()), 2),
            or_dash(row.bound),
            over(row.bound, 3),
            standing(row).into(),
            row.verdict.to_string(),
        ]);
    }
    table
}

/// The flag that raises a limit.
pub fn how_to_raise(limit: Limit) -> &'static str {
    if limit == Limit::Moves {
        "raise --max-moves to look further"
    } else {
        "--horizon, at most 10^18, sets how far to look"
    }
}

fn remark(row: &Row) -> Option<String> {
    Some(match (row.outcome, row.open) {
        (Outcome::Never { .. }, _) => format!("in the witness, {}", row.outcome),
        (Outcome::Unmet { limit, .. }, _) => {
            format!("in the witness, {}; {}", row.outcome, how_to_raise(limit))
        }
        (_, Some(open @ Open::Horizon)) => {
            format!("no upper bound: {open}; {}", how_to_raise(Limit::Horizon))
        }
        (_, Some(open @ Open::Moves)) => {
            format!("no upper bound: {open}; {}", how_to_raise(Limit::Moves))
        }
        (_, Some(open @ Open::ReadsLabels)) => format!(
            "no upper bound: {open}; use `attack` or `exhaust`, or if it reads only its own label, a --max-label of at most {}",
            linemeet_search::MAX_ENUMERATED_LABEL
        ),
        (_, Some(open)) => format!("no upper bound: {open}"),
        _ if !row.exact => {
            "the maximum lies from worst to upper: no labels were found that attain upper".into()
        }
        _ => return None,
    })
}

/// What the table cannot show.
fn remarks(rows: &[Row]) -> Vec<String> {
    let mut lines = by_distance(rows, |row| {
        let violation = row.violation.as_ref().map(|_| {
            "a faster case beats its own bound: see `violation` with --json, or --save".into()
        });
        [remark(row), row.detail.clone(), violation, row.claimed_under.map(words::not_applied)]
            .into_iter()
            .flatten()
            .collect()
    });
    let unit = rows.first().map(|row| words::measure(row.witness.rules()));
    let unit = unit.filter(|&unit| unit != words::measure(Rules::default()));
    lines.extend(unit.map(|unit| format!("The table counts {unit}.")));
    lines
}

/// How the rows were found, and what they rest on.
fn grounds(rows: &[Row]) -> Vec<String> {
    let mut lines = Vec::new();
    let mut say = |line: fn(&Row) -> String| match rows {
        [first, ..] if rows.iter().all(|row| line(row) == line(first)) => lines.push(line(first)),
        _ => lines.extend(by_distance(rows, |row| vec![line(row).trim_end_matches('.').into()])),
    };
    say(|row| format!("Method: {}.", row.method));
    say(|row| words::assumes(row.assumes.iter()));
    lines
}

/// Each remark once, with the distances to which it applies.
fn by_distance(rows: &[Row], remarks: impl Fn(&Row) -> Vec<String>) -> Vec<String> {
    let mut distances = BTreeMap::<String, Vec<String>>::new();
    for row in rows {
        for remark in remarks(row) {
            distances.entry(remark).or_default().push(row.distance.to_string());
        }
    }
    let line = |(remark, at): (String, Vec<String>)| match &at[..] {
        [first, _, _, _, _, .., last] => {
            format!("D = {first} and {} more, up to {last}: {remark}.", at.len() - 1)
        }
        few => format!("D = {}: {remark}.", few.join(", ")),
    };
    distances.into_iter().map(line).collect()
}
