//! `lower-bound reduction`: A_col and A_3col.

use super::options::{AlgorithmArgs, count};
use super::outputs::finish;
use crate::args::Global;
use crate::progress::with_progress;
use anyhow::Result;
use linemeet::lower_bound::ReductionQuestion;
use linemeet::{Label, Status, Topology, flags};

/// Build the colourings A_col and A_3col from a rendezvous algorithm, and check them (Lemmas 4.7, 4.8)
#[derive(clap::Args)]
#[command(after_help = "\
u is the algorithm's worst time for adjacent starts in the orders tried. On the line, the first and
the last label are only neighbours. On a cycle the agents see no other labels, which suits a strategy
from `optimum`.

Examples:
  linemeet lower-bound reduction known-distance --labels 6
  linemeet lower-bound reduction known-distance --labels 30 --from 2^64 --tries 20")]
pub struct Args {
    /// The number of consecutive labels to put in order
    #[arg(long, value_name = "N", default_value = "5", value_parser = count(), allow_negative_numbers = true)]
    labels: u32,
    /// The first of them
    #[arg(long, value_name = "LABEL", default_value = "1", allow_hyphen_values = true)]
    from: Label,
    /// line or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// The most orders to try; if there are more, they are searched
    #[arg(long, value_name = "N", default_value = "720", value_parser = count(), allow_negative_numbers = true)]
    tries: u32,
    /// The seed of that search
    #[arg(long, value_name = "S", default_value = "0", value_parser = flags::seed, allow_negative_numbers = true)]
    seed: u64,
    #[command(flatten)]
    common: AlgorithmArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let mut question = ReductionQuestion::new(self.common.algorithm()?);
        question.labels = self.labels;
        question.from = self.from;
        question.graph = self.graph;
        question.tries = self.tries;
        question.seed = self.seed;
        question.kappa = self.common.kappa();
        question.limits = self.common.limits()?;
        self.common.prepare_to_save()?;

        let answer = with_progress("reduction", |context| question.ask(context))?;
        let witness = ("reduction".into(), &answer.check.witness);
        finish(&answer, global, |title| self.common.save(title, [witness]))
    }
}
