//! `trace`: what each agent asked, heard, printed and did.

use super::run::RunQuestion;
use super::summary::{ExecutionSummary, FailedCase};
use crate::error::{Error, ErrorKind, Result, Status};
use crate::page::{Format, Page, Presentable};
use linemeet_core::trace::{Event, Options, What, trace};
use linemeet_core::{Round, Rules, StopCause};
use linemeet_figures::tables::{Table, rows};
use linemeet_figures::words::{self, or_dash};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// What did the agents ask, hear, print and do in one case, in order of time?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TraceQuestion {
    /// The execution.
    pub run: RunQuestion,
    /// The times whose events are wanted; `None` for all.
    #[serde(default)]
    pub window: Option<RangeInclusive<Round>>,
    /// Of more events than about this, each agent's first and last are kept. The default is 100.
    #[serde(default)]
    pub max_events: Option<usize>,
    /// The file that the case came from, for the answer to name.
    #[serde(default)]
    pub file: Option<PathBuf>,
}

/// The answer to a [`TraceQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceAnswer {
    format: Format,
    /// The events, and how they end.
    #[serde(flatten)]
    pub trace: CaseTrace,
}

/// The events of one case.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CaseTrace {
    /// How the execution ends; `None` if the algorithm fails or the work was stopped.
    #[serde(flatten)]
    pub execution: Option<ExecutionSummary>,
    /// Why the events end early.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// What stopped the work, if that is why.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
    /// After a stop: no event before this time is missing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub complete_until: Option<Round>,
    /// The file that the case came from.
    pub file: Option<String>,
    /// In order of time.
    pub events: Vec<Event>,
    #[serde(skip)]
    details: Details,
}

/// What a page says of a trace beyond its JSON.
#[derive(Clone, Debug, Default)]
struct Details {
    /// The algorithm, with the rules and the parameters.
    subject: Option<String>,
    rules: Rules,
    is_careful: bool,
    error_kind: ErrorKind,
}

impl TraceQuestion {
    /// The question about all times of an execution.
    pub fn new(run: RunQuestion) -> Self {
        Self { run, window: None, max_events: None, file: None }
    }

    /// Runs the case. If the algorithm fails, or the work is stopped, the answer has the events up to there.
    pub fn ask(&self, context: Context<'_>) -> Result<TraceAnswer> {
        let mut options = Options::default();
        options.window = self.window.clone().unwrap_or(options.window);
        options.max_events = self.max_events.unwrap_or(options.max_events);
        options.limits = self.run.limits.within(context)?;

        self.run.algorithm.perform(context, |algorithm| {
            let case = self.run.case_of(algorithm);
            context.explain(
                "method: the case is replayed, and its phases are run again for their events",
            );
            let traced = context.timed("tracing", || trace(algorithm.get(), &case, &options))?;
            let error = traced.replay.clone().err().map(Error::from);
            let error_kind = error.as_ref().map(Error::kind).unwrap_or_default();
            let under = words::under(case.rules(), &case.params);
            let trace = CaseTrace {
                execution: traced.replay.ok().as_ref().map(ExecutionSummary::of),
                error: error.map(|error| error.to_string()),
                stopped_by: context.stopped_by().filter(|_| error_kind == ErrorKind::Stopped),
                complete_until: traced.complete_until,
                file: self.file.as_ref().map(|file| file.display().to_string()),
                events: traced.events,
                details: Details {
                    subject: Some(format!("{}{under}", case.algorithm)),
                    rules: case.rules(),
                    is_careful: algorithm.get().careful_inner().is_some(),
                    error_kind,
                },
            };
            Ok(TraceAnswer { format: Format, trace })
        })
    }
}

impl Presentable for TraceAnswer {
    fn status(&self) -> Status {
        match &self.trace.execution {
            Some(execution) => execution.verdict.into(),
            None if self.is_partial() => Status::Stopped,
            None => self.trace.details.error_kind.into(),
        }
    }

    fn page(&self) -> Page {
        let CaseTrace { execution, error, file, events, details, .. } = &self.trace;
        let ending = match execution {
            Some(execution) => execution.outcome.to_string(),
            None if self.is_partial() => {
                format!("stopped at time {}", or_dash(self.trace.complete_until))
            }
            None => "the algorithm fails".into(),
        };
        let subject = Vec::from_iter(file.iter().chain(&details.subject).cloned()).join(", ");
        let mut table = Table::new(&["time", "until", "agent", "phase", "node", "line", "event"]);
        events.iter().for_each(|event| table.push(row(event)));
        let mut page = Page::new(format!("{subject}: {ending}"), table);

        if events.is_empty() && !self.is_partial() {
            page.notes.push("Nothing happens in this window.".into());
        }
        if events.iter().any(|event| matches!(event.what, What::Omitted(_))) {
            page.notes
                .push("To see what is left out, give a --window or raise --max-events.".into());
        }
        if details.is_careful {
            page.notes.push("These are the inner algorithm's moves. CarefulWalk takes four rounds for each of its rounds.".into());
        }
        if let Some(execution) = execution {
            let bound = execution.bound.map(|bound| format!("; the bound is {bound}"));
            page.notes.push(format!(
                "Verdict: {}{}.",
                execution.verdict,
                bound.unwrap_or_default()
            ));
            page.notes
                .extend(execution.remarks(details.rules).iter().map(|it| words::sentence(it)));
            page.notes.push(words::assumes(execution.assumes.iter()));
            page.assumes = execution.assumes;
            page.remarks.extend(rows::cut_short(execution.outcome));
        }
        if let Some(error) = error.as_ref().filter(|_| !self.is_partial()) {
            page.remarks.push(format!("error: {error}"));
        }
        page
    }

    fn is_partial(&self) -> bool {
        self.trace.stopped_by.is_some()
    }
}

fn row(event: &Event) -> [String; 7] {
    [
        event.time.to_string(),
        or_dash(Some(event.until).filter(|&until| until > event.time)),
        event.agent.to_string(),
        or_dash(event.phase),
        event.position.to_string(),
        or_dash(event.line),
        event.what.to_string(),
    ]
}

/// The traces of several case files, as one JSON object.
#[doc(hidden)]
#[derive(Debug, Default, Serialize)]
pub struct Traces {
    format: Format,
    cases: Vec<TraceRow>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum TraceRow {
    Traced(Box<CaseTrace>),
    Failed(FailedCase),
}

impl Traces {
    /// Adds what became of one file.
    pub fn push(&mut self, file: &Path, answer: Result<TraceAnswer>) {
        self.cases.push(match answer {
            Ok(answer) => TraceRow::Traced(Box::new(answer.trace)),
            Err(error) => TraceRow::Failed(FailedCase::new(file, &error)),
        });
    }
}
