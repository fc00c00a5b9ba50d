//! `lower-bound blow-up`: A_rv-adj against the algorithm inside it.

use super::answer::{self};
use super::options::{AlgorithmArgs, count};
use crate::args::{self, Distances, Global};
use crate::load;
use crate::output::{Answer, Table, or_dash};
use crate::status::Status;
use anyhow::Result;
use linemeet_core::{Label, Verdict};
use linemeet_proofs_check::lower_bound::{BlowUp, check_blow_up, consecutive};
use linemeet_search::{Error, Monitor, Quiet};
use serde_json::json;

/// Turn an algorithm for distance D into one for adjacent starts, and check its time (Theorem 4.10)
#[derive(clap::Args)]
#[command(after_help = "\
Where the inner algorithm meets in T rounds on the blown-up line, the blow-up must meet within
7 ceil(T / D). Other commands accept it under the name blow-up:D:ALGORITHM.

Examples:
  linemeet lower-bound blow-up known-distance --distance 2..32
  linemeet run blow-up:5:known-distance --labels 3,1,4,2 --starts 1,2")]
pub struct Args {
    /// D, or a range A..B with both ends
    #[arg(long, value_name = "D", default_value = "2..32", value_parser = args::distances, allow_hyphen_values = true)]
    distance: Distances,
    /// The number of consecutive labels to put in order around the starts
    #[arg(long, value_name = "N", default_value = "12", value_parser = count, allow_negative_numbers = true)]
    labels: u32,
    /// The first of them
    #[arg(long, value_name = "LABEL", default_value = "1", allow_hyphen_values = true)]
    from: Label,
    /// The most orders to try for each D; if there are more, they are searched
    #[arg(long, value_name = "N", default_value = "100", value_parser = count, allow_negative_numbers = true)]
    tries: u32,
    /// The seed of that search
    #[arg(long, value_name = "S", default_value_t = 0, allow_negative_numbers = true)]
    seed: u64,
    #[command(flatten)]
    common: AlgorithmArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let Self { distance, labels: n, from, tries, seed, common } = self;
        let (algorithm, trial) = (common.load()?, common.trial(tries, seed)?);
        let labels = consecutive(&from, n as usize)?;
        let (progress, mut checks) = (common.start("blow-up")?, Vec::new());
        progress.planned(distance.0.len() as u64);
        for &d in &distance.0 {
            match check_blow_up(&BlowUp::new(algorithm, d)?, &labels, &trial, &Quiet(&progress)) {
                Err(Error::Interrupted) => break,
                check => checks.push(check?),
            }
            progress.advanced(1);
        }
        drop(progress);

        let mut table = Table::new(&[
            "D",
            "orders",
            "coverage",
            "inner met",
            "T",
            "allowed",
            "time",
            "verdict",
        ]);
        for check in &mut checks {
            check.witness = load::anchored(&check.witness);
            table.push([
                check.distance.to_string(),
                check.orders.to_string(),
                check.coverage.to_string(),
                check.inner_met.to_string(),
                or_dash(check.inner_time),
                or_dash(check.allowed),
                or_dash(check.witness.time),
                check.verdict.to_string(),
            ]);
        }
        let (name, kappa, stopped) =
            (algorithm.name(), trial.kappa, checks.len() < distance.0.len());
        let title =
            format!("The blow-up of {name}, on orders of {n} labels from {from}, kappa {kappa}");
        let json = json!({
            "algorithm": name, "labels": n, "from": from, "kappa": kappa, "seed": seed,
            "stopped": stopped, "results": checks,
        });
        let notes = vec!["Each row shows the order that comes closest to 7 ceil(T / D). A verdict is about the orders tried.".into()];
        let shown = Answer { json, title: title.clone(), table, notes };
        answer::print(
            shown,
            checks.iter().flat_map(|check| check.assumes.iter()).collect(),
            global,
        )?;
        common.save(
            &title,
            checks.iter().map(|one| (format!("blow-up-{}", one.distance), &one.witness)),
        )?;
        Ok(match checks.iter().map(|check| check.verdict).max() {
            Some(Verdict::Violated) => Status::Violated,
            verdict => answer::status(
                (verdict == Some(Verdict::Holds) && !stopped).then_some(true),
                stopped,
                "at some D, a meeting was not reached within the limits",
            ),
        })
    }
}
