//! `lower-bound dances`: the case analysis of Theorem 4.10.

use crate::args::Global;
use crate::output::Output;
use crate::progress::with_progress;
use anyhow::Result;
use linemeet::Status;
use linemeet::flags::{self, Distances};
use linemeet::lower_bound::DancesQuestion;

/// Check the blow-up's segments and dances on all pairs of D-step walks (Claims 3 to 6)
#[derive(clap::Args)]
#[command(after_help = "\
It prints how often each claim and each case of the proof applied. D is at most 8.

Example:
  linemeet lower-bound dances --distance 2..6")]
pub struct Args {
    /// D, or a range A..B with both ends
    #[arg(long, value_name = "D", default_value = "2..6", value_parser = flags::distances, allow_hyphen_values = true)]
    distance: Distances,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let question = DancesQuestion::new(self.distance.numbers());
        let answer = with_progress("dances", |context| question.ask(context))?;
        Output::of(&answer).print(global)
    }
}
