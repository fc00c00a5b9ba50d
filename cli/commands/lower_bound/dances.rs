//! `lower-bound dances`: the case analysis of Theorem 4.10.

use super::answer::spaced;
use crate::args::{self, Distances, Global, TimeLimit};
use crate::output::{Answer, Table};
use crate::progress::Progress;
use crate::status::Status;
use anyhow::Result;
use linemeet_proofs_check::lower_bound::{DanceCheck, Dances, check_dances};
use serde_json::json;

/// Check the blow-up's segments and dances on all pairs of D-step walks (Claims 3 to 6)
#[derive(clap::Args)]
#[command(after_help = "\
It prints how often each claim and each case of the proof applied. D is at most 8.

Example:
  linemeet lower-bound dances --distance 2..6")]
pub struct Args {
    /// D, or a range A..B with both ends
    #[arg(long, value_name = "D", default_value = "2..6", value_parser = args::distances, allow_hyphen_values = true)]
    distance: Distances,
    #[command(flatten)]
    time_limit: TimeLimit,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let progress = Progress::start("dances", self.time_limit.time_limit)?;
        // The largest first, so that one that is too large is refused at once.
        let checks =
            self.distance.0.iter().rev().map(|&d| check_dances(d, &Dances::PAPER, &progress));
        let mut checks = checks.collect::<Result<Vec<_>, _>>()?;
        checks.reverse();
        drop(progress);

        let mut header = vec!["D", "pairs"];
        header.extend(checks.iter().take(1).flat_map(DanceCheck::tallies).map(|tally| tally.name));
        let (mut table, mut notes) = (Table::new(&header), Vec::new());
        for check in &checks {
            let counts = check.tallies().map(|tally| tally.occurred.to_string());
            table.push(
                [check.distance.to_string(), check.pairs.to_string()].into_iter().chain(counts),
            );
            notes.extend(check.tallies().filter_map(|tally| {
                let walks: Vec<_> =
                    tally.counterexample.as_ref()?.iter().map(|walk| spaced(walk)).collect();
                Some(format!(
                    "D = {}: {} fails on {}.",
                    check.distance,
                    tally.name,
                    walks.join(" and ")
                ))
            }));
        }
        let holds = notes.is_empty();
        if holds {
            notes.push(
                "Each held wherever it applied. Claims 3 and 6 count walks, and the others pairs."
                    .into(),
            );
        }
        let title =
            "How often each claim and case of Theorem 4.10 applies, on all pairs of D-step walks"
                .into();
        Answer { json: json!({ "holds": holds, "results": checks }), title, table, notes }
            .print(global)?;
        Ok(if holds { Status::Fine } else { Status::Violated })
    }
}
