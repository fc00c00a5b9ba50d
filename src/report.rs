//! The report: worst cases, baselines, the lower bound's steps and the audit, as one HTML page.
//!
//! ```
//! use linemeet::Context;
//! use linemeet::report::{Part, ReportQuestion};
//!
//! let mut question = ReportQuestion::new(["canonical"]);
//! question.only = vec![Part::WorstCases];
//! question.distances = Some(vec![1]);
//! assert!(question.ask(Context::new())?.html.contains("A worst case at D = 1"));
//! # Ok::<(), linemeet::Error>(())
//! ```

use crate::error::{Error, Result, Status};
use crate::input::paths::{anchored, anchored_name};
use crate::input::{AlgorithmSpec, Loaded};
use crate::page::{Format, Page, Presentable, serialize_alphabetically};
use crate::work::{WalkLimits, perform};
use crate::worst_cases::{default_max_label, line_space, sorted_distances};
use linemeet_core::{Assumptions, Kappa, Label, Rules, StopCause, Verdict};
use linemeet_figures::report::{Plan, Report, Section};
use linemeet_figures::tables::Table;
use linemeet_figures::words::{self, alphabetical};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

pub use linemeet_figures::report::{Chart, Part};

/// More points make no better chart.
const MAX_DISTANCES: usize = 1000;

/// What does one page of results show for these algorithms?
///
/// If neither `distances` nor `max_label` is given, an algorithm whose searches take seconds gets fewer distances
/// and shorter labels.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReportQuestion {
    /// The algorithms of the worst cases and the baselines. The default is [`Self::DEFAULT_ALGORITHMS`].
    pub algorithms: Vec<AlgorithmSpec>,
    /// The parts to compute, or none for all.
    pub only: Vec<Part>,
    /// The distances between the starts. The default is 1 to 16, 24 and 32.
    pub distances: Option<Vec<i64>>,
    /// The largest label of a start. The default is 2^64.
    pub max_label: Option<Label>,
    /// The paper's constant.
    pub kappa: Kappa,
    /// The rules of the game.
    pub rules: Rules,
    /// How far the walks are followed.
    pub limits: WalkLimits,
    /// Whether the answer also has each chart apart from the page.
    pub keep_charts: bool,
}

impl Default for ReportQuestion {
    fn default() -> Self {
        Self::new(Self::DEFAULT_ALGORITHMS)
    }
}

/// The answer to a [`ReportQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReportAnswer {
    format: Format,
    /// Where the page was written. The library writes no file, so this is for the caller to set.
    pub file: Option<String>,
    /// The names of the `figures`.
    pub charts: Vec<String>,
    /// Whether a stop came before all sections were finished.
    pub stopped: bool,
    /// If so, what it was.
    pub stopped_by: Option<StopCause>,
    /// What any section rests on.
    #[serde(serialize_with = "serialize_alphabetically")]
    pub assumes: Assumptions,
    /// The sections that were finished.
    pub sections: Vec<SectionSummary>,
    /// The page, which needs no other file. It is not in the JSON.
    #[serde(skip)]
    pub html: String,
    /// Each chart alone, if the question asks for that. They are not in the JSON.
    #[serde(skip)]
    pub figures: Vec<Chart>,
    /// Where the caller has written those, for the title of the page of text.
    #[serde(skip)]
    pub chart_folder: Option<String>,
    /// The JSON does not tell a violation from an unknown, so an answer that was read back counts as unknown.
    #[serde(skip)]
    is_violated: bool,
}

/// What one section of a report found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SectionSummary {
    /// Its heading.
    pub title: String,
    /// What it found, in a line.
    pub summary: String,
    /// Whether nothing in it is violated, and no limit kept it from an answer.
    pub ok: bool,
    /// What its numbers rest on.
    #[serde(serialize_with = "serialize_alphabetically")]
    pub assumes: Assumptions,
}

impl ReportQuestion {
    /// The paper's three algorithms, and the two faster versions.
    pub const DEFAULT_ALGORITHMS: [&str; 5] = [
        "canonical",
        "canonical-fast",
        "known-distance",
        "known-distance-fast",
        "unknown-distance",
    ];

