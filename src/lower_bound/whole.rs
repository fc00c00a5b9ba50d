//! `lower-bound` with no subcommand: every step, at a small size.

use super::shared::{self, default_algorithm};
use crate::error::{Result, Status};
use crate::input::AlgorithmSpec;
use crate::page::{Format, Page, Presentable};
use linemeet_core::{Assumptions, Kappa, StopCause, Verdict};
use linemeet_figures::tables::Table;
use linemeet_figures::words::{self, printable, wrapped};
use linemeet_proofs_check::lower_bound::{CAVEAT, Step, walkthrough_within};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Does each step of the paper's lower bound hold, at sizes that take seconds?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LowerBoundQuestion {
    /// The rendezvous algorithm, wherever a step needs one. The default is `known-distance`.
    pub algorithm: AlgorithmSpec,
    /// The paper's constant.
    pub kappa: Kappa,
}

impl Default for LowerBoundQuestion {
    fn default() -> Self {
        Self::new(default_algorithm())
    }
}

/// The answer to a [`LowerBoundQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LowerBoundAnswer {
    format: Format,
    /// The algorithm's name.
    pub algorithm: String,
    /// The paper's constant.
    pub kappa: Kappa,
    /// What no finite run can show.
    pub caveat: String,
    /// The steps in the order of the argument. After a stop, the last says so, and the later ones are left out.
    pub steps: Vec<Step>,
    /// What any of them rests on.
    pub assumes: Assumptions,
    /// What stopped the work, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
}

impl LowerBoundQuestion {
    /// The question about this algorithm.
    pub fn new(algorithm: impl Into<AlgorithmSpec>) -> Self {
        Self { algorithm: algorithm.into(), kappa: Kappa::default() }
    }

    /// Runs the steps one after the other.
    pub fn ask(&self, context: Context<'_>) -> Result<LowerBoundAnswer> {
        self.algorithm.perform(context, |algorithm| {
            let steps =
                walkthrough_within(algorithm.get(), self.kappa, context.limits(), &context)?;
            Ok(LowerBoundAnswer {
                format: Format,
                algorithm: algorithm.get().name().into(),
                kappa: self.kappa,
                caveat: CAVEAT.into(),
                assumes: steps.iter().flat_map(|step| step.assumes.iter()).collect(),
                steps,
                stopped_by: context.stopped_by(),
            })
        })
    }
}

impl Presentable for LowerBoundAnswer {
    fn status(&self) -> Status {
        self.steps.iter().map(|step| step.verdict.into()).max().unwrap_or_default()
    }

    fn is_partial(&self) -> bool {
        let is_cut_short = |step: &Step| step.verdict == Verdict::Unknown;
        self.stopped_by.is_some() && self.steps.last().is_some_and(is_cut_short)
    }

    fn page(&self) -> Page {
        let Self { algorithm, kappa, caveat, steps, assumes, .. } = self;
        let title = format!("The lower bound, replayed on {algorithm} with kappa {kappa}");
        let mut table = Table::new(&["step", "built", "domain", "result", "verdict", "command"]);
        for Step { title, built, domain, result, verdict, command, .. } in steps.clone() {
            table.push([title, built, domain, result, verdict.to_string(), command]);
        }
        // The cells are whole sentences, so the text has a block for each step, and only CSV has the table.
        let blocks: String = (1..).zip(steps).map(|(number, step)| block(number, step)).collect();
        let ending = wrapped(&format!("{caveat} {}", words::assumes(assumes.iter())), "");
        let text = format!("{}\n\n{blocks}{ending}\n", printable(&title));
        Page { own_layout: Some(text), ..shared::page(title, table, [caveat.clone()], *assumes) }
    }
}

fn block(number: usize, step: &Step) -> String {
    let field = |name: &str, text: &str| format!("   {name:<8}{}\n", wrapped(text, "           "));
    format!(
        "{number}. {}: {}\n{}{}{}   alone   {}\n\n",
        step.title,
        step.verdict,
        field("built", &step.built),
        field("domain", &step.domain),
        field("result", &step.result),
        printable(&step.command)
    )
}
