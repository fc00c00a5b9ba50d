//! `lower-bound reduction`: A_col and A_3col.

use super::answer::{self, yes_or_no};
use super::options::{AlgorithmArgs, count};
use crate::args::Global;
use crate::load;
use crate::output::{Answer, Table};
use crate::status::Status;
use anyhow::Result;
use linemeet_core::{Label, Topology};
use linemeet_proofs_check::lower_bound::{Colourings, check_reduction, consecutive};
use serde_json::json;

/// Build the colourings A_col and A_3col from a rendezvous algorithm, and check them (Lemmas 4.7, 4.8)
#[derive(clap::Args)]
#[command(after_help = "\
u is the algorithm's worst time for adjacent starts in the orders tried. On the line, the first and
the last label are only neighbours. On a cycle the agents see no other labels, which suits a strategy
from `optimum`.

Examples:
  linemeet lower-bound reduction known-distance --labels 6
  linemeet lower-bound reduction known-distance --labels 30 --from 2^64 --tries 20")]
pub struct Args {
    /// The number of consecutive labels to put in order
    #[arg(long, value_name = "N", default_value = "5", value_parser = count, allow_negative_numbers = true)]
    labels: u32,
    /// The first of them
    #[arg(long, value_name = "LABEL", default_value = "1", allow_hyphen_values = true)]
    from: Label,
    /// line or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// The most orders to try; if there are more, they are searched
    #[arg(long, value_name = "N", default_value = "720", value_parser = count, allow_negative_numbers = true)]
    tries: u32,
    /// The seed of that search
    #[arg(long, value_name = "S", default_value_t = 0, allow_negative_numbers = true)]
    seed: u64,
    #[command(flatten)]
    common: AlgorithmArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let Self { labels: n, from, graph, tries, seed, common } = self;
        let (algorithm, trial) = (common.load()?, common.trial(tries, seed)?);
        let labels = consecutive(&from, n as usize)?;
        let mut check =
            check_reduction(algorithm, graph, &labels, &trial, &common.start("reduction")?)?;
        check.witness = load::anchored(&check.witness);

        let mut table = Table::new(&["check", "found", "allowed", "holds"]);
        if let Some(all) = &check.colourings {
            let row = |name: &str, found: String, allowed: String, holds| {
                [name.into(), found, allowed, yes_or_no(Some(holds))]
            };
            table.push(row("neighbours differ", "-".into(), "-".into(), all.proper));
            let digits = (2 * all.u + 1).to_string();
            table.push(row("base-4 digits of A_col", all.digits.to_string(), digits, all.in_range));
            let (rounds, allowed) = (all.rounds.to_string(), all.round_bound.to_string());
            table.push(row("rounds of A_3col", rounds, allowed, all.in_time));
        }
        let (name, kappa) = (algorithm.name(), trial.kappa);
        let title = format!(
            "{name} as a colouring, on {} orders ({}) of {n} labels from {from} on a {graph}, kappa {kappa}",
            check.orders, check.coverage
        );
        let note =
            |u| format!("The worst meeting time is u = {u}, so A_col takes {} rounds.", u + 1);
        let question = json!({ "algorithm": name, "graph": graph, "labels": n, "from": from, "kappa": kappa, "seed": seed });
        let shown = Answer {
            json: answer::joined(question, json!(check)),
            title: title.clone(),
            table,
            notes: check.witness.time.map(note).into_iter().collect(),
        };
        answer::print(shown, check.assumes, global)?;
        common.save(&title, [("reduction".into(), &check.witness)])?;
        Ok(match check.colourings.as_ref().map(Colourings::holds) {
            Some(false) => Status::Violated,
            holds => answer::status(
                holds,
                false,
                "the witness's agents do not meet within the limits, so there is no u",
            ),
        })
    }
}
