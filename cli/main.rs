//! The `linemeet` command: arguments in, tables and files out. All else is in the library of the same name.
//!
//! Each of the `commands` turns its `args` into a question, asks it, and prints the answer through `output`. Rows of
//! worst cases go through `results`, and `shards`, `save`, `pins` and `exports` keep them. Every file is written by
//! `files`. `stop` ends a run early, also while it waits on a `stream`. `progress` shows how far it is, `status`
//! says how it ends, and `usage` explains a wrong command line.

mod args;
mod commands;
mod exports;
mod files;
mod output;
mod pictures;
mod pins;
mod progress;
mod results;
mod save;
mod shards;
mod status;
mod stop;
mod stream;
mod usage;

use anyhow::Context;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use linemeet::Status;
use std::process::ExitCode;

const AFTER_HELP: &str = "\
Examples:
  linemeet algorithms
  linemeet search known-distance --distance 1..8
  linemeet run canonical --starts -39,-31 --delay 72
  linemeet help search

Exit status: 0 nothing violated, 1 a violation or a failed replay, 2 bad input,
3 stopped by a limit or by Ctrl-C before an answer.";

/// Worst cases and lower bounds for Miller and Pelc's "Fast Deterministic Rendezvous in Labeled Lines"
#[derive(Parser)]
#[command(name = "linemeet", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: args::Global,
}

// Defining the arguments of every command would take as long as a small search.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    #[command(about = commands::algorithms::ABOUT)]
    Algorithms(commands::algorithms::Args),
    #[command(about = commands::run::ABOUT)]
    Run(commands::run::Args),
    #[command(about = commands::replay::ABOUT)]
    Replay(commands::replay::Args),
    #[command(about = commands::trace::ABOUT)]
    Trace(commands::trace::Args),
    #[command(about = commands::colour::ABOUT, alias = "color")]
    Colour(commands::colour::Args),
    #[command(about = commands::search::ABOUT)]
    Search(commands::search::Args),
    #[command(about = commands::prove::ABOUT)]
    Prove(commands::prove::Args),
    #[command(about = commands::attack::ABOUT)]
    Attack(commands::attack::Args),
    #[command(about = commands::exhaust::ABOUT)]
    Exhaust(commands::exhaust::Args),
    #[command(about = commands::merge::ABOUT)]
    Merge(commands::merge::Args),
    #[command(about = commands::tune::ABOUT)]
    Tune(commands::tune::Args),
    #[command(about = commands::check::ABOUT)]
    Check(commands::check::Args),
    #[command(about = commands::lower_bound::ABOUT)]
    LowerBound(commands::lower_bound::Args),
    #[command(about = commands::audit::ABOUT)]
    Audit(commands::audit::Args),
    #[command(about = commands::draw::ABOUT)]
    Draw(commands::draw::Args),
    #[command(about = commands::report::ABOUT)]
    Report(commands::report::Args),
    #[command(about = commands::completions::ABOUT)]
    Completions(commands::completions::Args),
    #[command(about = commands::man::ABOUT)]
    Man(commands::man::Args),
}

/// Starts to watch for a stop, and then the threads.
fn start(global: &args::Global) -> anyhow::Result<()> {
    if global.verbose {
        output::log_to_stderr()?;
    }
    stop::watch(global.time_limit, global.max_memory, &output::Terminal, files::release)?;
    // The main thread is one of them, which saves a short run a good part of its time.
    rayon_core::ThreadPoolBuilder::new()
        .num_threads(global.threads.unwrap_or(0))
        .use_current_thread()
        .build_global()
        .context("cannot start the threads; lower --threads")
}

fn dispatch(Cli { command, global }: Cli) -> anyhow::Result<Status> {
    start(&global)?;
    match command {
        Command::Algorithms(args) => args.run(&global),
        Command::Run(args) => args.run(&global),
        Command::Replay(args) => args.run(&global),
        Command::Trace(args) => args.run(&global),
        Command::Colour(args) => args.run(&global),
        Command::Search(args) => args.run(&global),
        Command::Prove(args) => args.run(&global),
        Command::Attack(args) => args.run(&global),
        Command::Exhaust(args) => args.run(&global),
        Command::Merge(args) => args.run(&global),
        Command::Tune(args) => args.run(&global),
        Command::Check(args) => args.run(&global),
        Command::LowerBound(args) => args.run(&global),
        Command::Audit(args) => args.run(&global),
        Command::Draw(args) => args.run(&global),
        Command::Report(args) => args.run(&global),
        Command::Completions(args) => args.run(Cli::command(), &global),
        Command::Man(args) => args.run(Cli::command(), &global),
    }
}

fn parse() -> Result<Cli, clap::Error> {
    let mut matches = Cli::command().try_get_matches()?;
    let mut cli = Cli::from_arg_matches(&matches)?;
    cli.global.typed = matches.remove_subcommand();
    Ok(cli)
}

fn main() -> ExitCode {
    let result = match parse() {
        Ok(cli) => dispatch(cli),
        Err(error) => usage::explain(&error, Cli::command),
    };
    files::release();
    result.unwrap_or_else(|error| output::error(&error)).exit_code().into()
}
