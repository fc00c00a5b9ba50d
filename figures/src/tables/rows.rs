//! Worst cases as a table, with the remarks below it.

use super::table::Table;
use crate::words::{self, or_dash, standing};
use linemeet_core::{Assumptions, Limit, Outcome, Rules};
use linemeet_search::{Open, Row};
use std::collections::BTreeMap;

/// What any of the rows rests on.
pub fn assumptions(rows: &[Row]) -> Assumptions {
    rows.iter().flat_map(|row| row.assumes.iter()).collect()
}

/// A line for each distance.
pub fn table(rows: &[Row]) -> Table {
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

/// For an outcome that a limit has cut short, that outcome with the flag that raises the limit.
pub fn cut_short(outcome: Outcome) -> Option<String> {
    let Outcome::Unmet { limit, .. } = outcome else { return None };
    Some(format!("{outcome}; {}", how_to_raise(limit)))
}

/// The flag that raises a limit.
fn how_to_raise(limit: Limit) -> &'static str {
    if limit == Limit::Moves {
        "raise --max-moves to look further"
    } else {
        "--horizon, at most 10^18, sets how far to look"
    }
}

/// Why a row is not exact.
pub fn remark(row: &Row) -> Option<String> {
    Some(match (row.outcome, row.open) {
        (Outcome::Never { .. }, _) => format!("in the witness, {}", row.outcome),
        (Outcome::Unmet { .. }, _) => format!("in the witness, {}", cut_short(row.outcome)?),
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
pub fn remarks(rows: &[Row]) -> Vec<String> {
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
pub fn grounds(rows: &[Row]) -> Vec<String> {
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
