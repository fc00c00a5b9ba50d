//! `exhaust`: every instance of a small graph.

use super::answer::WorstCases;
use super::job::{ResumableJob, whole};
use crate::error::Result;
use crate::input::AlgorithmSpec;
use crate::work::WalkLimits;
use linemeet_core::{Kappa, Label, Rules, Topology};
use linemeet_search::Context;
use linemeet_search::exhaust::{Exhaust, MAX_NODES};
use linemeet_search::shard::{Job, Shard};
use serde::{Deserialize, Serialize};

/// How late can the agents meet on a small graph, over all orders of its labels, ports, starts and delays?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExhaustQuestion {
    /// What both agents run.
    pub algorithm: AlgorithmSpec,
    /// A path, a cycle, or some nodes in a row of the line.
    #[serde(default)]
    pub graph: Topology,
    /// One label for each node, in any order.
    pub labels: Vec<Label>,
    /// Run every single instance: use no symmetry, and reuse no walk. The worst cases are the same.
    #[serde(default)]
    pub no_reduce: bool,
    /// The paper's constant: an agent looks kappa * level strides each way for its colour.
    #[serde(default)]
    pub kappa: Kappa,
    /// The rules of the game.
    #[serde(default)]
    pub rules: Rules,
    /// How far the walks are followed. Here the default is 250,000 moves.
    #[serde(default)]
    pub limits: WalkLimits,
    /// The part of the work to do. The default is all of it.
    #[serde(default = "whole")]
    pub shard: Shard,
}

impl ExhaustQuestion {
    /// Small instances need few moves, and each one that does not meet costs as many as are allowed.
    pub(crate) const DEFAULT_MOVES: u64 = 250_000;

    /// The question about the labels 1 to `nodes`, under the paper's rules.
    pub fn new(algorithm: impl Into<AlgorithmSpec>, graph: Topology, nodes: u64) -> Self {
        // One label too many is enough for the question to be refused.
        let numbers = 1..=nodes.min(MAX_NODES as u64 + 1);
        Self {
            algorithm: algorithm.into(),
            graph,
            labels: numbers.flat_map(Label::new).collect(),
            no_reduce: false,
            kappa: Kappa::default(),
            rules: Rules::default(),
            limits: WalkLimits::default(),
            shard: Shard::WHOLE,
        }
    }

    /// Covers every instance. After a stop, the answer has what was finished.
    pub fn ask(&self, context: Context<'_>) -> Result<WorstCases> {
        self.start(context)?.run(|_| Ok(()), context)
    }

    /// The same work as a job that can be estimated, saved and resumed.
    pub fn start(&self, context: Context<'_>) -> Result<ResumableJob> {
        let algorithm = self.algorithm.load(context)?;
        let mut exhaust = Exhaust::new(self.graph, self.labels.iter().cloned())?;
        exhaust.kappa = self.kappa;
        exhaust.rules = self.rules;
        exhaust.limits = self.limits.or_moves(Self::DEFAULT_MOVES).within(context)?;
        exhaust.reduce = !self.no_reduce;
        ResumableJob::new(algorithm, Job::Exhaust(exhaust), self.shard)
    }
}
