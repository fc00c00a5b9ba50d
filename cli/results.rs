//! The `results` of `search`, `attack`, `exhaust` and `merge`: one row for each distance.

pub use linemeet_figures::tables::rows::cut_short;
pub use linemeet_figures::tables::{Heading, census};

use crate::args::Global;
use crate::output::{self, Answer};
use crate::save::{self, SaveArg};
use crate::status::{self, Status};
use crate::{load, stop};
use anyhow::Result;
use linemeet_figures::tables::rows::{assumptions, grounds, remark, remarks, table};
use linemeet_figures::words::ending;
use linemeet_search::Row;
use serde_json::{Value, json};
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
