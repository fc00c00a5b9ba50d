//! Arguments that several commands share, and the parsers of their values.

mod tables;
mod values;

pub use linemeet_figures::words::under;
pub use tables::{LimitArgs, RuleArgs};
pub use values::{Distances, distances, integer, kappa, range, starts};

use anyhow::{Context, Result};
use linemeet_core::{Bytes, Kappa, Label};
use linemeet_search::Space;
use std::path::PathBuf;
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
    /// Stop after so many seconds, as Ctrl-C does, and print what is known
    #[arg(long, global = true, value_name = "SECONDS", value_parser = values::seconds, allow_negative_numbers = true, help_heading = "Limits")]
    pub time_limit: Option<Duration>,
    /// Stop before using more memory than this, as in 500MB or 8GB, and print what is known
    #[arg(
        long,
        global = true,
        value_name = "SIZE",
        default_value = "2GB",
        allow_hyphen_values = true,
        help_heading = "Limits"
    )]
    max_memory: Bytes,
    /// The command's name and its arguments as they were typed, for `--pin`.
    #[arg(skip)]
    pub typed: Option<(String, clap::ArgMatches)>,
}

impl Global {
    /// Starts to watch for a stop, and then the threads.
    pub fn start(&self) -> Result<()> {
        crate::stop::watch(self.time_limit, self.max_memory)?;
        // The main thread is one of them, which saves a short run a good part of its time.
        rayon_core::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .use_current_thread()
            .build_global()
            .context("cannot start the threads; lower --threads")
    }
}

/// The values of a script's parameters.
#[derive(clap::Args)]
pub struct ParamArgs {
    /// Replace the default of one of the script's `params`; give it once for each
    #[arg(long, value_name = "NAME=VALUE")]
    pub param: Vec<String>,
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
    pub rules: RuleArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

impl SpaceArgs {
    /// The space at the least distance.
    pub fn space(&self) -> Result<Space> {
        let mut space = Space::new(*self.distance.0.first().context("give a --distance")?);
        space.max_label = self.max_label.clone();
        space.kappa = self.kappa.kappa;
        space.limits = self.limits.limits()?;
        space.set_rules(self.rules.rules()?);
        Ok(space)
    }

    /// One space for each distance.
    pub fn spaces(&self) -> Result<Vec<Space>> {
        let mut spaces = vec![self.space()?; self.distance.0.len()];
        for (space, &distance) in spaces.iter_mut().zip(&self.distance.0) {
            space.distance = distance;
        }
        Ok(spaces)
    }
}

/// The flag `--delay` of a command that runs one case.
pub fn one_delay(flag: clap::Arg) -> clap::Arg {
    flag.value_name("N").help("The rounds that the late agent sleeps [default: the case's, or 0]")
}

/// A case file, and the flags that change it.
#[derive(clap::Args)]
#[command(mut_arg("delay", one_delay))]
pub struct CaseArgs {
    /// A case file
    pub case: PathBuf,
    #[command(flatten)]
    pub params: ParamArgs,
    #[command(flatten)]
    pub rules: RuleArgs,
}
