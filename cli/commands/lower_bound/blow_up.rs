//! `lower-bound blow-up`: A_rv-adj against the algorithm inside it.

use super::options::{AlgorithmArgs, count};
use super::outputs::finish;
use crate::args::Global;
use crate::progress::with_progress;
use anyhow::Result;
use linemeet::flags::{self, Distances};
use linemeet::lower_bound::BlowUpQuestion;
use linemeet::{Label, Status};

/// Turn an algorithm for distance D into one for adjacent starts, and check its time (Theorem 4.10)
#[derive(clap::Args)]
#[command(after_help = "\
Where the inner algorithm meets in T rounds on the blown-up line, the blow-up must meet within
7 ceil(T / D). Other commands accept it under the name blow-up:D:ALGORITHM.

Examples:
  linemeet lower-bound blow-up known-distance --distance 2..32
  linemeet run blow-up:5:known-distance --labels 3,1,4,2 --starts 1,2")]
pub struct Args {
    /// D, or a range A..B with both ends
    #[arg(long, value_name = "D", default_value = "2..32", value_parser = flags::distances, allow_hyphen_values = true)]
    distance: Distances,
    /// The number of consecutive labels to put in order around the starts
    #[arg(long, value_name = "N", default_value = "12", value_parser = count(), allow_negative_numbers = true)]
    labels: u32,
    /// The first of them
    #[arg(long, value_name = "LABEL", default_value = "1", allow_hyphen_values = true)]
    from: Label,
    /// The most orders to try for each D; if there are more, they are searched
    #[arg(long, value_name = "N", default_value = "100", value_parser = count(), allow_negative_numbers = true)]
    tries: u32,
    /// The seed of that search
    #[arg(long, value_name = "S", default_value = "0", value_parser = flags::seed, allow_negative_numbers = true)]
    seed: u64,
    #[command(flatten)]
    common: AlgorithmArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let mut question = BlowUpQuestion::new(self.common.algorithm()?);
        question.distances = self.distance.numbers();
        question.labels = self.labels;
        question.from = self.from;
        question.tries = self.tries;
        question.seed = self.seed;
        question.kappa = self.common.kappa();
        question.limits = self.common.limits()?;
        self.common.prepare_to_save()?;

        let answer = with_progress("blow-up", |context| question.ask(context))?;
        let witnesses = answer
            .results
            .iter()
            .map(|check| (format!("blow-up-{}", check.distance), &check.witness));
        finish(&answer, global, |title| self.common.save(title, witnesses))
    }
}
