//! `lower-bound reduction`: the colourings A_col and A_3col.

use super::shared::{self, default_algorithm, least_label, trial, yes_or_no};
use crate::error::{Result, Status};
use crate::input::AlgorithmSpec;
use crate::page::{Format, Page, Presentable};
use crate::work::WalkLimits;
use linemeet_core::{Kappa, Label, StopCause, Topology};
use linemeet_figures::tables::Table;
use linemeet_proofs_check::lower_bound::{
    Colourings, ReductionCheck, check_reduction, consecutive,
};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Are the colourings that Lemmas 4.7 and 4.8 build from a rendezvous algorithm proper, and as fast as they claim?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReductionQuestion {
    /// What the agents run. The default is `known-distance`.
    pub algorithm: AlgorithmSpec,
    /// How many consecutive labels are put in order. The default is 5.
    pub labels: u32,
    /// The first of them. The default is 1.
    pub from: Label,
    /// The line, which is the default, or a cycle.
    pub graph: Topology,
    /// The most orders to try. If there are more, they are searched. The default is 720.
    pub tries: u32,
    /// The seed of that search.
    pub seed: u64,
    /// The paper's constant.
    pub kappa: Kappa,
    /// How far the walks are followed.
    pub limits: WalkLimits,
}

impl Default for ReductionQuestion {
    fn default() -> Self {
        Self::new(default_algorithm())
    }
}

/// The answer to a [`ReductionQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReductionAnswer {
    format: Format,
    /// The algorithm's name.
    pub algorithm: String,
    /// As in the question.
    pub graph: Topology,
    /// As in the question.
    pub labels: u32,
    /// As in the question.
    pub from: Label,
    /// As in the question.
    pub kappa: Kappa,
    /// As in the question.
    pub seed: u64,
    /// What was found.
    #[serde(flatten)]
    pub check: ReductionCheck,
    /// A stop that came too late to cost the answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
}

impl ReductionQuestion {
    /// The question about this algorithm, with the defaults.
    pub fn new(algorithm: impl Into<AlgorithmSpec>) -> Self {
        Self {
            algorithm: algorithm.into(),
            labels: 5,
            from: least_label(),
            graph: Topology::Line,
            tries: 720,
            seed: 0,
            kappa: Kappa::default(),
            limits: WalkLimits::default(),
        }
    }

    /// Finds the slowest meeting over the orders, and runs the colourings for that time on the same orders.
    pub fn ask(&self, context: Context<'_>) -> Result<ReductionAnswer> {
        self.algorithm.perform(context, |algorithm| {
            let trial = trial(self.tries, self.seed, self.kappa, self.limits, context)?;
            let labels = consecutive(&self.from, self.labels as usize)?;
            let mut check =
                check_reduction(algorithm.get(), self.graph, &labels, &trial, &context)?;
            check.witness.algorithm.clone_from(&algorithm.stored_name);
            Ok(ReductionAnswer {
                format: Format,
                algorithm: algorithm.get().name().into(),
                graph: self.graph,
                labels: self.labels,
                from: self.from.clone(),
                kappa: self.kappa,
                seed: self.seed,
                check,
                stopped_by: context.stopped_by(),
            })
        })
    }
}

impl Presentable for ReductionAnswer {
    fn status(&self) -> Status {
        match self.check.colourings.as_ref().map(Colourings::holds) {
            Some(true) => Status::Fine,
            Some(false) => Status::Violated,
            None => Status::Stopped,
        }
    }

    fn page(&self) -> Page {
        let Self { algorithm, graph, labels, from, kappa, check, .. } = self;
        let title = format!(
            "{algorithm} as a colouring, on {} orders ({}) of {labels} labels from {from} on a {graph}, kappa {kappa}",
            check.orders, check.coverage
        );
        let mut table = Table::new(&["check", "found", "allowed", "holds"]);
        if let Some(all) = &check.colourings {
            let mut row = |name: &str, found: String, allowed: String, holds: bool| {
                table.push([name.into(), found, allowed, yes_or_no(Some(holds))]);
            };
            row("neighbours differ", "-".into(), "-".into(), all.proper);
            let most_digits = 2 * i128::from(all.u) + 1;
            row(
                "base-4 digits of A_col",
                all.digits.to_string(),
                most_digits.to_string(),
                all.in_range,
            );
            row(
                "rounds of A_3col",
                all.rounds.to_string(),
                all.round_bound.to_string(),
                all.in_time,
            );
        }
        let note = check.witness.time.map(|u| {
            format!(
                "The worst meeting time is u = {u}, so A_col takes {} rounds.",
                i128::from(u) + 1
            )
        });
        let mut page = shared::page(title, table, note, check.assumes);
        if check.colourings.is_none() {
            let reason = "the witness's agents do not meet within the limits, so there is no u";
            page.remarks.push(format!("unknown: {reason}"));
        }
        page
    }
}
