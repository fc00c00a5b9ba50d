//! `search`: the exact worst case over all labelings, ports and delays.

use crate::args::{Global, SpaceArgs, TimeLimit};
use crate::load;
use crate::results::SaveArg;
use crate::shards::{self, ShardArgs};
use crate::status::Status;
use anyhow::{Context, Result};
use linemeet_search::Space;
use linemeet_search::shard::{Checkpoint, Job};
use serde_json::{Value, json};

pub const ABOUT: &str =
    "Find the worst meeting time on the line, over all labelings, ports and delays";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
The true maximum is at least `worst`, which a witness attains, and at most `upper`.

Examples:
  linemeet search known-distance --distance 1..8
  linemeet search known-distance --distance 10^9 --max-label 'tower(20)'
  linemeet search canonical --distance 1..64 --csv
  linemeet search unknown-distance --distance 4 --save witnesses
  linemeet search canonical --distance 1..1000 --shard 0/4 --out canonical-0.json")]
pub struct Args {
    /// A built-in algorithm, or a script that ends in .lua
    algorithm: String,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    space: SpaceArgs,
    #[command(flatten)]
    time_limit: TimeLimit,
    #[command(flatten)]
    shards: ShardArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let algorithm = load::algorithm(&self.algorithm)?;
        let space = self.space.spaces()?.into_iter().next().context("give a --distance")?;
        let job = Job::Search { distances: self.space.distance.0, space };
        let mut checkpoint = self.shards.open(&self.algorithm, algorithm, job)?;
        self.save.prepare()?;
        self.shards.run("search", algorithm, &mut checkpoint, &self.time_limit)?;
        shards::report(&checkpoint, &self.save, global)
    }
}

/// The title, the JSON keys and the notes of the answer.
pub fn describe(checkpoint: &Checkpoint, space: &Space) -> (String, Value, Vec<String>) {
    let (name, max_label, kappa) = (checkpoint.algorithm(), &space.max_label, space.kappa);
    if checkpoint.knows_position() {
        let title = format!("{name}: all starts and delays on the canonical line");
        return (title, json!({ "algorithm": name }), Vec::new());
    }
    let title = format!(
        "{name}: all labelings, ports and delays, start labels up to {max_label}, kappa {kappa}"
    );
    (title, json!({ "algorithm": name, "max_label": max_label, "kappa": kappa }), Vec::new())
}
