//! `lower-bound deadline`: the lower bound as an adversary.

use super::answer::{self, spaced, time_of, yes_or_no};
use super::options::{AlgorithmArgs, count};
use crate::args::{self, Global};
use crate::load;
use crate::output::{Answer, Table};
use crate::status::Status;
use anyhow::Result;
use linemeet_core::Label;
use linemeet_proofs_check::lower_bound::{Deadline, miss_deadline};
use serde_json::json;

/// Find a line on which adjacent agents miss a deadline, by the speed-up argument
#[derive(clap::Args)]
#[command(after_help = "\
The agents start together. Where the argument finds nothing, `search` decides. The exit status is 0
for either answer.

Example:
  linemeet lower-bound deadline known-distance --rounds 1203 --save late")]
pub struct Args {
    /// The deadline
    #[arg(long, value_name = "T", value_parser = args::integer, allow_negative_numbers = true)]
    rounds: i64,
    /// The largest label of a start
    #[arg(long, value_name = "LABEL", default_value = "2^64", allow_hyphen_values = true)]
    max_label: Label,
    /// The most tuples of labels in one run of the argument
    #[arg(long, value_name = "N", default_value_t = Deadline::DEFAULT_TUPLES as u32, value_parser = count, allow_negative_numbers = true)]
    tuples: u32,
    #[command(flatten)]
    common: AlgorithmArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let Self { rounds, max_label, tuples, common } = self;
        let (algorithm, trial) = (common.load()?, common.trial(tuples, 0)?);
        let mut found =
            miss_deadline(algorithm, rounds, &max_label, &trial, &common.start("deadline")?)?;
        found.witness = load::anchored(&found.witness);

        let witness = &found.witness;
        let mut table = Table::new(&["missed", "by", "start labels", "time"]);
        table.push([
            yes_or_no(found.missed),
            if found.argument.is_some() { "speed-up" } else { "search" }.into(),
            spaced(&witness.starts.map(|start| witness.graph.label(start))),
            time_of(witness),
        ]);
        let mut notes = Vec::new();
        if let Some(argument) = &found.argument {
            let colours: Vec<_> = argument.stages.iter().map(|stage| stage.colours).collect();
            let line: Vec<_> = witness.graph.placed().values().collect();
            notes.push(format!(
                "Colours, from arity {} down to 1: {}.",
                colours.len(),
                spaced(&colours)
            ));
            notes.push(format!(
                "On the labels {}, both agents make the same moves up to the deadline.",
                spaced(&line)
            ));
        }
        let (name, kappa) = (algorithm.name(), trial.kappa);
        let title = format!(
            "{name} with a deadline of {rounds} rounds: adjacent starts with labels up to {max_label}, kappa {kappa}"
        );
        let question =
            json!({ "algorithm": name, "rounds": rounds, "max_label": max_label, "kappa": kappa });
        let shown = Answer {
            json: answer::joined(question, json!(found)),
            title: title.clone(),
            table,
            notes,
        };
        answer::print(shown, found.assumes, global)?;
        common.save(&title, [(format!("deadline-{rounds}"), witness)])?;
        Ok(answer::status(
            found.missed,
            crate::stop::cause().is_some(),
            "no miss was found, and none is excluded; raise --tuples",
        ))
    }
}
