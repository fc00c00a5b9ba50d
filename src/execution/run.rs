//! `run`: one execution.

use super::summary::ExecutionSummary;
use crate::error::{Result, Status};
use crate::input::{AlgorithmSpec, Loaded, cases};
use crate::page::{Format, Page, Presentable};
use crate::work::WalkLimits;
use linemeet_core::{Case, Distance, Graph, Limits, Position, Replay, replay};
use linemeet_figures::Diagram;
use linemeet_figures::tables::{Table, rows};
use linemeet_figures::words::{self, or_dash};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// When and where do the agents meet in one case?
///
/// ```
/// use linemeet::{Context, Graph, RunQuestion};
///
/// let mut question = RunQuestion::new("canonical", Graph::default(), [-39, -31]);
/// question.case.delay = 72;
/// assert_eq!(question.ask(Context::new())?.execution.time, Some(272));
/// # Ok::<(), linemeet::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RunQuestion {
    /// What both agents run. It takes the place of the algorithm and the parameters that the case names.
    pub algorithm: AlgorithmSpec,
    /// The graph, the starts, the delay, kappa and the rules.
    pub case: Case,
    /// How far the walks are followed.
    #[serde(default)]
    pub limits: WalkLimits,
}

/// The answer to a [`RunQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunAnswer {
    format: Format,
    /// How the execution ends.
    #[serde(flatten)]
    pub execution: ExecutionSummary,
    /// The distance between the starts.
    pub distance: Distance,
    /// The case with its outcome recorded, which replays in any folder.
    pub case: Case,
    #[serde(skip)]
    replayed: Option<Replayed>,
}

/// An execution with all that is needed to draw it.
#[derive(Clone, Debug)]
pub(super) struct Replayed {
    algorithm: Loaded,
    /// It calls the algorithm what the user called it.
    pub(super) case: Case,
    pub(super) replay: Replay,
    limits: Limits,
}

impl RunQuestion {
    /// The case in which the agents wake together on these two nodes, under the paper's rules.
    pub fn new(algorithm: impl Into<AlgorithmSpec>, graph: Graph, starts: [Position; 2]) -> Self {
        let algorithm = algorithm.into();
        let case = Case::new(algorithm.name(), graph, starts);
        Self { algorithm, case, limits: WalkLimits::default() }
    }

    /// A case, such as a witness, with the algorithm that it names.
    pub fn of_case(case: Case) -> Self {
        let algorithm = AlgorithmSpec::from(&*case.algorithm).with_params(case.params.clone());
        Self { algorithm, case, limits: WalkLimits::default() }
    }

    /// The case in a file. Its script is looked for from the file's folder.
    pub fn of_file(path: impl AsRef<Path>, context: Context<'_>) -> Result<Self> {
        let (case, algorithm) = cases::read(path.as_ref(), context)?;
        Ok(Self { algorithm, case, limits: WalkLimits::default() })
    }

    /// Computes the execution, and has the referee confirm it.
    pub fn ask(&self, context: Context<'_>) -> Result<RunAnswer> {
        let mut replayed =
            self.algorithm.perform(context, |loaded| self.replay(loaded, context))?;
        replayed.case.record(replayed.replay.outcome);
        let mut case = replayed.case.clone();
        case.algorithm.clone_from(&replayed.algorithm.stored_name);
        Ok(RunAnswer {
            format: Format,
            execution: ExecutionSummary::of(&replayed.replay),
            distance: case.distance()?,
            case,
            replayed: Some(replayed),
        })
    }

    /// The case, as one of the algorithm that was loaded.
    pub(super) fn case_of(&self, algorithm: &Loaded) -> Case {
        let mut case = self.case.clone();
        case.algorithm = algorithm.get().name().into();
        case.params = algorithm.get().params();
        case
    }

    pub(super) fn replay(&self, algorithm: &Loaded, context: Context<'_>) -> Result<Replayed> {
        let case = self.case_of(algorithm);
        let limits = self.limits.within(context)?;
        context.explain(
            "method: one case is given, so its legs are compared, and the referee replays it",
        );
        let replay = context.timed("the execution", || replay(algorithm.get(), &case, limits))?;
        Ok(Replayed { algorithm: algorithm.clone(), case, replay, limits })
    }
}

impl Replayed {
    pub(super) fn diagram(&self) -> Diagram<'_> {
        Diagram::new(self.algorithm.get(), &self.case, self.replay, self.limits)
    }
}

impl RunAnswer {
    /// The pictures of the execution; `None` for an answer that was read back from JSON.
    pub fn diagram(&self) -> Option<Diagram<'_>> {
        self.replayed.as_ref().map(Replayed::diagram)
    }
}

impl Presentable for RunAnswer {
    fn status(&self) -> Status {
        self.execution.verdict.into()
    }

    fn page(&self) -> Page {
        let execution = &self.execution;
        let case = self.replayed.as_ref().map_or(&self.case, |replayed| &replayed.case);
        let under = words::under(case.rules(), &case.params);
        let title = format!("{}{under}: {}", case.algorithm, execution.outcome);

        let mut table = Table::new(&["D", "time", "position", "bound", "verdict"]);
        table.push([
            self.distance.to_string(),
            or_dash(execution.time),
            or_dash(execution.position),
            or_dash(execution.bound),
            execution.verdict.to_string(),
        ]);

        let mut page = Page::new(title, table);
        page.notes.extend(execution.remarks(case.rules()).iter().map(|it| words::sentence(it)));
        let confirmed = if case.never { "one joint period" } else { "this" };
        page.notes.push(format!("The referee confirmed {confirmed}."));
        page.notes.push(words::assumes(execution.assumes.iter()));
        page.assumes = execution.assumes;
        page.remarks.extend(rows::cut_short(execution.outcome));
        page
    }
}
