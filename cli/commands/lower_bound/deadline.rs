//! `lower-bound deadline`: the lower bound as an adversary.

use super::options::{AlgorithmArgs, count};
use super::outputs::finish;
use crate::args::Global;
use crate::progress::with_progress;
use anyhow::Result;
use linemeet::lower_bound::{Deadline, DeadlineQuestion};
use linemeet::{Label, Status, flags};

/// Find a line on which adjacent agents miss a deadline, by the speed-up argument
#[derive(clap::Args)]
#[command(after_help = "\
The agents start together. Where the argument finds nothing, `search` decides. The exit status is 0
for either answer.

Example:
  linemeet lower-bound deadline known-distance --rounds 1203 --save late")]
pub struct Args {
    /// The deadline
    #[arg(long, value_name = "T", value_parser = flags::integer, allow_negative_numbers = true)]
    rounds: i64,
    /// The largest label of a start
    #[arg(long, value_name = "LABEL", default_value = "2^64", allow_hyphen_values = true)]
    max_label: Label,
    /// The most tuples of labels in one run of the argument
    #[arg(long, value_name = "N", default_value_t = Deadline::DEFAULT_TUPLES as u32, value_parser = count(), allow_negative_numbers = true)]
    tuples: u32,
    #[command(flatten)]
    common: AlgorithmArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let mut question = DeadlineQuestion::new(self.common.algorithm()?, self.rounds);
        question.max_label = self.max_label;
        question.tuples = self.tuples;
        question.kappa = self.common.kappa();
        question.limits = self.common.limits()?;
        self.common.prepare_to_save()?;

        let answer = with_progress("deadline", |context| question.ask(context))?;
        let witness = (format!("deadline-{}", answer.rounds), &answer.found.witness);
        finish(&answer, global, |title| self.common.save(title, [witness]))
    }
}
