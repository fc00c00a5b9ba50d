//! `replay`: case files, checked against the times that they record.

use super::run::{Replayed, RunQuestion};
use super::summary::{ExecutionSummary, FailedCase};
use crate::error::{Error, ErrorKind, Result, Status, why_stopped};
use crate::input::cases::case_files;
use crate::page::{Format, Page, Presentable};
use crate::work::{WalkLimits, perform};
use linemeet_core::{Assumptions, Outcome, Params, Round, Rules, StopCause, Verdict};
use linemeet_figures::Diagram;
use linemeet_figures::tables::{Table, rows};
use linemeet_figures::words::{self, or_dash};
use linemeet_search::Context;
use linemeet_search::parallel::map_all;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Do these case files still end as they record?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ReplayQuestion {
    /// Case files, or folders in which every `.toml` file is one.
    pub paths: Vec<PathBuf>,
    /// How far the walks are followed.
    #[serde(default)]
    pub limits: WalkLimits,
}

/// The answer to a [`ReplayQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReplayAnswer {
    format: Format,
    /// Whether a stop came before some of the cases.
    pub stopped: bool,
    /// What stopped it.
    pub stopped_by: Option<StopCause>,
    /// What any of the outcomes rests on.
    pub assumes: Assumptions,
    /// One row for each file.
    pub cases: Vec<ReplayRow>,
}

/// What became of one case file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum ReplayRow {
    /// It was run.
    Replayed(Box<ReplayedCase>),
    /// It could not be run.
    Failed(FailedCase),
}

/// A case file that was run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReplayedCase {
    /// How the execution ends now.
    #[serde(flatten)]
    pub execution: ExecutionSummary,
    /// The file.
    pub file: String,
    /// The algorithm's name.
    pub algorithm: String,
    /// Whether the file records that the agents never meet.
    pub expected_never: bool,
    /// The meeting time that the file records.
    pub expected: Option<Round>,
    /// Whether it ends as recorded, and violates nothing.
    pub ok: bool,
    #[serde(skip)]
    replayed: Option<Replayed>,
}

impl ReplayQuestion {
    /// The question about these files and folders.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), limits: WalkLimits::default() }
    }

    /// Runs every case, and has the referee confirm it.
    pub fn ask(&self, context: Context<'_>) -> Result<ReplayAnswer> {
        self.limits.within(context)?;
        let files = case_files(&self.paths, context)?;
        context.planned(files.len() as u64);
        context.explain("method: the legs of each case are compared, and the referee replays it");
        let row = |file: &PathBuf| Ok(self.row(file, context));
        let cases = perform(context, || context.timed("replaying", || map_all(&files, row)))?;

        let mut assumes = Assumptions::NONE;
        let mut stopped = false;
        for case in &cases {
            match case {
                ReplayRow::Replayed(case) => assumes |= case.execution.assumes,
                ReplayRow::Failed(failure) => stopped |= failure.kind == ErrorKind::Stopped,
            }
        }
        let stopped_by = context.stopped_by().filter(|_| stopped);
        Ok(ReplayAnswer { format: Format, stopped, stopped_by, assumes, cases })
    }

    fn row(&self, file: &Path, context: Context<'_>) -> ReplayRow {
        match self.replay(file, context.quiet()) {
            Ok(replayed) => {
                context.advanced(1);
                ReplayRow::Replayed(Box::new(ReplayedCase::new(file, replayed)))
            }
            Err(error) => ReplayRow::Failed(failure(file, &error, context)),
        }
    }

    fn replay(&self, file: &Path, context: Context<'_>) -> Result<Replayed> {
        context.check()?;
        let mut question = RunQuestion::of_file(file, context)?;
        question.limits = self.limits;
        let algorithm = question.algorithm.load(context)?;
        let replayed = question.replay(&algorithm, context);
        algorithm.warn(context);
        replayed
    }
}

fn failure(file: &Path, error: &Error, context: Context<'_>) -> FailedCase {
    let mut failure = FailedCase::new(file, error);
    failure.ok = Some(false);
    if error.kind() == ErrorKind::Stopped {
        failure.error = why_stopped(context);
    }
    failure
}

