//! The flags on which the answers of `search`, `exhaust` and `prove` depend.
//!
//! None of them writes a file, so a stranger's pins are safe to check. In each `question`, relative paths start from
//! `folder`.

use super::shared::{ALGORITHM_HELP, KappaArg, ParamArgs, SpaceArgs};
use super::tables::{LimitArgs, RuleArgs};
use super::values::integer;
use crate::error::{Error, Result};
use crate::input::{AlgorithmSpec, files};
use crate::theorems::ProveQuestion;
use crate::worst_cases::{ExhaustQuestion, SearchQuestion};
use linemeet_core::{Label, Topology};
use linemeet_prove::Claim;
use linemeet_search::Context;
use std::path::Path;

/// The flags of a [`SearchQuestion`].
#[derive(clap::Args)]
pub struct SearchFlags {
    #[arg(help = ALGORITHM_HELP)]
    algorithm: String,
    #[command(flatten)]
    space: SpaceArgs,
    /// The largest label that is read, of any node
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    all_labels: Option<Label>,
    #[command(flatten)]
    params: ParamArgs,
}

impl SearchFlags {
    /// The question, with its script read.
    pub fn question(&self, folder: &Path, context: Context<'_>) -> Result<SearchQuestion> {
        let algorithm = self.params.apply(in_folder(&self.algorithm, folder), context)?;
        let SpaceArgs { distance, max_label, kappa, rules, limits } = &self.space;
        let mut question = SearchQuestion::new(algorithm, distance.numbers());
        question.max_label = max_label.clone();
        question.all_labels = self.all_labels.clone();
        question.kappa = kappa.kappa;
        question.rules = rules.rules()?;
        question.limits = limits.limits()?;
        Ok(question)
    }
}

/// The flags of an [`ExhaustQuestion`].
#[derive(clap::Args)]
#[command(
    group(clap::ArgGroup::new("size").required(true).args(["nodes", "labels"])),
    mut_arg("max-moves", |flag| flag.help(format!(
        "Give up on an agent after this many walks and waits [default: {}]",
        ExhaustQuestion::DEFAULT_MOVES
    ))),
)]
pub struct ExhaustFlags {
    #[arg(help = ALGORITHM_HELP)]
    algorithm: String,
    /// line (a window of it), path or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// Use the labels 1..N
    #[arg(long, value_name = "N", value_parser = integer, allow_negative_numbers = true)]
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

impl ExhaustFlags {
    /// The question, with its script and its labels read.
    pub fn question(&self, folder: &Path, context: Context<'_>) -> Result<ExhaustQuestion> {
        let algorithm = self.params.apply(in_folder(&self.algorithm, folder), context)?;
        let nodes = self.nodes.and_then(|nodes| nodes.try_into().ok()).unwrap_or(0);
        let mut question = ExhaustQuestion::new(algorithm, self.graph, nodes);
        if let Some(labels) = &self.labels {
            question.labels = files::labels(labels, folder, context)?;
        }
        question.no_reduce = self.no_reduce;
        question.kappa = self.kappa.kappa;
        question.rules = self.rules.rules()?;
        question.limits = self.limits.limits()?;
        Ok(question)
    }
}

/// The flags of a [`ProveQuestion`].
#[derive(clap::Args)]
pub struct ProveFlags {
    /// It may be left out only where a certificate is verified.
    #[arg(help = ALGORITHM_HELP, long_help = None)]
    pub algorithm: Option<String>,
    /// A bound in D, U (the least power of two from D on), level and kappa, with + - * ( )
    /// [default: the algorithm's own, or else the least constant that can be proved]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    claim: Option<Claim>,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    rules: RuleArgs,
    /// How far the walks are followed.
    #[command(flatten)]
    pub limits: LimitArgs,
}

impl ProveFlags {
    /// The question, with its script read.
    pub fn question(&self, folder: &Path, context: Context<'_>) -> Result<ProveQuestion> {
        let Some(name) = &self.algorithm else {
            return Err(Error::input("give an algorithm, or --verify a certificate"));
        };
        let mut question = ProveQuestion::new(self.params.apply(in_folder(name, folder), context)?);
        question.claim.clone_from(&self.claim);
        question.kappa = self.kappa.kappa;
        question.rules = self.rules.rules()?;
        question.limits = self.limits.limits()?;
        Ok(question)
    }
}

fn in_folder(name: &str, folder: &Path) -> AlgorithmSpec {
    AlgorithmSpec::from(name).in_folder(folder)
}
