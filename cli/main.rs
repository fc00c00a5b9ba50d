//! The `linemeet` command: arguments in, tables and files out. The domain's logic is in the libraries.

mod args;
mod commands;
mod diagram;
mod files;
mod load;
mod output;
mod progress;
mod report;
mod results;
mod shards;
mod status;

use clap::{Parser, Subcommand};
use status::Status;
use std::process::ExitCode;

const AFTER_HELP: &str = "\
Examples:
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

#[derive(Subcommand)]
enum Command {
    Run(commands::run::Args),
    Replay(commands::replay::Args),
    #[command(alias = "color")]
    Colour(commands::colour::Args),
    Search(commands::search::Args),
    Attack(commands::attack::Args),
    Exhaust(commands::exhaust::Args),
    Merge(commands::merge::Args),
    LowerBound(commands::lower_bound::Args),
    Audit(commands::audit::Args),
    Draw(commands::draw::Args),
    Report(commands::report::Args),
    Completions(commands::completions::Args),
    Man(commands::man::Args),
}

fn dispatch(Cli { command, global }: Cli) -> anyhow::Result<Status> {
    global.start_threads()?;
    match command {
        Command::Run(args) => args.run(&global),
        Command::Replay(args) => args.run(&global),
        Command::Colour(args) => args.run(&global),
        Command::Search(args) => args.run(&global),
        Command::Attack(args) => args.run(&global),
        Command::Exhaust(args) => args.run(&global),
        Command::Merge(args) => args.run(&global),
        Command::LowerBound(args) => args.run(&global),
        Command::Audit(args) => args.run(&global),
        Command::Draw(args) => args.run(&global),
        Command::Report(args) => args.run(&global),
        Command::Completions(args) => args.run(&global),
        Command::Man(args) => args.run(&global),
    }
}

fn main() -> ExitCode {
    let result = Cli::try_parse().map_or_else(status::of_usage_error, dispatch);
    result.unwrap_or_else(|error| status::of_error(&error)).into()
}