impl ReplayedCase {
    fn new(file: &Path, replayed: Replayed) -> Self {
        let mut row = Self {
            execution: ExecutionSummary::of(&replayed.replay),
            file: file.display().to_string(),
            algorithm: replayed.case.algorithm.clone(),
            expected_never: replayed.case.never,
            expected: replayed.case.time,
            ok: false,
            replayed: Some(replayed),
        };
        row.ok = row.status() == Status::Fine;
        row
    }

    /// The pictures of the execution; `None` for an answer that was read back from JSON.
    pub fn diagram(&self) -> Option<Diagram<'_>> {
        self.replayed.as_ref().map(Replayed::diagram)
    }

    /// Whether the outcome rules out the one that the file records.
    fn contradicts_record(&self) -> bool {
        match self.execution.outcome {
            Outcome::Met { .. } if self.expected_never => true,
            // A limit was reached, which says nothing of a meeting that is recorded for later.
            Outcome::Unmet { within, .. } => self.expected.is_some_and(|time| time <= within),
            _ => self.expected.is_some() && self.expected != self.execution.time,
        }
    }

    fn status(&self) -> Status {
        if self.contradicts_record() { Status::Violated } else { self.execution.verdict.into() }
    }

    fn is_reproduced(&self) -> bool {
        !self.contradicts_record() && self.status() != Status::Stopped
    }

    fn add_to(&self, page: &mut Page) {
        let Self { execution, file, .. } = self;
        let (rules, params) = match &self.replayed {
            Some(Replayed { case, .. }) => (case.rules(), case.params.clone()),
            None => (Rules::default(), Params::new()),
        };
        let confirmation = match execution.outcome {
            _ if self.contradicts_record() => "FAILED",
            Outcome::Unmet { .. } => "reached a limit",
            _ => "by referee",
        };
        page.table.push([
            file.clone(),
            format!("{}{}", self.algorithm, words::under(rules, &params)),
            if self.expected_never { "never".into() } else { or_dash(self.expected) },
            or_dash(execution.time),
            or_dash(execution.bound),
            execution.verdict.to_string(),
            confirmation.into(),
        ]);
        if let Some(why) = rows::cut_short(execution.outcome) {
            page.remarks.push(format!("{file}: {why}"));
        } else if let Outcome::Never { .. } = execution.outcome {
            page.notes.push(format!("{file}: {}.", execution.outcome));
        }
        page.notes.extend(execution.remarks(rules).iter().map(|it| format!("{file}: {it}.")));
    }
}

impl ReplayAnswer {
    /// The cases that could be run.
    pub fn replayed(&self) -> impl Iterator<Item = &ReplayedCase> {
        self.cases.iter().filter_map(|row| match row {
            ReplayRow::Replayed(case) => Some(&**case),
            ReplayRow::Failed(_) => None,
        })
    }
}

impl Presentable for ReplayAnswer {
    fn status(&self) -> Status {
        let of_row = |row: &ReplayRow| match row {
            ReplayRow::Replayed(case) => case.status(),
            ReplayRow::Failed(failure) => failure.status(),
        };
        self.cases.iter().map(of_row).max().unwrap_or_default()
    }

    fn page(&self) -> Page {
        let reproduced = self.replayed().filter(|case| case.is_reproduced()).count();
        let violations =
            self.replayed().filter(|case| case.execution.verdict == Verdict::Violated).count();
        let all = self.cases.len();
        let title =
            format!("{reproduced} of {all} cases replay as recorded; violations: {violations}");
        let header = ["case", "algorithm", "expected", "time", "bound", "verdict", "replay"];
        let mut page = Page::new(title, Table::new(&header));
        for row in &self.cases {
            match row {
                ReplayRow::Replayed(case) => case.add_to(&mut page),
                // One line says that for all of them.
                ReplayRow::Failed(FailedCase { kind: ErrorKind::Stopped, .. }) => {}
                ReplayRow::Failed(FailedCase { file, error, .. }) => {
                    page.remarks.push(format!("error: {file}: {error}"));
                }
            }
        }
        page.notes.push(words::assumes(self.assumes.iter()));
        page.assumes = self.assumes;
        page
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }
}
