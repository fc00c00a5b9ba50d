//! `exhaust`: every small instance.

use crate::args::{self, Global, KappaArg, LimitArgs, ParamArgs, RuleArgs};
use crate::load::{self, Loaded};
use crate::output::{self, Answer, Table};
use crate::pins::{PinArg, Pinned};
use crate::progress::Progress;
use crate::results::{Heading, census};
use crate::save::SaveArg;
use crate::shards::{self, ShardArgs};
use crate::status::{self, Status};
use anyhow::Result;
use indicatif::HumanDuration;
use linemeet_core::{Label, Topology};
use linemeet_search::exhaust::{Count, Exhaust};
use linemeet_search::shard::{Checkpoint, Job};
use serde_json::json;
use std::time::Duration;

/// A run that is expected to take this long says so first.
const LONG: Duration = Duration::from_secs(5);
/// The shortest and the longest trial for an estimate.
const TRIALS: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(2)];
/// The trial's share of a run, and of one that is only estimated.
const SHARE: f64 = 0.01;
const SHARE_IF_ASKED: f64 = 0.2;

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
    question: Question,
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

/// The arguments on which the answer depends.
#[derive(clap::Args)]
#[command(
    group(clap::ArgGroup::new("size").required(true).args(["nodes", "labels"])),
    // Small instances need few moves, and each one that does not meet costs as many as are allowed.
    mut_arg("max-moves", |arg| arg.default_value("250000").help("Give up on an agent after this many walks and waits")),
)]
pub struct Question {
    /// A built-in algorithm, or a script that ends in .lua
    algorithm: String,
    /// line (a window of it), path or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// Use the labels 1..N
    #[arg(long, value_name = "N", value_parser = args::integer, allow_negative_numbers = true)]
    nodes: Option<i64>,
    /// The labels, with commas between them, or @FILE
    #[arg(long, value_name = "L,L,..", allow_hyphen_values = true)]
    labels: Option<String>,
    /// Run every single instance: use no symmetry, and reuse no walk
    #[arg(long)]
    no_reduce: bool,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Question {
    fn load(&self) -> Result<(Loaded, Exhaust)> {
        let algorithm = load::with_params(&self.algorithm, &self.params)?;
        let mut exhaust = match &self.labels {
            Some(labels) => Exhaust::new(self.graph, load::labels(labels)?)?,
            None => {
                let numbers = (1..=self.nodes.unwrap_or(0)).map(i64::unsigned_abs);
                Exhaust::new(self.graph, numbers.flat_map(Label::new))?
            }
        };
        exhaust.kappa = self.kappa.kappa;
        exhaust.rules = self.rules.rules()?;
        exhaust.limits = self.limits.limits()?;
        exhaust.reduce = !self.no_reduce;
        Ok((algorithm, exhaust))
    }

    pub fn ask(&self) -> Result<Pinned> {
        let (algorithm, exhaust) = self.load()?;
        shards::ask(algorithm, Job::Exhaust(exhaust))
    }
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let (algorithm, exhaust) = self.question.load()?;
        let pin = self.pin.prepare::<Question>(global)?;
        let job = Job::Exhaust(exhaust.clone());
        let mut checkpoint = self.shards.open(&self.question.algorithm, algorithm, job)?;

        let size = census::total(&checkpoint.census(), |at| at.instances);
        let share = if self.estimate { SHARE_IF_ASKED } else { SHARE };
        let time = time_left(&checkpoint, &exhaust, algorithm, share, global.time_limit);
        if self.estimate {
            let heading = Heading::of_exhaust(&checkpoint, &exhaust);
            estimate(heading.under(exhaust.rules, &algorithm.params()), size, time?)
                .print(global)?;
            return Ok(Status::Fine);
        }
        self.save.prepare()?;
        // After a stop, what the checkpoint holds is still to be printed.
        if let Some(time) = status::unless_stopped(time)?.filter(|&time| time >= LONG) {
            let time = HumanDuration(time);
            output::note(format_args!("{} instances in all; this run takes about {time}", size.0));
        }
        self.shards.run(algorithm, &mut checkpoint, &Progress::new("exhaust")?)?;
        self.shards.advise(&checkpoint);
        shards::report(&checkpoint, &self.save, pin, global)
    }
}

fn time_left(
    checkpoint: &Checkpoint,
    exhaust: &Exhaust,
    algorithm: Loaded,
    share: f64,
    time_limit: Option<Duration>,
) -> Result<Duration> {
    if checkpoint.is_finished() {
        return Ok(Duration::ZERO);
    }
    let part = checkpoint.part_left() / threads() as f64;
    let after = |trial| -> Result<_> {
        // The cap is far beyond any run, and leaves room to round.
        let seconds = (exhaust.estimate(algorithm, trial)?.as_secs_f64() * part).min(1e18);
        Ok(Duration::from_secs_f64(seconds))
    };
    // A long run can afford a second, better trial.
    let rough = after(TRIALS[0])?;
    let planned = rough.min(time_limit.unwrap_or(rough));
    let trial = planned.mul_f64(share).min(TRIALS[1]);
    if trial > TRIALS[0] { after(trial) } else { Ok(rough) }
}

/// The threads that can work at once.
fn threads() -> usize {
    rayon_core::current_num_threads()
        .min(std::thread::available_parallelism().map_or(1, usize::from))
}

fn estimate(Heading { title, mut json }: Heading, size: Count, time: Duration) -> Answer {
    let seconds = time.as_secs() + u64::from(time.subsec_nanos() > 0);
    json["instances"] = json!(size);
    json["threads"] = json!(threads());
    json["seconds"] = json!(seconds);
    let mut table = Table::new(&["instances", "threads", "seconds", "about"]);
    let about = HumanDuration(Duration::from_secs(seconds));
    table.push([size.0.to_string(), threads().to_string(), seconds.to_string(), about.to_string()]);
    Answer { json, title, table, notes: Vec::new() }
}
