//! Arguments that several commands share, and the parsers of their values.

use anyhow::{Context, Result, bail, ensure};
use linemeet_core::{Distance, Kappa, Label, Limits, MAX_ROUNDS, Position};
use linemeet_search::Space;
use std::time::Duration;

/// Arguments that every command accepts.
#[derive(clap::Args)]
#[command(next_help_heading = "General")]
pub struct Global {
    /// Print one JSON object, and nothing else, on stdout
    #[arg(long, global = true)]
    pub json: bool,
    /// Print the table as CSV
    #[arg(long, global = true, conflicts_with = "json")]
    pub csv: bool,
    /// Threads to use; no answer depends on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Global {
    pub fn start_threads(&self) -> Result<()> {
        // The main thread is one of them, which saves a short run a good part of its time.
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .use_current_thread()
            .build_global()
            .context("cannot start the threads; lower --threads")
    }
}

/// How far each walk is followed.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// The last round to look at
    #[arg(long, value_name = "ROUNDS", default_value = "10^18", value_parser = integer, allow_negative_numbers = true)]
    horizon: i64,
    /// The most walks and waits that one agent may ask for
    #[arg(long, value_name = "N", default_value_t = Limits::default().moves as i64, value_parser = integer, allow_negative_numbers = true)]
    max_moves: i64,
}

impl LimitArgs {
    pub fn limits(&self) -> Result<Limits> {
        Ok(Limits::new(self.horizon, self.max_moves)?)
    }
}

/// The wall-clock limit of a long command.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct TimeLimit {
    /// Stop after so many seconds, as Ctrl-C does, and print what is known
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
}

#[derive(clap::Args)]
pub struct KappaArg {
    /// The paper's constant: an agent looks kappa * level strides each way for its colour
    #[arg(long, value_name = "K", default_value = "60", value_parser = kappa, allow_negative_numbers = true)]
    pub kappa: Kappa,
}

/// The space of `search` and `attack`.
#[derive(clap::Args)]
pub struct SpaceArgs {
    /// The distance D between the starts, or a range A..B with both ends
    #[arg(long, value_name = "D", value_parser = distances, allow_hyphen_values = true)]
    pub distance: Distances,
    /// The largest label of a start; other nodes may carry anything, and the canonical line has its own
    #[arg(long, value_name = "LABEL", default_value = "2^64", allow_hyphen_values = true)]
    pub max_label: Label,
    #[command(flatten)]
    pub kappa: KappaArg,
    #[command(flatten)]
    pub limits: LimitArgs,
}

impl SpaceArgs {
    /// One space for each distance.
    pub fn spaces(&self) -> Result<Vec<Space>> {
        let limits = self.limits.limits()?;
        let space = |&distance: &Distance| {
            let mut space = Space::new(distance);
            (space.max_label, space.kappa, space.limits) =
                (self.max_label.clone(), self.kappa.kappa, limits);
            space
        };
        Ok(self.distance.0.iter().map(space).collect())
    }
}

/// Distances in rising order.
#[derive(Clone, Debug)]
pub struct Distances(pub Vec<Distance>);

/// `D`, `A..B`, or several of these with commas between them.
pub fn distances(text: &str) -> Result<Distances> {
    const MAX_ROWS: i64 = 1_000_000;
    let mut all = std::collections::BTreeSet::new();
    ensure!(
        !has_thousands_separator(text),
        "this may be one number or a list; write numbers without separators"
    );
    for part in text.split(',') {
        let (first, last) = part.split_once("..").unwrap_or((part, part));
        let [first, last] = [
            Distance::new(integer(first)?)?,
            Distance::new(integer(last.trim_start_matches('='))?)?,
        ];
        ensure!(
            first <= last,
            "the range {first}..{last} is empty; put the smaller distance first"
        );
        ensure!(
            last.get() - first.get() < MAX_ROWS - all.len() as i64,
            "that is over {MAX_ROWS} distances; split the range"
        );
        all.extend((first.get()..=last.get()).flat_map(Distance::new));
    }
    Ok(Distances(all.into_iter().collect()))
}

fn has_thousands_separator(text: &str) -> bool {
    text.split(',').skip(1).any(|part| part.len() == 3 && part.starts_with('0'))
}

/// A whole number of either sign, which may be written like a label: `10^9`, `-2^20`.
pub fn integer(text: &str) -> Result<i64> {
    if let Ok(number) = text.trim().parse() {
        return Ok(number);
    }
    let (sign, size) = text
        .trim()
        .strip_prefix('-')
        .filter(|size| !size.contains('+'))
        .map_or((1, text), |size| (-1, size));
    let Ok(size) = size.parse::<Label>() else {
        bail!("not a whole number; write one like 120 or 10^9")
    };
    let size = size.value().to_u64().and_then(|size| i64::try_from(size).ok());
    Ok(sign
        * size.with_context(|| format!("the number would overflow; stay within {MAX_ROUNDS}"))?)
}

pub fn kappa(text: &str) -> Result<Kappa> {
    Ok(Kappa::new(integer(text)?)?)
}

/// Two positions with a comma between them.
pub fn starts(text: &str) -> Result<[Position; 2]> {
    let positions = text.split(',').map(integer).collect::<Result<Vec<_>>>()?;
    positions.try_into().ok().context("give the early and the late agent's start, as in 1,3")
}

fn seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.context("give a number of seconds that is not negative")
}
