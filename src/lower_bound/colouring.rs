//! `lower-bound colouring`: Linial's neighbourhood graphs.

use super::shared::{self, unknown_because, yes_or_no};
use super::solver::{CheckedProof, OUT_OF_CONFLICTS, SolverOptions};
use crate::error::{Result, Status};
use crate::page::{Format, Page, Presentable};
use crate::work::perform;
use linemeet_core::{Assumptions, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::or_dash;
use linemeet_proofs_check::lower_bound::{Cnf, Effort, Neighbourhood, Words};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Do so many colours suffice to colour every path, if each node sees a window of labels from 1..N?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ColouringQuestion {
    /// Which sequences of labels a path may carry.
    pub words: Words,
    /// How many labels a node sees.
    pub window: u32,
    /// N.
    pub labels: u32,
    /// The number of colours.
    pub colours: u32,
    /// How to decide.
    #[serde(default)]
    pub method: ColouringMethod,
    /// Whether the solver has its whole budget also where the posets have answered, so that a no gets a proof.
    #[serde(default)]
    pub wants_proof: bool,
    /// The solver's budget and formula.
    #[serde(default)]
    pub solver: SolverOptions,
}

/// How a [`ColouringQuestion`] is decided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ColouringMethod {
    /// The posets, then the solver. Where they have answered it tries only briefly, unless it is given a budget or a
    /// proof is wanted.
    #[default]
    Both,
    /// The SAT solver alone.
    Sat,
    /// Iterated down-set posets alone.
    Posets,
}

/// The answer to a [`ColouringQuestion`]. `None` stands for unknown throughout.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColouringAnswer {
    format: Format,
    /// As in the question.
    pub words: Words,
    /// As in the question.
    pub window: u32,
    /// As in the question.
    pub labels: u32,
    /// As in the question.
    pub colours: u32,
    /// The vertices of the neighbourhood graph.
    pub vertices: usize,
    /// Its edges.
    pub edges: usize,
    /// Whether it has a colouring.
    pub colourable: Option<bool>,
    /// What the solver says.
    pub by_sat: Option<bool>,
    /// What the posets say.
    pub by_posets: Option<bool>,
    /// The most labels for which the answer is yes, by the posets.
    pub largest: Option<u32>,
    /// For the solver's no, the refutation of [`ColouringJob::formula`].
    pub proof: Option<CheckedProof>,
    /// What the answer rests on.
    pub assumes: Assumptions,
    /// What stopped the work, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
    /// For yes, the colour of each vertex, which has been checked edge by edge. It is not in the JSON.
    #[serde(skip)]
    pub colouring: Option<Vec<u32>>,
    #[serde(skip)]
    method: ColouringMethod,
    #[serde(skip)]
    remarks: Vec<String>,
}

/// A [`ColouringQuestion`] whose graph has been built. Other tools can have the graph and the formula without
/// waiting for the answer.
#[derive(Clone, Debug)]
pub struct ColouringJob {
    question: ColouringQuestion,
    graph: Neighbourhood,
}

impl ColouringQuestion {
    /// The question, to be decided by both methods.
    pub fn new(words: Words, window: u32, labels: u32, colours: u32) -> Self {
        let (method, solver) = Default::default();
        Self { words, window, labels, colours, method, wants_proof: false, solver }
    }

    /// Builds the graph, and decides whether it has a colouring.
    pub fn ask(&self, context: Context<'_>) -> Result<ColouringAnswer> {
        self.start(context)?.run(context)
    }

    /// Only builds the graph.
    pub fn start(&self, context: Context<'_>) -> Result<ColouringJob> {
        let Self { words, window, labels, .. } = *self;
        let build =
            || Ok(Neighbourhood::within(words, window, labels, context.limits(), &context)?);
        let graph = perform(context, build)?;
        Ok(ColouringJob { question: self.clone(), graph })
    }

    fn effort(&self, context: Context<'_>) -> Effort {
        let mut effort = self.solver.effort(context);
        effort.posets = self.method != ColouringMethod::Sat;
        effort.insist = self.solver.conflicts.is_some() || self.wants_proof;
        if self.method == ColouringMethod::Posets {
            effort.conflicts = 0;
        }
        effort
    }
}

impl ColouringJob {
    /// The neighbourhood graph.
    pub fn graph(&self) -> &Neighbourhood {
        &self.graph
    }

    /// The formula that the solver gets.
    pub fn formula(&self, context: Context<'_>) -> Result<Cnf> {
        let Effort { symmetry, limits, .. } = self.question.effort(context);
        perform(context, || {
            Ok(self.graph.formula_within(self.question.colours, symmetry, limits, &context)?)
        })
    }

    /// Decides whether the graph has a colouring. After a stop, the answer has what was known by then.
    pub fn run(&self, context: Context<'_>) -> Result<ColouringAnswer> {
        let ColouringQuestion { words, window, labels, colours, method, .. } = self.question;
        let effort = self.question.effort(context);
        let decision = perform(context, || Ok(self.graph.decide(colours, &effort, &context)?))?;
        let reason = match method {
            ColouringMethod::Posets => "the posets do not decide this; use --method both",
            _ => OUT_OF_CONFLICTS,
        };
        let remark = decision.colourable.is_none().then(|| unknown_because(reason, context));
        Ok(ColouringAnswer {
            format: Format,
            words,
            window,
            labels,
            colours,
            vertices: self.graph.vertices(),
            edges: self.graph.edges(),
            colourable: decision.colourable,
            by_sat: decision.by_sat,
            by_posets: decision.by_posets,
            largest: decision.largest,
            proof: decision.proof.map(CheckedProof::new),
            assumes: decision.assumes,
            stopped_by: context.stopped_by(),
            colouring: decision.colouring,
            method,
            remarks: Vec::from_iter(remark),
        })
    }
}

impl Presentable for ColouringAnswer {
    fn status(&self) -> Status {
        if self.colourable.is_some() { Status::Fine } else { Status::Stopped }
    }

    fn page(&self) -> Page {
        let Self { words, window, labels, colours, .. } = self;
        let title = format!(
            "Windows of {window} on {words} words over the labels 1..{labels}, with {colours} colours"
        );
        let unless_only = |other_method, answer| {
            if self.method == other_method { "-".into() } else { yes_or_no(answer) }
        };
        let mut table =
            Table::new(&["vertices", "edges", "colourable", "by SAT", "by posets", "largest N"]);
        table.push([
            self.vertices.to_string(),
            self.edges.to_string(),
            yes_or_no(self.colourable),
            unless_only(ColouringMethod::Posets, self.by_sat),
            unless_only(ColouringMethod::Sat, self.by_posets),
            or_dash(self.largest),
        ]);
        let evidence = self.colourable.map(|colourable| match (colourable, &self.proof) {
            (true, _) => "The colouring was checked edge by edge.".into(),
            (false, Some(proof)) => proof.note(),
            (false, None) => "This no rests on the posets alone, and has no LRAT proof.".into(),
        });
        Page { remarks: self.remarks.clone(), ..shared::page(title, table, evidence, self.assumes) }
    }
}
