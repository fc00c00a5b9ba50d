//! `lower-bound hard-line`: the line of Lemma 4.9.

use super::options::{AlgorithmArgs, count};
use super::outputs::finish;
use crate::args::Global;
use crate::progress::with_progress;
use anyhow::Result;
use linemeet::lower_bound::HardLineQuestion;
use linemeet::{Status, flags};

/// Build the paper's hard line, with each segment in its worst order for an algorithm (Lemma 4.9)
#[derive(clap::Args)]
#[command(after_help = "\
Segment j has the even labels (j-1)j+2..j(j+1). The worst order is the one with the slowest meeting
of a node and its left neighbour, with the earlier segments as chosen and the later ones rising.

Example:
  linemeet lower-bound hard-line known-distance --segments 12")]
pub struct Args {
    /// The number of segments
    #[arg(long, value_name = "J", default_value = "10", value_parser = count(), allow_negative_numbers = true)]
    segments: u32,
    /// The most orders to try for a segment; if it has more, they are searched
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
        let mut question = HardLineQuestion::new(self.common.algorithm()?);
        question.segments = self.segments;
        question.tries = self.tries;
        question.seed = self.seed;
        question.kappa = self.common.kappa();
        question.limits = self.common.limits()?;
        self.common.prepare_to_save()?;

        let answer = with_progress("hard-line", |context| question.ask(context))?;
        let segments = answer.line.segments.iter();
        let witnesses =
            segments.map(|segment| (format!("segment-{}", segment.index), &segment.witness));
        finish(&answer, global, |title| self.common.save(title, witnesses))
    }
}
