//! The arguments of every command, and those of the commands that take a case file.

use crate::stop;
use anyhow::{Context, Result};
use linemeet::flags::{self, ParamArgs, RuleArgs};
use linemeet::{Bytes, RunQuestion};
use std::path::{Path, PathBuf};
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
    /// Say on stderr which method was chosen and why, and where the time went
    #[arg(long, global = true)]
    pub verbose: bool,
    /// Threads to use; no answer depends on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = flags::count(1..=1024_usize))]
    pub threads: Option<usize>,
    /// Stop after so many seconds, as Ctrl-C does, and print what is known
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, help_heading = "Limits")]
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
    pub max_memory: Bytes,
    /// The command's name and its arguments as they were typed, for `--pin`.
    #[arg(skip)]
    pub typed: Option<(String, clap::ArgMatches)>,
}

fn seconds(text: &str) -> Result<Duration> {
    let whole = || flags::integer(text).ok().map(|seconds| seconds as f64);
    let seconds = text.parse().ok().or_else(whole);
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.context("give a number of seconds that is not negative")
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
    params: ParamArgs,
    #[command(flatten)]
    rules: RuleArgs,
}

impl CaseArgs {
    /// The case in `file`, as the flags change it. An error in it or in its script names the file.
    pub fn question(&self, file: &Path) -> linemeet::Result<RunQuestion> {
        let read = || -> linemeet::Result<RunQuestion> {
            let mut question = RunQuestion::of_file(file, stop::context())?;
            question.algorithm = self.params.apply(question.algorithm, stop::context())?;
            Ok(question)
        };
        let mut question = read().map_err(|error| error.at(file.display()))?;
        self.rules.apply(&mut question.case)?;
        Ok(question)
    }
}
