//! `exhaust`: every small instance.

use crate::args::Global;
use crate::output::Output;
use crate::pins::PinArg;
use crate::progress::with_progress;
use crate::save::SaveArg;
use crate::shards::ShardArgs;
use crate::{results, stop};
use anyhow::Result;
use linemeet::Status;
use linemeet::flags::ExhaustFlags;
use std::path::Path;

pub const ABOUT: &str =
    "Try every labeling, port orientation, pair of starts and delay of a small graph";

#[derive(clap::Args)]
#[command(about = ABOUT,
    after_help = "\
It works for any algorithm, also one that reads raw labels and ports.

Examples:
  linemeet exhaust known-distance --nodes 4
  linemeet exhaust known-distance-finite --graph cycle --nodes 8
  linemeet exhaust explore --graph path --labels '1,3,17,2^64,tower(6)'
  linemeet exhaust known-distance-finite --graph cycle --nodes 13 --estimate
  linemeet exhaust explore --graph cycle --nodes 8 --shard 0/4 --out explore-0.json"
)]
pub struct Args {
    #[command(flatten)]
    question: ExhaustFlags,
    /// Only print the size and an estimated time
    #[arg(long, conflicts_with = "pin")]
    estimate: bool,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    pin: PinArg,
    #[command(flatten)]
    shards: ShardArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let mut question = self.question.question(Path::new(""), stop::context())?;
        question.shard = self.shards.shard;
        let job = question.start(stop::context())?;
        let pin = self.pin.prepare::<ExhaustFlags>(global)?;
        let job = self.shards.resume(job)?;
        if self.estimate {
            return Output::of(&job.estimate(stop::context())?).print(global);
        }
        self.save.prepare_for(question.algorithm.name())?;

        job.announce(stop::context())?;
        let answer = with_progress("exhaust", |context| self.shards.run(job, context))?;
        results::report(&answer, &self.save, pin, global)
    }
}
