//! linemeet's benchmark. It prints Markdown tables, and fails if two answers to one question differ.

mod cliffs;
mod enumerate;
mod measure;
mod model;
mod peers;
mod product;
mod scaling;
mod scripts;

use anyhow::{Result, bail};
use clap::{Parser, Subcommand};
use peers::Size;
use product::Product;

/// Measure linemeet. With no part named, all run: about fifteen minutes, and 3 GB of memory.
#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    part: Option<Part>,
}

#[derive(Subcommand)]
enum Part {
    /// Beside round-by-round enumeration, Stateright and SPIN
    Peers,
    /// The same on small questions, only to see that the answers agree
    Agree,
    /// Time and memory as the question grows
    Growth,
    /// Neighbouring questions against each other
    Cliffs,
    /// Exact search of scripts that read labels
    Labels,
    /// Theorems for all distances
    Theorems,
    /// Two threads against one
    Threads,
    /// Scripts against the built-in algorithms
    Lua,
    /// A peer runs in a process of its own, so that its memory can be measured.
    #[command(hide = true)]
    Enumerate { algorithm: String, distance: i32, levels: i32 },
    #[command(hide = true)]
    Stateright { algorithm: String, distance: i32, levels: i32 },
}

fn run(part: Part) -> Result<()> {
    match part {
        Part::Peers => peers::compare(&Product::build()?, Size::Full)?,
        Part::Agree => peers::compare(&Product::build()?, Size::Small)?,
        Part::Growth => scaling::growth(&Product::build()?)?,
        Part::Cliffs => cliffs::cliffs(&Product::build()?)?,
        Part::Labels => scripts::labels(&Product::build()?)?,
        Part::Theorems => scripts::theorems(&Product::build()?)?,
        Part::Threads => scaling::threads(&Product::build()?)?,
        Part::Lua => scaling::lua(&Product::build()?)?,
        Part::Enumerate { algorithm, distance, levels } => {
            let tally = match algorithm.as_str() {
                "canonical" => enumerate::canonical(distance),
                "known-distance" => enumerate::known_distance(distance, levels),
                "unknown-distance" => enumerate::unknown_distance(distance, levels),
                other => bail!("there is no enumeration of {other}"),
            };
            println!("{} {}", tally.worst, tally.rounds);
        }
        Part::Stateright { algorithm, distance, .. } if algorithm == "canonical" => {
            let (worst, states) = model::canonical(distance);
            println!("{worst} {states}");
        }
        Part::Stateright { algorithm, .. } => bail!("there is no model of {algorithm}"),
    }
    Ok(())
}

fn main() -> Result<()> {
    let parts = Args::parse().part.map_or_else(
        || {
            vec![
                Part::Peers,
                Part::Growth,
                Part::Cliffs,
                Part::Labels,
                Part::Theorems,
                Part::Threads,
                Part::Lua,
            ]
        },
        |part| vec![part],
    );
    parts.into_iter().try_for_each(|part| run(part).inspect(|()| println!()))
}
