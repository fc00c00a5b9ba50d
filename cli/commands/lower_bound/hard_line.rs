//! `lower-bound hard-line`: the line of Lemma 4.9.

use super::answer::{self, spaced, time_of};
use super::options::{AlgorithmArgs, count};
use crate::args::Global;
use crate::load;
use crate::output::{Answer, Table, or_dash};
use crate::status::Status;
use anyhow::Result;
use linemeet_proofs_check::lower_bound::{HardLine, hard_line};
use serde_json::json;

/// Build the paper's hard line, with each segment in its worst order for an algorithm (Lemma 4.9)
#[derive(clap::Args)]
#[command(after_help = "\
Segment j has the even labels (j-1)j+2..j(j+1). The worst order is the one with the slowest meeting
of a node and its left neighbour, with the earlier segments as chosen and the later ones rising.

Example:
  linemeet lower-bound hard-line known-distance --segments 12")]
pub struct Args {
    /// The number of segments
    #[arg(long, value_name = "J", default_value = "10", value_parser = count, allow_negative_numbers = true)]
    segments: u32,
    /// The most orders to try for a segment; if it has more, they are searched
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
        let Self { segments, tries, seed, common } = self;
        let (algorithm, trial) = (common.load()?, common.trial(tries, seed)?);
        let mut line = hard_line(algorithm, segments, &trial, &common.start("hard-line")?)?;
        let mut table = Table::new(&[
            "segment",
            "labels",
            "orders",
            "coverage",
            "worst",
            "A_3col rounds",
            "order",
        ]);
        for segment in &mut line.segments {
            segment.witness = load::anchored(&segment.witness);
            let labels = HardLine::labels(segment.index);
            table.push([
                segment.index.to_string(),
                format!("{}..{}", labels[0], labels[labels.len() - 1]),
                segment.orders.to_string(),
                segment.coverage.to_string(),
                time_of(&segment.witness),
                or_dash(segment.colouring_rounds),
                spaced(&segment.order),
            ]);
        }
        let (name, kappa) = (algorithm.name(), trial.kappa);
        let stopped = line.segments.len() < segments as usize;
        let title = format!("The hard line for {name}, kappa {kappa}");
        let question =
            json!({ "algorithm": name, "kappa": kappa, "seed": seed, "stopped": stopped });
        let notes =
            vec!["The origin has the label 1, and the node i steps to its left 2i + 1.".into()];
        let shown = Answer {
            json: answer::joined(question, json!(line)),
            title: title.clone(),
            table,
            notes,
        };
        answer::print(shown, line.assumes, global)?;
        common.save(
            &title,
            line.segments.iter().map(|one| (format!("segment-{}", one.index), &one.witness)),
        )?;
        if let Some(segment) = line.segments.iter().find(|one| one.colouring_holds == Some(false)) {
            crate::output::note(format_args!(
                "A_3col fails its checks on segment {}",
                segment.index
            ));
            return Ok(Status::Violated);
        }
        let is_settled = !stopped && line.segments.iter().all(|segment| segment.worst.is_some());
        Ok(answer::status(
            is_settled.then_some(true),
            stopped,
            "some agents do not meet within the limits",
        ))
    }
}
