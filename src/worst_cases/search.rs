//! `search`: the exact worst case over all labelings, ports and delays of the line.

use super::answer::WorstCases;
use super::job::{ResumableJob, whole};
use crate::error::{Error, Result};
use crate::input::AlgorithmSpec;
use crate::work::WalkLimits;
use linemeet_core::{Distance, Kappa, Label, Limits, Rules};
use linemeet_search::shard::{Job, Shard};
use linemeet_search::{Context, Space};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// How late can the agents meet on the line, at each of these distances, over all labelings, ports and delays?
///
/// ```
/// use linemeet::{Context, SearchQuestion};
///
/// let mut question = SearchQuestion::new("known-distance", [2]);
/// question.max_label = "65536".parse()?;
/// let row = &question.ask(Context::new())?.results[0];
/// assert_eq!((row.worst, row.exact), (Some(2894), true));
/// # Ok::<(), linemeet::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SearchQuestion {
    /// What both agents run.
    pub algorithm: AlgorithmSpec,
    /// The distances between the starts. Each gets a row.
    pub distances: Vec<i64>,
    /// The largest label of a start. Other nodes may carry any label. The default is 2^64.
    #[serde(default = "default_max_label")]
    pub max_label: Label,
    /// If given, every label that is read is at most this, and not only those of the starts.
    #[serde(default)]
    pub all_labels: Option<Label>,
    /// The paper's constant: an agent looks kappa * level strides each way for its colour.
    #[serde(default)]
    pub kappa: Kappa,
    /// The rules of the game.
    #[serde(default)]
    pub rules: Rules,
    /// How far the walks are followed.
    #[serde(default)]
    pub limits: WalkLimits,
    /// The part of the work to do. The default is all of it.
    #[serde(default = "whole")]
    pub shard: Shard,
}

impl SearchQuestion {
    /// The question under the paper's rules, with start labels up to 2^64.
    pub fn new(
        algorithm: impl Into<AlgorithmSpec>,
        distances: impl IntoIterator<Item = i64>,
    ) -> Self {
        Self {
            algorithm: algorithm.into(),
            distances: distances.into_iter().collect(),
            max_label: default_max_label(),
            all_labels: None,
            kappa: Kappa::default(),
            rules: Rules::default(),
            limits: WalkLimits::default(),
            shard: Shard::WHOLE,
        }
    }

    /// Searches every distance. After a stop, the answer has what was finished.
    pub fn ask(&self, context: Context<'_>) -> Result<WorstCases> {
        self.start(context)?.run(|_| Ok(()), context)
    }

    /// The same work as a job that can be saved and resumed.
    pub fn start(&self, context: Context<'_>) -> Result<ResumableJob> {
        let algorithm = self.algorithm.load(context)?;
        let distances = sorted_distances(&self.distances)?;
        let limits = self.limits.within(context)?;
        let mut space = line_space(distances[0], &self.max_label, self.kappa, self.rules, limits);
        space.all_labels.clone_from(&self.all_labels);
        ResumableJob::new(algorithm, Job::Search { distances, space }, self.shard)
    }
}

pub(crate) fn default_max_label() -> Label {
    Space::new(Distance::ONE).max_label
}

/// Checks that there is a distance and that all are in range. Each comes once, in rising order.
pub(crate) fn sorted_distances(distances: &[i64]) -> Result<Vec<Distance>> {
    if distances.is_empty() {
        return Err(Error::input("give at least one distance"));
    }
    let checked = distances.iter().map(|&distance| Distance::new(distance));
    Ok(checked.collect::<Result<BTreeSet<_>, _>>()?.into_iter().collect())
}

/// All cases of the line at one distance.
pub(crate) fn line_space(
    distance: Distance,
    max_label: &Label,
    kappa: Kappa,
    rules: Rules,
    limits: Limits,
) -> Space {
    let mut space = Space::new(distance);
    space.max_label = max_label.clone();
    space.kappa = kappa;
    space.limits = limits;
    space.set_rules(rules);
    space
}
