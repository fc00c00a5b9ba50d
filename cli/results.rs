//! The `results` of `search`, `attack`, `exhaust` and `merge`: one row for each distance.

use crate::args::Global;
use crate::output::{self, Answer, Table, or_dash};
use crate::status::Status;
use crate::{files, load};
use anyhow::Result;
use linemeet_core::{Case, Limit, Outcome, ReplayedBy};
use linemeet_figures::words::{ending, standing};
use linemeet_search::{Open, Row};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SaveArg {
    /// Write each witness into this folder, as a case file for `replay`
    #[arg(long, value_name = "DIR")]
    pub save: Option<PathBuf>,
}

impl SaveArg {
    /// To be called before the work begins.
    pub fn prepare(&self) -> Result<()> {
        self.save.as_deref().map_or(Ok(()), files::make_folder)
    }
}

pub struct Results {
    /// What was searched, in words.
    pub title: String,
    /// What was searched, as keys of the JSON object.
    pub parameters: Value,
    pub rows: Vec<Row>,
    /// Further lines below the table.
    pub notes: Vec<String>,
    /// Whether Ctrl-C or the time limit cut the run short.
    pub stopped: bool,
}

impl Results {
    /// Prints the rows and saves their witnesses. A failure of either does not prevent the other.
    pub fn report(self, save: &SaveArg, global: &Global) -> Result<Status> {
        let Self { title, parameters: mut json, rows, mut notes, stopped } = self;
        let saved = save.save.as_deref().map(|folder| save_all(folder, &rows, &title));
        let caveat = rows.iter().find_map(|row| caveat(&row.witness));
        notes.splice(0..0, remarks(&rows).into_iter().chain(caveat));
        match &saved {
            Some(Ok(paths)) if paths.len() == 1 => {
                notes.push(format!("Saved {}.", paths[0].display()))
            }
            Some(Ok(paths)) => notes.extend(
                paths
                    .first()
                    .and_then(|path| path.parent())
                    .map(|folder| format!("Saved {} cases in {}.", paths.len(), folder.display())),
            ),
            None if !rows.is_empty() => notes
                .push("--save DIR writes the witnesses as case files; --json prints them.".into()),
            _ => {}
        }
        json["stopped"] = stopped.into();
        if global.json {
            json["results"] = rows.iter().map(to_json).collect();
        }
        Answer { json, title, table: table(&rows), notes }.print(global)?;
        saved.transpose()?;
        if stopped {
            output::note("stopped by Ctrl-C or --time-limit; only what was finished is shown");
        } else if let Some(row) = rows.iter().find(|row| status(row) == Status::Stopped) {
            output::note(format_args!(
                "no answer at D = {}: {}",
                row.distance,
                remark(row).unwrap_or_default()
            ));
        }
        Ok(rows
            .iter()
            .map(status)
            .chain(stopped.then_some(Status::Stopped))
            .max()
            .unwrap_or_default())
    }
}

/// A row whose cases replay wherever they are stored.
fn to_json(row: &Row) -> Value {
    let mut row = row.clone();
    (row.witness, row.violation) =
        (load::anchored(&row.witness), row.violation.as_ref().map(load::anchored));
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

/// What a proof of never meeting takes on trust from a script.
pub fn caveat(case: &Case) -> Option<String> {
    (case.never && load::is_script(&case.algorithm)).then(|| {
        "Never meeting rests on the script's repeats_from, which was tested and is not proved."
            .into()
    })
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

/// What the table cannot show, each remark once with the distances to which it applies.
fn remarks(rows: &[Row]) -> Vec<String> {
    let mut distances = BTreeMap::<String, Vec<String>>::new();
    for row in rows {
        let legs = (row.replayed_by == ReplayedBy::Legs).then(|| {
            "the witness is too long for the referee, and was replayed by legs only".into()
        });
        let violation = row.violation.as_ref().map(|_| {
            "a faster case beats its own bound: see `violation` with --json, or --save".into()
        });
        for remark in [remark(row), violation, legs].into_iter().flatten() {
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

fn save_all(folder: &Path, rows: &[Row], title: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for row in rows {
        let name =
            Path::new(&row.witness.algorithm).file_stem().unwrap_or_default().to_string_lossy();
        let stem = format!("{name}-d{}", row.distance);
        let comment =
            format!("The worst case found at D = {} ({}) for {title}", row.distance, standing(row));
        paths.push(files::save_case(folder, &stem, &comment, &row.witness)?);
        if let Some(violation) = &row.violation {
            paths.push(files::save_case(
                folder,
                &format!("{stem}-violation"),
                &format!("Beats its bound: {title}"),
                violation,
            )?);
        }
    }
    Ok(paths)
}
