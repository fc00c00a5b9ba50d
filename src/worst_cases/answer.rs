//! The answer of `search`, `exhaust`, `attack` and `merge`: one row for each distance.

use super::covered::Covered;
use crate::error::Status;
use crate::page::{Format, Page, Presentable};
use linemeet_core::{Assumptions, Params, Rules, StopCause};
use linemeet_figures::tables::{census, rows};
use linemeet_figures::words;
use linemeet_search::Row;
use linemeet_search::exhaust::{Census, Count};
use linemeet_search::shard::Shard;
use serde::{Deserialize, Serialize};

/// The worst cases of an algorithm, at each distance that was asked for.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorstCases {
    format: Format,
    /// The algorithm's name.
    pub algorithm: String,
    /// The cases that the rows are about.
    #[serde(flatten)]
    pub covered: Covered,
    /// The rules of the game.
    pub rules: Rules,
    /// The parameters of a script that were given.
    pub params: Params,
    #[serde(flatten)]
    totals: Option<Totals>,
    /// For `exhaust`, the counts and the histogram at each distance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub census: Option<Vec<Census>>,
    /// The part of the work that was done, if it was split.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// Whether a stop cut the run short, so that rows may be missing or have no upper bound.
    pub stopped: bool,
    /// What stopped it.
    pub stopped_by: Option<StopCause>,
    /// What any of the rows rests on.
    pub assumes: Assumptions,
    /// The rows, by rising distance.
    pub results: Vec<Row>,
}

/// The counts of `exhaust`, over all distances. [`Census`] explains them.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Totals {
    instances: Count,
    covered: Count,
    classes: Count,
    run: Count,
}

impl WorstCases {
    /// The answer of a whole run that was not stopped.
    pub(super) fn new(
        algorithm: &str,
        covered: Covered,
        rules: Rules,
        params: Params,
        results: Vec<Row>,
    ) -> Self {
        Self {
            format: Format,
            algorithm: algorithm.into(),
            covered,
            rules,
            params,
            totals: None,
            census: None,
            shard: None,
            stopped: false,
            stopped_by: None,
            assumes: rows::assumptions(&results),
            results,
        }
    }

    pub(super) fn set_census(&mut self, counts: Vec<Census>) {
        self.totals = Some(Totals {
            instances: census::total(&counts, |at| at.instances),
            covered: census::total(&counts, |at| at.covered),
            classes: census::total(&counts, |at| Count(at.classes.into())),
            run: census::total(&counts, |at| Count(at.run.into())),
        });
        self.census = Some(counts);
    }

    /// Gives the witnesses another name for their algorithm.
    pub(super) fn rename_in_witnesses(&mut self, name: &str) {
        for row in &mut self.results {
            for case in std::iter::once(&mut row.witness).chain(&mut row.violation) {
                name.clone_into(&mut case.algorithm);
            }
        }
    }

    fn census_notes(&self) -> Vec<String> {
        let (Some(totals), Some(counts)) = (&self.totals, &self.census) else { return Vec::new() };
        let [instances, covered, classes, run] =
            [totals.instances, totals.covered, totals.classes, totals.run].map(|count| count.0);
        let mut notes = vec![format!(
            "Covered {covered} of {instances} instances, in {classes} classes; {run} were run."
        )];
        if covered > 0 {
            notes.push(String::new());
            notes.extend(census::histogram(counts).to_string().lines().map(String::from));
            notes.push(String::new());
        }
        notes
    }
}

fn status_of(row: &Row) -> Status {
    words::ending(row).into()
}

impl Presentable for WorstCases {
    fn status(&self) -> Status {
        let of_rows = self.results.iter().map(status_of).max().unwrap_or_default();
        if self.stopped { of_rows.max(Status::Stopped) } else { of_rows }
    }

    fn page(&self) -> Page {
        let shard = self.shard.map(|shard| format!("shard {shard} of ")).unwrap_or_default();
        let under = words::under(self.rules, &self.params);
        let title = format!("{shard}{}{under}", self.covered.title(&self.algorithm));
        let mut page = Page::new(title, rows::table(&self.results));

        page.notes.extend(rows::remarks(&self.results));
        page.notes.extend(self.census_notes());
        if self.shard.is_some() {
            page.notes.push("`linemeet merge` joins the --out files of all shards.".into());
        }
        page.notes.extend(rows::grounds(&self.results));
        page.assumes = self.assumes;

        // After a stop, that is the reason. Otherwise a limit of the question is.
        let unanswered = self.results.iter().find(|row| status_of(row) == Status::Stopped);
        if let Some(row) = unanswered.filter(|_| !self.stopped) {
            let why = rows::remark(row).unwrap_or_default();
            page.remarks.push(format!("no answer at D = {}: {why}", row.distance));
        }
        page
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }
}
