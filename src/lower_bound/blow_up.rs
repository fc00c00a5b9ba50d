//! `lower-bound blow-up`: A_rv-adj against the algorithm inside it.

use super::shared::{self, default_algorithm, least_label, trial, unknown_because};
use crate::error::{Result, Status, unless_stopped};
use crate::input::{AlgorithmSpec, Loaded};
use crate::page::{Format, Page, Presentable};
use crate::work::WalkLimits;
use crate::worst_cases::sorted_distances;
use linemeet_core::{Assumptions, Distance, Kappa, Label, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::or_dash;
use linemeet_proofs_check::lower_bound::{BlowUp, BlowUpCheck, check_blow_up, consecutive};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Where an algorithm for distance D meets in T rounds, does its blow-up meet within 7 ceil(T / D), as Theorem 4.10 says?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BlowUpQuestion {
    /// The algorithm inside the blow-up. The default is `known-distance`.
    pub algorithm: AlgorithmSpec,
    /// The values of D. The default is 2 to 32.
    pub distances: Vec<i64>,
    /// How many consecutive labels are put in order around the starts. The default is 12.
    pub labels: u32,
    /// The first of them. The default is 1.
    pub from: Label,
    /// The most orders to try for each D. If there are more, they are searched. The default is 100.
    pub tries: u32,
    /// The seed of that search.
    pub seed: u64,
    /// The paper's constant.
    pub kappa: Kappa,
    /// How far the walks are followed.
    pub limits: WalkLimits,
}

impl Default for BlowUpQuestion {
    fn default() -> Self {
        Self::new(default_algorithm())
    }
}

/// The answer to a [`BlowUpQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BlowUpAnswer {
    format: Format,
    /// The inner algorithm's name.
    pub algorithm: String,
    /// As in the question.
    pub labels: u32,
    /// As in the question.
    pub from: Label,
    /// As in the question.
    pub kappa: Kappa,
    /// As in the question.
    pub seed: u64,
    /// Whether a stop came before the last D was finished.
    pub stopped: bool,
    /// One for each D that was finished.
    pub results: Vec<BlowUpCheck>,
    /// What any of them rests on.
    pub assumes: Assumptions,
    /// What stopped the work, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
    #[serde(skip)]
    remarks: Vec<String>,
}

impl BlowUpQuestion {
    /// The question about this algorithm, with the defaults.
    pub fn new(algorithm: impl Into<AlgorithmSpec>) -> Self {
        Self {
            algorithm: algorithm.into(),
            distances: (2..=32).collect(),
            labels: 12,
            from: least_label(),
            tries: 100,
            seed: 0,
            kappa: Kappa::default(),
            limits: WalkLimits::default(),
        }
    }

    /// Checks each D in turn. After a stop, the answer has those that were finished.
    pub fn ask(&self, context: Context<'_>) -> Result<BlowUpAnswer> {
        let distances = sorted_distances(&self.distances)?;
        self.algorithm.perform(context, |algorithm| {
            let results = self.check_each(algorithm, &distances, context)?;
            let mut answer = BlowUpAnswer {
                format: Format,
                algorithm: algorithm.get().name().into(),
                labels: self.labels,
                from: self.from.clone(),
                kappa: self.kappa,
                seed: self.seed,
                stopped: results.len() < distances.len(),
                assumes: results.iter().flat_map(|check| check.assumes.iter()).collect(),
                results,
                stopped_by: context.stopped_by(),
                remarks: Vec::new(),
            };
            if answer.status() == Status::Stopped {
                let reason = "at some D, a meeting was not reached within the limits";
                answer.remarks.push(unknown_because(reason, context));
            }
            Ok(answer)
        })
    }

    fn check_each(
        &self,
        inner: &Loaded,
        distances: &[Distance],
        context: Context<'_>,
    ) -> Result<Vec<BlowUpCheck>> {
        let trial = trial(self.tries, self.seed, self.kappa, self.limits, context)?;
        let labels = consecutive(&self.from, self.labels as usize)?;
        context
            .explain("method: the blow-up and the algorithm inside it run on orders of the labels");
        context.planned(distances.len() as u64);
        let mut checks = Vec::new();
        for &distance in distances {
            let blow_up = BlowUp::new(inner.get(), distance)?;
            let found = check_blow_up(&blow_up, &labels, &trial, &context.quiet());
            let Some(mut check) = unless_stopped(found)? else { break };
            check.witness.algorithm = format!("{}{distance}:{}", BlowUp::PREFIX, inner.stored_name);
            checks.push(check);
            context.advanced(1);
        }
        Ok(checks)
    }
}

impl Presentable for BlowUpAnswer {
    fn status(&self) -> Status {
        let least = if self.stopped { Status::Stopped } else { Status::Fine };
        self.results.iter().map(|check| check.verdict.into()).fold(least, Status::max)
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }

    fn page(&self) -> Page {
        let Self { algorithm, labels, from, kappa, .. } = self;
        let title = format!(
            "The blow-up of {algorithm}, on orders of {labels} labels from {from}, kappa {kappa}"
        );
        let mut table = Table::new(&[
            "D",
            "orders",
            "coverage",
            "inner met",
            "T",
            "allowed",
            "time",
            "verdict",
        ]);
        for check in &self.results {
            table.push([
                check.distance.to_string(),
                check.orders.to_string(),
                check.coverage.to_string(),
                check.inner_met.to_string(),
                or_dash(check.inner_time),
                or_dash(check.allowed),
                or_dash(check.witness.time),
                check.verdict.to_string(),
            ]);
        }
        let note = "Each row shows the order that comes closest to 7 ceil(T / D). A verdict is about the orders tried.";
        let page = shared::page(title, table, [note.into()], self.assumes);
        Page { remarks: self.remarks.clone(), ..page }
    }
}
