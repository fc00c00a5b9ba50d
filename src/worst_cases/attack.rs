//! `attack`: seeded local search for slow cases.

use super::answer::WorstCases;
use super::covered::Covered;
use super::search::{default_max_label, line_space, sorted_distances};
use crate::error::{Error, Result, unless_stopped};
use crate::input::{AlgorithmSpec, Loaded};
use crate::work::WalkLimits;
use linemeet_core::{Kappa, Label, Rules, Topology};
use linemeet_search::{Attack, Context, Monitor, attack};
use serde::{Deserialize, Serialize};

/// Which slow cases does local search find? It tries all delays for each labeling, and proves no upper bound.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AttackQuestion {
    /// What both agents run.
    pub algorithm: AlgorithmSpec,
    /// The distances between the starts. Each gets a row.
    pub distances: Vec<i64>,
    /// The line, a path or a cycle.
    #[serde(default)]
    pub graph: Topology,
    /// The size of the path or cycle.
    #[serde(default)]
    pub nodes: Option<i64>,
    /// The largest label of a start. The default is 2^64.
    #[serde(default = "default_max_label")]
    pub max_label: Label,
    /// The same seed and tries give the same answer.
    #[serde(default)]
    pub seed: u64,
    /// How many labelings to try at each distance.
    #[serde(default = "default_tries")]
    pub tries: u64,
    /// The paper's constant: an agent looks kappa * level strides each way for its colour.
    #[serde(default)]
    pub kappa: Kappa,
    /// The rules of the game.
    #[serde(default)]
    pub rules: Rules,
    /// How far the walks are followed.
    #[serde(default)]
    pub limits: WalkLimits,
}

fn default_tries() -> u64 {
    AttackQuestion::DEFAULT_TRIES
}

impl AttackQuestion {
    /// The default of [`Self::tries`].
    pub const DEFAULT_TRIES: u64 = Attack::DEFAULT_TRIES;

    /// The question on the line, under the paper's rules.
    pub fn new(
        algorithm: impl Into<AlgorithmSpec>,
        distances: impl IntoIterator<Item = i64>,
    ) -> Self {
        Self {
            algorithm: algorithm.into(),
            distances: distances.into_iter().collect(),
            graph: Topology::Line,
            nodes: None,
            max_label: default_max_label(),
            seed: 0,
            tries: Self::DEFAULT_TRIES,
            kappa: Kappa::default(),
            rules: Rules::default(),
            limits: WalkLimits::default(),
        }
    }

    /// Attacks one distance after the other. After a stop, the answer has the slowest cases so far.
    pub fn ask(&self, context: Context<'_>) -> Result<WorstCases> {
        self.algorithm.perform(context, |algorithm| self.attack_all(algorithm, context))
    }

    fn attack_all(&self, loaded: &Loaded, context: Context<'_>) -> Result<WorstCases> {
        let Self { graph, nodes, seed, tries, kappa, rules, .. } = *self;
        let algorithm = loaded.get();
        let distances = sorted_distances(&self.distances)?;
        let limits = self.limits.within(context)?;
        if graph != Topology::Line && nodes.is_none() {
            return Err(Error::input(format!("a {graph} needs a size; add --nodes N")));
        }

        context.planned(tries.saturating_mul(distances.len() as u64));
        let mut rows = Vec::new();
        for distance in distances {
            let mut plan = Attack::new(line_space(distance, &self.max_label, kappa, rules, limits));
            plan.finite = nodes.map(|nodes| (graph, nodes));
            plan.seed = seed;
            plan.tries = tries;
            rows.extend(unless_stopped(attack(algorithm, &plan, &PlannedAlready(context)))?);
            if context.should_stop() {
                break;
            }
        }

        let max_label = self.max_label.clone();
        let covered = Covered::Sample { graph, nodes, max_label, kappa, seed, tries };
        let mut answer =
            WorstCases::new(algorithm.name(), covered, rules, algorithm.params(), rows);
        answer.rename_in_witnesses(&loaded.stored_name);
        answer.stopped_by = context.stopped_by();
        answer.stopped = answer.stopped_by.is_some();
        Ok(answer)
    }
}

/// Progress whose whole length was given in advance, so that the time left covers all distances.
struct PlannedAlready<'a>(Context<'a>);

impl Monitor for PlannedAlready<'_> {
    fn advanced(&self, units: u64) {
        self.0.advanced(units);
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
