//! `search`: the exact worst case over all labelings, ports and delays.

use crate::args::Global;
use crate::exports::ExportArgs;
use crate::pins::PinArg;
use crate::progress::with_progress;
use crate::save::SaveArg;
use crate::shards::ShardArgs;
use crate::{results, stop};
use anyhow::Result;
use linemeet::Status;
use linemeet::flags::SearchFlags;
use std::path::Path;

pub const ABOUT: &str =
    "Find the worst meeting time on the line, over all labelings, ports and delays";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
The true maximum is at least `worst`, which a witness attains, and at most `upper`.

A label's level is its log*, and at least 1: the labels up to 2, 4, 16, 65536 and 2^65536 have
the levels 1 to 5. `linemeet algorithms` lists the built-in algorithms and their bounds.

Examples:
  linemeet search known-distance --distance 1..8
  linemeet search known-distance --distance 10^9 --max-label 'tower(20)'
  linemeet search canonical --distance 1..64 --csv
  linemeet search unknown-distance --distance 4 --save witnesses
  linemeet search known-distance --distance 1..4 --crossing meet --pin pins.toml
  linemeet search canonical --distance 1..1000 --shard 0/4 --out canonical-0.json")]
pub struct Args {
    #[command(flatten)]
    question: SearchFlags,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    pin: PinArg,
    #[command(flatten)]
    exports: ExportArgs,
    #[command(flatten)]
    shards: ShardArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let mut question = self.question.question(Path::new(""), stop::context())?;
        question.shard = self.shards.shard;
        let pin = self.pin.prepare::<SearchFlags>(global)?;
        self.exports.prepare(question.distances.len())?;
        let job = self.shards.resume(question.start(stop::context())?)?;
        self.save.prepare_for(question.algorithm.name())?;

        let (answer, exported) = with_progress("search", |context| {
            let exporter = self.exports.exporter(context);
            let answer = self.shards.run(job, context.with_monitor(&exporter))?;
            Ok((answer, exporter.finish()))
        })?;
        let status = results::report(&answer, &self.save, pin, global);
        exported.and(status)
    }
}
