//! `lower-bound deadline`: the lower bound as an adversary.

use super::shared::{self, default_algorithm, spaced, time_of, trial, unknown_because, yes_or_no};
use crate::error::{Result, Status};
use crate::input::AlgorithmSpec;
use crate::page::{Format, Page, Presentable};
use crate::work::WalkLimits;
use crate::worst_cases::default_max_label;
use linemeet_core::{Kappa, Label, Round, StopCause};
use linemeet_figures::tables::Table;
use linemeet_proofs_check::lower_bound::{Deadline, miss_deadline};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Is there a line on which adjacent agents that start together have not met by a deadline?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DeadlineQuestion {
    /// What the agents run. The default is `known-distance`.
    #[serde(default = "default_algorithm")]
    pub algorithm: AlgorithmSpec,
    /// The deadline.
    pub rounds: Round,
    /// The largest label of a start. The default is 2^64.
    #[serde(default = "default_max_label")]
    pub max_label: Label,
    /// The most tuples of labels in one run of the speed-up argument. The default is 100,000.
    #[serde(default = "default_tuples")]
    pub tuples: u32,
    /// The paper's constant.
    #[serde(default)]
    pub kappa: Kappa,
    /// How far the walks are followed.
    #[serde(default)]
    pub limits: WalkLimits,
}

fn default_tuples() -> u32 {
    Deadline::DEFAULT_TUPLES as u32
}

/// The answer to a [`DeadlineQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeadlineAnswer {
    format: Format,
    /// The algorithm's name.
    pub algorithm: String,
    /// As in the question.
    pub rounds: Round,
    /// As in the question.
    pub max_label: Label,
    /// As in the question.
    pub kappa: Kappa,
    /// Whether the deadline is missed, and on which line.
    #[serde(flatten)]
    pub found: Deadline,
    /// What stopped the work, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
    #[serde(skip)]
    remarks: Vec<String>,
}

impl DeadlineQuestion {
    /// The question about this algorithm and deadline, with start labels up to 2^64.
    pub fn new(algorithm: impl Into<AlgorithmSpec>, rounds: Round) -> Self {
        Self {
            algorithm: algorithm.into(),
            rounds,
            max_label: default_max_label(),
            tuples: default_tuples(),
            kappa: Kappa::default(),
            limits: WalkLimits::default(),
        }
    }

    /// Tries the speed-up argument. Where that finds no line, exact search decides.
    pub fn ask(&self, context: Context<'_>) -> Result<DeadlineAnswer> {
        self.algorithm.perform(context, |algorithm| {
            let trial = trial(self.tuples, 0, self.kappa, self.limits, context)?;
            let mut found =
                miss_deadline(algorithm.get(), self.rounds, &self.max_label, &trial, &context)?;
            found.witness.algorithm.clone_from(&algorithm.stored_name);
            let reason = "no miss was found, and none is excluded; raise --tuples";
            let remark = found.missed.is_none().then(|| unknown_because(reason, context));
            Ok(DeadlineAnswer {
                format: Format,
                algorithm: algorithm.get().name().into(),
                rounds: self.rounds,
                max_label: self.max_label.clone(),
                kappa: self.kappa,
                found,
                stopped_by: context.stopped_by(),
                remarks: Vec::from_iter(remark),
            })
        })
    }
}

impl Presentable for DeadlineAnswer {
    /// A missed deadline is no violation, since the algorithm has not claimed it.
    fn status(&self) -> Status {
        if self.found.missed.is_some() { Status::Fine } else { Status::Stopped }
    }

    fn page(&self) -> Page {
        let Self { algorithm, rounds, max_label, kappa, found, .. } = self;
        let title = format!(
            "{algorithm} with a deadline of {rounds} rounds: adjacent starts with labels up to {max_label}, kappa {kappa}"
        );
        let witness = &found.witness;
        let mut table = Table::new(&["missed", "by", "start labels", "time"]);
        table.push([
            yes_or_no(found.missed),
            if found.argument.is_some() { "speed-up" } else { "search" }.into(),
            spaced(witness.starts.map(|start| witness.graph.label(start))),
            time_of(witness),
        ]);
        let mut notes = Vec::new();
        if let Some(argument) = &found.argument {
            let arity = argument.stages.len();
            let colours = spaced(argument.stages.iter().map(|stage| stage.colours));
            let line = spaced(witness.graph.placed().values());
            notes.push(format!("Colours, from arity {arity} down to 1: {colours}."));
            notes.push(format!(
                "On the labels {line}, both agents make the same moves up to the deadline."
            ));
        }
        Page { remarks: self.remarks.clone(), ..shared::page(title, table, notes, found.assumes) }
    }
}
