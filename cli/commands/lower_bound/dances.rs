//! `lower-bound dances`: the case analysis of Theorem 4.10.

use super::answer::{self, spaced};
use crate::args::{self, Distances, Global};
use crate::output::{Answer, Table};
use crate::progress::Progress;
use crate::status::{self, Status};
use anyhow::Result;
use linemeet_core::Assumptions;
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
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        self.distance.0.iter().try_for_each(|&d| DanceCheck::check_size(d))?;
        let progress = Progress::new("dances")?;
        let check =
            |&d| status::unless_stopped(check_dances(d, &Dances::PAPER, &progress)).transpose();
        let checks = self.distance.0.iter().map_while(check).collect::<Result<Vec<_>>>()?;
        let stopped = checks.len() < self.distance.0.len();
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
        if holds && !checks.is_empty() {
            notes.push(
                "Each held wherever it applied. Claims 3 and 6 count walks, and the others pairs."
                    .into(),
            );
        }
        let title =
            "How often each claim and case of Theorem 4.10 applies, on all pairs of D-step walks"
                .into();
        let shown = Answer {
            json: json!({ "holds": (!holds || !stopped).then_some(holds), "stopped": stopped, "results": checks }),
            title,
            table,
            notes,
        };
        answer::print(shown, Assumptions::NONE, global)?;
        Ok(match (holds, stopped) {
            (false, _) => Status::Violated,
            (true, true) => crate::output::stopped(),
            (true, false) => Status::Fine,
        })
    }
}
