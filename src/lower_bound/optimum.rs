//! `lower-bound optimum`: whether any algorithm meets in time.

use super::shared::{self, unknown_because, yes_or_no};
use super::solver::{CheckedProof, OUT_OF_CONFLICTS, SolverOptions};
use crate::error::{Result, Status};
use crate::page::{Format, Page, Presentable};
use crate::work::perform;
use linemeet_core::{Assumptions, Rules, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::or_dash;
use linemeet_proofs_check::lower_bound::{Census, Cnf, Game, Replayed, Sees, Strategy};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Does any deterministic algorithm meet within T rounds at distance D, for all distinct labels from 1..N?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OptimumQuestion {
    /// D, which the agents know.
    pub distance: u32,
    /// T.
    pub rounds: u32,
    /// N. Agents that read every node they visit need at least 2 T + D - 1.
    pub labels: u32,
    /// Which labels an agent reads. The default is those of all nodes that it visits.
    #[serde(default = "sees_visited")]
    pub sees: Sees,
    /// The default is that of the paper's lower bound: the agents start together on an oriented line. Rules that are
    /// given in JSON replace it as a whole, so the keys that they leave out have the defaults of [`Rules`].
    #[serde(default = "Game::together")]
    pub rules: Rules,
    /// The solver's budget and formula.
    #[serde(default)]
    pub solver: SolverOptions,
}

fn sees_visited() -> Sees {
    Sees::Visited
}

/// The answer to an [`OptimumQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OptimumAnswer {
    format: Format,
    /// As in the question.
    pub distance: u32,
    /// As in the question.
    pub rounds: u32,
    /// As in the question.
    pub labels: u32,
    /// As in the question.
    pub sees: Sees,
    /// As in the question.
    pub rules: Rules,
    /// Whether there is such an algorithm; `None` if a limit came first.
    pub exists: Option<bool>,
    /// How many strategies the solver proposed.
    pub proposals: u64,
    /// How many lost executions were turned into clauses.
    pub lines: u64,
    /// How many histories of an agent occur in them; with cases, in the largest.
    pub histories: usize,
    /// For yes, how the referee replayed the strategy.
    pub replayed: Option<Replayed>,
    /// For no, the refutation of `formula`.
    pub proof: Option<CheckedProof>,
    /// For a no by cases, the first steps that no strategy has. Any strategy would contain one of them.
    pub cases: Vec<Census>,
    /// What the answer rests on.
    pub assumes: Assumptions,
    /// What stopped the work, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
    /// For yes, the algorithm. [`Strategy::to_lua`] makes a script of it. It is not in the JSON.
    #[serde(skip)]
    pub strategy: Option<Strategy>,
    /// The formula behind the answer, also if that is unknown. It is not in the JSON.
    #[serde(skip)]
    pub formula: Option<Cnf>,
    #[serde(skip)]
    remarks: Vec<String>,
}

impl OptimumQuestion {
    /// The question for agents that start together on an oriented line, and read every node that they visit.
    pub fn new(distance: u32, rounds: u32, labels: u32) -> Self {
        let (rules, solver) = (Game::together(), SolverOptions::default());
        Self { distance, rounds, labels, sees: Sees::Visited, rules, solver }
    }

    /// Finds a strategy and replays it on every line, or proves that there is none.
    pub fn ask(&self, context: Context<'_>) -> Result<OptimumAnswer> {
        let Self { distance, rounds, labels, sees, rules, solver } = *self;
        let game = Game::under(rules, distance, rounds, labels, sees)?;
        let optimum = perform(context, || Ok(game.solve(&solver.effort(context), &context)?))?;
        let reason = optimum.too_large.as_deref().unwrap_or(OUT_OF_CONFLICTS);
        let remark = optimum.exists.is_none().then(|| unknown_because(reason, context));
        Ok(OptimumAnswer {
            format: Format,
            distance,
            rounds,
            labels,
            sees,
            rules,
            exists: optimum.exists,
            proposals: optimum.proposals,
            lines: optimum.lines,
            histories: optimum.histories,
            replayed: optimum.replayed,
            proof: optimum.proof.map(CheckedProof::new),
            cases: optimum.cases,
            assumes: Assumptions::NONE,
            stopped_by: context.stopped_by(),
            strategy: optimum.strategy,
            formula: Some(optimum.formula),
            remarks: Vec::from_iter(remark),
        })
    }
}

impl Presentable for OptimumAnswer {
    fn status(&self) -> Status {
        if self.exists.is_some() { Status::Fine } else { Status::Stopped }
    }

    fn page(&self) -> Page {
        let Self { distance, rounds, labels, sees, rules, .. } = *self;
        let title = format!(
            "An algorithm that meets within {rounds} rounds at distance {distance}, for the labels 1..{labels}, seeing {sees} labels, {}",
            Game::setting_of(rules)
        );
        let mut table = Table::new(&["exists", "proposals", "lines", "histories", "clauses"]);
        table.push([
            yes_or_no(self.exists),
            self.proposals.to_string(),
            self.lines.to_string(),
            self.histories.to_string(),
            or_dash(self.formula.as_ref().map(Cnf::clauses)),
        ]);

        let mut notes = Vec::new();
        if let Some(Replayed { executions, labelings, .. }) = &self.replayed {
            notes.push(format!(
                "The referee replayed the strategy in {executions} executions, which cover all {labelings} labelings."
            ));
        }
        if !self.cases.is_empty() {
            let as_sum =
                |case: &Census| format!("{}+{}+{}", case.forward, case.stay, case.backward);
            let cases = Vec::from_iter(self.cases.iter().map(as_sum)).join(" or ");
            notes.push(format!(
                "By their first steps, forward + none + backward, some labels of any strategy or of its mirror image are {cases}. No such case has a strategy."
            ));
        }
        notes.extend(self.proof.as_ref().map(CheckedProof::note));
        Page { remarks: self.remarks.clone(), ..shared::page(title, table, notes, self.assumes) }
    }
}
