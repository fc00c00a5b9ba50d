//! `lower-bound speed-up`: a colouring function taken down to the pigeonhole.

use super::options::count;
use crate::args::Global;
use crate::output::Output;
use crate::progress::with_progress;
use anyhow::Result;
use linemeet::Status;
use linemeet::lower_bound::{Function, SpeedUpQuestion};

/// Take a K-ary colouring function down to K = 1, and find the path on which it fails
#[derive(clap::Args)]
#[command(after_help = "\
Each step trades one label of the window for exponentially more colours (Laurinharju and Suomela).
Two labels of one colour at K = 1 lead back to a path on which the given function fails.

Examples:
  linemeet lower-bound speed-up --window 3 --labels 21 --colours 3
  linemeet lower-bound speed-up --function cole-vishkin --window 3 --labels 64 --colours 6")]
pub struct Args {
    /// optimal (from the down-set posets), cole-vishkin or early-stop-cv, each cut to the window and colours
    #[arg(long, value_name = "NAME", default_value = "optimal")]
    function: Function,
    /// The labels that the function reads
    #[arg(long, value_name = "K", default_value = "3", value_parser = count(), allow_negative_numbers = true)]
    window: u32,
    /// The labels are 1..N
    #[arg(long, value_name = "N", default_value = "21", value_parser = count(), allow_negative_numbers = true)]
    labels: u32,
    /// The colours that it may use
    #[arg(long, alias = "colors", value_name = "C", default_value = "3", value_parser = count(), allow_negative_numbers = true)]
    colours: u32,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let question = SpeedUpQuestion::new(self.function, self.window, self.labels, self.colours);
        let answer = with_progress("speed-up", |context| question.ask(context))?;
        Output::of(&answer).print(global)
    }
}
