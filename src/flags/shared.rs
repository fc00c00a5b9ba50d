//! Flags that several commands have.

use super::tables::{LimitArgs, RuleArgs};
use super::values::{Distances, distances, kappa};
use crate::error::Result;
use crate::input::AlgorithmSpec;
use linemeet_core::{Kappa, Label};
use linemeet_search::Context;

/// The help of the argument that names the algorithm.
pub const ALGORITHM_HELP: &str =
    "A built-in algorithm (`linemeet algorithms` lists them), or a script that ends in .lua";

/// The values of a script's parameters.
#[derive(clap::Args)]
pub struct ParamArgs {
    /// Replace the default of one of the script's `params`; give it once for each
    #[arg(long, value_name = "NAME=VALUE")]
    pub param: Vec<String>,
}

impl ParamArgs {
    /// The algorithm with these parameters. Its script is read now.
    pub fn apply(
        &self,
        algorithm: impl Into<AlgorithmSpec>,
        context: Context<'_>,
    ) -> Result<AlgorithmSpec> {
        algorithm.into().read(&self.param, context)
    }
}

/// `--kappa`.
#[derive(clap::Args)]
pub struct KappaArg {
    /// The paper's constant: an agent looks kappa * level strides each way for its colour
    #[arg(long, value_name = "K", default_value = "60", value_parser = kappa, allow_negative_numbers = true)]
    pub kappa: Kappa,
}

/// The cases over which `search` and `attack` range.
#[derive(clap::Args)]
pub struct SpaceArgs {
    /// The distance D between the starts, or a range A..B with both ends
    #[arg(long, value_name = "D", value_parser = distances, allow_hyphen_values = true)]
    pub distance: Distances,
    /// The largest label of a start; other nodes may carry anything, and the canonical line has its own
    #[arg(long, value_name = "LABEL", default_value = "2^64", allow_hyphen_values = true)]
    pub max_label: Label,
    /// `--kappa`.
    #[command(flatten)]
    pub kappa: KappaArg,
    /// The rules of the game.
    #[command(flatten)]
    pub rules: RuleArgs,
    /// How far the walks are followed.
    #[command(flatten)]
    pub limits: LimitArgs,
}

/// What clap has to say about a command line, without the usage.
pub fn in_one_line(error: &clap::Error) -> String {
    let report = error.to_string();
    let is_usage =
        |part: &str| part.starts_with("Usage:") || part.starts_with("For more information");
    let paragraphs = report.split("\n\n").filter(|part| !is_usage(part));
    let lines = paragraphs.map(|part| Vec::from_iter(part.split_whitespace()).join(" "));
    Vec::from_iter(lines).join("; ").trim_start_matches("error: ").into()
}
