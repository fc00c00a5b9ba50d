//! `colour`: EarlyStopCV on a path or cycle.

use crate::args::Global;
use crate::output::Output;
use crate::stop;
use anyhow::Result;
use linemeet::command::labels;
use linemeet::{ColourQuestion, Status, Topology};
use std::path::Path;

pub const ABOUT: &str = "3-colour a path or cycle with the paper's EarlyStopCV, in the LOCAL model";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Example:
  linemeet colour --graph cycle --labels 287,141,113,25,2^200+2^100")]
pub struct Args {
    /// path or cycle
    #[arg(long, value_name = "G", default_value = "path")]
    graph: Topology,
    /// The labels of the nodes 0, 1, ..., or @FILE
    #[arg(long, value_name = "L,L,..", allow_hyphen_values = true)]
    labels: String,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let labels = labels(&self.labels, Path::new(""), stop::context())?;
        let answer = ColourQuestion::new(self.graph, labels).ask(stop::context())?;
        Output::of(&answer).print(global)
    }
}
