//! `lower-bound dances`: the case analysis of Theorem 4.10.

use super::shared::{self, spaced};
use crate::error::{Result, Status, unless_stopped};
use crate::page::{Format, Page, Presentable};
use crate::work::perform;
use crate::worst_cases::sorted_distances;
use linemeet_core::{Assumptions, StopCause};
use linemeet_figures::tables::Table;
use linemeet_proofs_check::lower_bound::{DanceCheck, Dances, check_dances};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Do Claims 3 to 6, and the cases of the proof of Theorem 4.10, hold for all pairs of walks of D steps?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DancesQuestion {
    /// The values of D, up to 8. The default is 2 to 6.
    pub distances: Vec<i64>,
}

impl Default for DancesQuestion {
    fn default() -> Self {
        Self::new(2..=6)
    }
}

/// The answer to a [`DancesQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DancesAnswer {
    format: Format,
    /// Whether everything held; `None` if nothing had failed when the work was stopped.
    pub holds: Option<bool>,
    /// Whether a stop came before the last D was finished.
    pub stopped: bool,
    /// One for each D that was finished.
    pub results: Vec<DanceCheck>,
    /// What the answer rests on, which is nothing.
    pub assumes: Assumptions,
    /// What stopped the work, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
}

impl DancesQuestion {
    /// The question for these values of D.
    pub fn new(distances: impl IntoIterator<Item = i64>) -> Self {
        Self { distances: distances.into_iter().collect() }
    }

    /// Checks every pair of walks. After a stop, the answer has the values of D that were finished.
    pub fn ask(&self, context: Context<'_>) -> Result<DancesAnswer> {
        let distances = sorted_distances(&self.distances)?;
        for &distance in &distances {
            DanceCheck::check_size(distance)?;
        }
        context.explain("method: all pairs of walks are enumerated");
        let results = perform(context, || {
            let check = |&distance| {
                unless_stopped(check_dances(distance, &Dances::PAPER, &context)).transpose()
            };
            distances.iter().map_while(check).collect::<Result<Vec<_>>>()
        })?;
        let stopped = results.len() < distances.len();
        let holds = match results.iter().all(DanceCheck::holds) {
            true if stopped => None,
            holds => Some(holds),
        };
        let (assumes, stopped_by) = (Assumptions::NONE, context.stopped_by());
        Ok(DancesAnswer { format: Format, holds, stopped, results, assumes, stopped_by })
    }
}

impl Presentable for DancesAnswer {
    fn status(&self) -> Status {
        match self.holds {
            Some(true) => Status::Fine,
            Some(false) => Status::Violated,
            None => Status::Stopped,
        }
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }

    fn page(&self) -> Page {
        let mut header = vec!["D", "pairs"];
        if let Some(first) = self.results.first() {
            header.extend(first.tallies().map(|tally| tally.name));
        }
        let mut table = Table::new(&header);
        let mut notes = Vec::new();
        for check in &self.results {
            let counts = check.tallies().map(|tally| tally.occurred.to_string());
            table.push(
                [check.distance.to_string(), check.pairs.to_string()].into_iter().chain(counts),
            );
            for tally in check.tallies() {
                let Some(walks) = &tally.counterexample else { continue };
                let walks = Vec::from_iter(walks.iter().map(spaced)).join(" and ");
                notes.push(format!("D = {}: {} fails on {walks}.", check.distance, tally.name));
            }
        }
        if notes.is_empty() && !self.results.is_empty() {
            let all_held =
                "Each held wherever it applied. Claims 3 and 6 count walks, and the others pairs.";
            notes.push(all_held.into());
        }
        let title =
            "How often each claim and case of Theorem 4.10 applies, on all pairs of D-step walks";
        shared::page(title.into(), table, notes, self.assumes)
    }
}