    /// The whole report for these algorithms, under the paper's rules.
    pub fn new(algorithms: impl IntoIterator<Item = impl Into<AlgorithmSpec>>) -> Self {
        Self {
            algorithms: algorithms.into_iter().map(Into::into).collect(),
            only: Vec::new(),
            distances: None,
            max_label: None,
            kappa: Kappa::default(),
            rules: Rules::default(),
            limits: WalkLimits::default(),
            keep_charts: false,
        }
    }

    /// Computes the sections side by side. After a stop, the answer has those that were finished, which may be none.
    pub fn ask(&self, context: Context<'_>) -> Result<ReportAnswer> {
        perform(context, || {
            let load = |algorithm: &AlgorithmSpec| algorithm.load(context);
            let algorithms = self.algorithms.iter().map(load).collect::<Result<Vec<_>>>()?;
            let report = self.plan(&algorithms, context)?.run(&context);
            for algorithm in &algorithms {
                algorithm.warn(context);
            }
            Ok(ReportAnswer::new(report?, context))
        })
    }

    fn plan<'a>(&self, algorithms: &'a [Loaded], context: Context<'_>) -> Result<Plan<'a>> {
        let distances =
            self.distances.clone().unwrap_or_else(|| (1..=16).chain([24, 32]).collect());
        let distances = sorted_distances(&distances)?;
        if distances.len() > MAX_DISTANCES {
            return Err(Error::input(format!(
                "a report has at most {MAX_DISTANCES} distances; give fewer, or use `search --csv`"
            )));
        }
        let max_label = self.max_label.clone().unwrap_or_else(default_max_label);
        let limits = self.limits.within(context)?;
        let space = |distance| line_space(distance, &max_label, self.kappa, self.rules, limits);
        let spaces = distances.into_iter().map(space).collect();

        let mut plan = Plan::new(algorithms.iter().map(Loaded::get).collect(), spaces);
        plan.parts.retain(|part| self.only.is_empty() || self.only.contains(part));
        plan.may_shrink = self.distances.is_none() && self.max_label.is_none();
        plan.keeps_charts = self.keep_charts;
        // A witness on the page names its script by the full path. A script that was given as text has no path.
        let has_its_path = |it: &Loaded| it.stored_name == anchored_name(it.get().name());
        if algorithms.iter().all(has_its_path) {
            plan.stored = anchored;
        }
        Ok(plan)
    }
}

impl ReportAnswer {
    fn new(Report { html, sections, missing, .. }: Report, context: Context<'_>) -> Self {
        let summary = |section: &Section| SectionSummary {
            title: section.title.clone(),
            summary: section.summary.clone(),
            ok: section.verdict == Verdict::Holds,
            assumes: section.assumptions(),
        };
        let summaries = Vec::from_iter(sections.iter().map(summary));
        let is_violated = sections.iter().any(|section| section.verdict == Verdict::Violated);
        let figures = Vec::from_iter(sections.into_iter().flat_map(|section| section.charts));
        let stopped = !missing.is_empty();
        Self {
            format: Format,
            file: None,
            charts: figures.iter().map(|chart| chart.name.clone()).collect(),
            stopped,
            stopped_by: context.stopped_by().filter(|_| stopped),
            assumes: summaries.iter().flat_map(|section| section.assumes.iter()).collect(),
            sections: summaries,
            html,
            figures,
            chart_folder: None,
            is_violated,
        }
    }
}

impl Presentable for ReportAnswer {
    fn status(&self) -> Status {
        if self.is_violated {
            Status::Violated
        } else if self.stopped || self.sections.iter().any(|section| !section.ok) {
            Status::Stopped
        } else {
            Status::Fine
        }
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }

    fn page(&self) -> Page {
        let mut written = Vec::from_iter(self.file.clone());
        if let Some(folder) = &self.chart_folder {
            written.push(format!("{} charts in {folder}", self.charts.len()));
        }
        let title = if written.is_empty() {
            "The sections of the report".into()
        } else {
            format!("Wrote {}.", written.join(" and "))
        };
        let mut table = Table::new(&["section", "summary"]);
        for section in &self.sections {
            table.push([section.title.clone(), section.summary.clone()]);
        }
        let mut page = Page::new(title, table);
        page.notes.push(words::assumes(alphabetical(self.assumes)));
        page.assumes = self.assumes;
        page.lists_alphabetically = true;
        page
    }
}
