//! `search`: the exact worst case over all labelings, ports and delays.

use crate::args::{Global, SpaceArgs, TimeLimit};
use crate::load;
use crate::progress::Progress;
use crate::results::{Results, SaveArg};
use crate::status::Status;
use anyhow::Result;
use linemeet_core::Knows;
use linemeet_search::{Error, Monitor, Quiet, search};
use rayon::prelude::*;
use serde_json::json;

/// Find the worst meeting time on the line, over all labelings, ports and delays
#[derive(clap::Args)]
#[command(after_help = "\
The true maximum is at least `worst`, which a witness attains, and at most `upper`.

Examples:
  linemeet search known-distance --distance 1..8
  linemeet search known-distance --distance 10^9 --max-label 'tower(20)'
  linemeet search canonical --distance 1..64 --csv
  linemeet search unknown-distance --distance 4 --save witnesses")]
pub struct Args {
    /// A built-in algorithm, or a script that ends in .lua
    algorithm: String,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    space: SpaceArgs,
    #[command(flatten)]
    time_limit: TimeLimit,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let (algorithm, spaces) = (load::algorithm(&self.algorithm)?, self.space.spaces()?);
        self.save.prepare()?;
        let progress = Progress::start("search", self.time_limit.time_limit)?;
        let found: Vec<_> = if let [space] = &spaces[..] {
            vec![search(algorithm, space, &progress)]
        } else {
            progress.planned(spaces.len() as u64);
            let one = |space| {
                progress
                    .check()
                    .and_then(|()| search(algorithm, space, &Quiet(&progress)))
                    .inspect(|_| progress.advanced(1))
            };
            spaces.par_iter().with_max_len(1).map(one).collect()
        };
        drop(progress);
        let rows = found
            .into_iter()
            .filter(|row| !matches!(row, Err(Error::Interrupted)))
            .collect::<Result<Vec<_>, _>>()?;

        let (name, max_label, kappa) =
            (algorithm.name(), &self.space.max_label, self.space.kappa.kappa);
        let (title, parameters) = if algorithm.knows() == Knows::Position {
            (
                format!("{name}: all starts and delays on the canonical line"),
                json!({ "algorithm": name }),
            )
        } else {
            let title = format!(
                "{name}: all labelings, ports and delays, start labels up to {max_label}, kappa {kappa}"
            );
            (title, json!({ "algorithm": name, "max_label": max_label, "kappa": kappa }))
        };
        Results { title, parameters, stopped: rows.len() < spaces.len(), rows, notes: Vec::new() }
            .report(&self.save, global)
    }
}
