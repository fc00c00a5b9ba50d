//! `search`: the exact worst case over all labelings, ports and delays.

use crate::args::{Global, ParamArgs, SpaceArgs};
use crate::exports::ExportArgs;
use crate::load::{self, Loaded};
use crate::pins::{PinArg, Pinned};
use crate::progress::Progress;
use crate::save::SaveArg;
use crate::shards::{self, ShardArgs};
use crate::status::Status;
use anyhow::Result;
use linemeet_core::Label;
use linemeet_search::shard::Job;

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
  linemeet search known-distance --distance 1..4 --crossing meet --pin pins.toml
  linemeet search canonical --distance 1..1000 --shard 0/4 --out canonical-0.json")]
pub struct Args {
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    pin: PinArg,
    #[command(flatten)]
    exports: ExportArgs,
    #[command(flatten)]
    shards: ShardArgs,
}

/// The arguments on which the answer depends.
#[derive(clap::Args)]
pub struct Question {
    /// A built-in algorithm, or a script that ends in .lua
    algorithm: String,
    #[command(flatten)]
    space: SpaceArgs,
    /// The largest label that is read, of any node
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    all_labels: Option<Label>,
    #[command(flatten)]
    params: ParamArgs,
}

impl Question {
    fn load(&self) -> Result<(Loaded, Job)> {
        let algorithm = load::with_params(&self.algorithm, &self.params)?;
        let mut space = self.space.space()?;
        space.all_labels = self.all_labels.clone();
        Ok((algorithm, Job::Search { distances: self.space.distance.0.clone(), space }))
    }

    pub fn ask(&self) -> Result<Pinned> {
        let (algorithm, job) = self.load()?;
        shards::ask(algorithm, job)
    }
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let (algorithm, job) = self.question.load()?;
        let pin = self.pin.prepare::<Question>(global)?;
        self.exports.prepare(self.question.space.distance.0.len())?;
        let mut checkpoint = self.shards.open(&self.question.algorithm, algorithm, job)?;
        self.save.prepare()?;
        let exporter = self.exports.exporter(Progress::new("search")?);
        self.shards.run(algorithm, &mut checkpoint, &exporter)?;
        let exported = exporter.finish();
        self.shards.advise(&checkpoint);
        let status = shards::report(&checkpoint, &self.save, pin, global);
        exported.and(status)
    }
}
