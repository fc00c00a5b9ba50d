//! `algorithms`: the list of built-in algorithms.

use crate::args::Global;
use crate::output::Output;
use anyhow::Result;
use linemeet::{Status, built_in_algorithms};

pub const ABOUT: &str = "List the built-in algorithms, with what each knows and its bound";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Examples:
  linemeet algorithms
  linemeet algorithms --json")]
pub struct Args {}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        Output::of(&built_in_algorithms()).print(global)
    }
}
