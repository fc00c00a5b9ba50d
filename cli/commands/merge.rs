//! `merge`: the answer of a whole run from its shards.

use crate::args::Global;
use crate::save::SaveArg;
use crate::{results, stop};
use anyhow::Result;
use linemeet::{MergeQuestion, Status};
use std::path::PathBuf;

pub const ABOUT: &str = "Join the shards of `exhaust` or `search` into the answer of the whole run";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
It needs only the files, in any order, and refuses missing, repeated, cut-off, unfinished or
mismatched shards.

Examples:
  linemeet exhaust explore --graph cycle --nodes 7 --shard 0/2 --out half-0.json
  linemeet exhaust explore --graph cycle --nodes 7 --shard 1/2 --out half-1.json
  linemeet merge half-0.json half-1.json")]
pub struct Args {
    /// The --out file of every shard
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    save: SaveArg,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let answer = MergeQuestion::new(self.files).ask(stop::context())?;
        self.save.prepare()?;
        results::report(&answer, &self.save, None, global)
    }
}
