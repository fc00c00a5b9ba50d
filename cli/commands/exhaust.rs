//! `exhaust`: every small instance.

use crate::args::{self, Global, KappaArg, LimitArgs, TimeLimit};
use crate::load::{self, Loaded};
use crate::output::{self, Answer, Table};
use crate::results::SaveArg;
use crate::shards::{self, ShardArgs};
use crate::status::Status;
use anyhow::Result;
use indicatif::HumanDuration;
use linemeet_core::{Label, Round, Topology};
use linemeet_search::exhaust::{Census, Count, Exhaust};
use linemeet_search::shard::{Checkpoint, Job};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// A run that is expected to take this long says so first.
const LONG: Duration = Duration::from_secs(5);
/// The shortest and the longest trial for an estimate.
const TRIALS: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(2)];
/// The most bars of the histogram, and the length of the longest.
const BARS: usize = 12;
const BAR_LENGTH: f64 = 40.0;

pub const ABOUT: &str =
    "Try every labeling, port orientation, pair of starts and delay of a small graph";

#[derive(clap::Args)]
#[command(about = ABOUT,
    group(clap::ArgGroup::new("size").required(true).args(["nodes", "labels"])),
    // Small instances need few moves, and each one that does not meet costs as many as are allowed.
    mut_arg("max_moves", |arg| arg.default_value("250000")),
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
    /// Only print the size and an estimated time
    #[arg(long)]
    estimate: bool,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    shards: ShardArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    time_limit: TimeLimit,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let algorithm = load::algorithm(&self.algorithm)?;
        let mut exhaust = match &self.labels {
            Some(labels) => Exhaust::new(self.graph, load::labels(labels)?)?,
            None => {
                let numbers = (1..=self.nodes.unwrap_or(0)).map(i64::unsigned_abs);
                Exhaust::new(self.graph, numbers.flat_map(Label::new))?
            }
        };
        (exhaust.kappa, exhaust.limits, exhaust.reduce) =
            (self.kappa.kappa, self.limits.limits()?, !self.no_reduce);
        let mut checkpoint =
            self.shards.open(&self.algorithm, algorithm, Job::Exhaust(exhaust.clone()))?;

        let size = total(&checkpoint.census(), |at| at.instances);
        let time = self.time_left(&checkpoint, &exhaust, algorithm)?;
        if self.estimate {
            return estimate(heading(&checkpoint, &exhaust), size, time)
                .print(global)
                .map(|()| Status::Fine);
        }
        self.save.prepare()?;
        if time >= LONG {
            let (size, time) = (size.0, HumanDuration(time));
            output::note(format_args!("{size} instances in all; this run takes about {time}"));
        }
        self.shards.run("exhaust", algorithm, &mut checkpoint, &self.time_limit)?;
        shards::report(&checkpoint, &self.save, global)
    }

    fn time_left(
        &self,
        checkpoint: &Checkpoint,
        exhaust: &Exhaust,
        algorithm: Loaded,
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
        let planned = rough.min(self.time_limit.time_limit.unwrap_or(rough));
        let trial = (planned / 100).min(TRIALS[1]);
        if trial > TRIALS[0] { after(trial) } else { Ok(rough) }
    }
}

/// The threads that can work at once.
fn threads() -> usize {
    rayon::current_num_threads().min(std::thread::available_parallelism().map_or(1, usize::from))
}

fn estimate((title, mut json): (String, Value), size: Count, time: Duration) -> Answer {
    let seconds = time.as_secs() + u64::from(time.subsec_nanos() > 0);
    (json["instances"], json["threads"], json["seconds"]) =
        (json!(size), json!(threads()), json!(seconds));
    let mut table = Table::new(&["instances", "threads", "seconds", "about"]);
    let about = HumanDuration(Duration::from_secs(seconds));
    table.push([size.0.to_string(), threads().to_string(), seconds.to_string(), about.to_string()]);
    Answer { json, title, table, notes: Vec::new() }
}

fn total(census: &[Census], count: impl Fn(&Census) -> Count) -> Count {
    census.iter().map(count).sum()
}

fn heading(checkpoint: &Checkpoint, exhaust: &Exhaust) -> (String, Value) {
    let (name, graph, labels, kappa) =
        (checkpoint.algorithm(), exhaust.topology(), exhaust.labels(), exhaust.kappa);
    let n = labels.len();
    if checkpoint.knows_position() && graph == Topology::Line {
        let title = format!("{name}: all starts in 0..{} and delays on the canonical line", n - 1);
        return (title, json!({ "algorithm": name, "graph": graph, "nodes": n }));
    }
    let place = match graph {
        Topology::Line => format!("{n} nodes of the line"),
        _ => format!("a {graph} of {n} nodes"),
    };
    let list = match labels.last() {
        Some(last) if last.value().to_u64() == Some(n as u64) => format!("1..{n}"),
        _ => labels.iter().map(Label::to_string).collect::<Vec<_>>().join(","),
    };
    (
        format!(
            "{name} on {place}: all orders of the labels {list}, ports, starts and delays, kappa {kappa}"
        ),
        json!({ "algorithm": name, "graph": graph, "nodes": n, "labels": labels, "kappa": kappa }),
    )
}

/// The title, the JSON keys and the notes of the answer.
pub fn describe(checkpoint: &Checkpoint, exhaust: &Exhaust) -> (String, Value, Vec<String>) {
    let ((title, mut json), census) = (heading(checkpoint, exhaust), checkpoint.census());
    let instances = total(&census, |at| at.instances);
    let covered = total(&census, |at| at.covered);
    let classes = total(&census, |at| Count(at.classes.into()));
    let run = total(&census, |at| Count(at.run.into()));
    for (key, count) in
        [("instances", instances), ("covered", covered), ("classes", classes), ("run", run)]
    {
        json[key] = json!(count);
    }
    json["census"] = json!(census);
    let mut notes = vec![format!(
        "Covered {} of {} instances, in {} classes; {} were run.",
        covered.0, instances.0, classes.0, run.0
    )];
    if covered.0 > 0 {
        notes.push(String::new());
        notes.extend(histogram(&census).to_string().lines().map(String::from));
        notes.push(String::new());
    }
    (title, json, notes)
}

/// The worst times at all distances together, in ranges of equal width if they are many.
fn histogram(census: &[Census]) -> Table {
    let times = || census.iter().flat_map(|at| &at.histogram);
    let distinct: BTreeSet<Round> = times().map(|(&time, _)| time).collect();
    let (least, largest) = (*distinct.first().unwrap_or(&0), *distinct.last().unwrap_or(&0));
    let width = if distinct.len() > BARS { (largest - least) / BARS as Round + 1 } else { 1 };
    let mut ranges = BTreeMap::<Round, Count>::new();
    for (time, &count) in times() {
        *ranges.entry(time - (time - least) % width).or_default() += count;
    }
    let name = |first: Round| match (first + width - 1).min(largest) {
        last if last > first => format!("{first}..{last}"),
        _ => first.to_string(),
    };
    let unmet = Some(total(census, |at| at.unmet)).filter(|unmet| unmet.0 > 0);
    let bars: Vec<_> = (ranges.into_iter().map(|(first, count)| (name(first), count)))
        .chain(unmet.map(|count| ("none".into(), count)))
        .collect();
    let most = bars.iter().map(|bar| bar.1.0).max().unwrap_or(1) as f64;
    let mut table = Table::new(&["worst time", "instances", ""]);
    for (name, Count(count)) in bars {
        let length = (count as f64 / most * BAR_LENGTH).ceil() as usize;
        table.push([name, count.to_string(), "#".repeat(length)]);
    }
    table
}
