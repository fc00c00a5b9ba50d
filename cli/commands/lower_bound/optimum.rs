//! `lower-bound optimum`: whether any algorithm meets in time.

use super::options::{SolverArgs, count};
use super::outputs::{self, finish};
use crate::args::Global;
use crate::files;
use crate::progress::with_progress;
use anyhow::{Result, ensure};
use linemeet::Status;
use linemeet::flags::RuleArgs;
use linemeet::lower_bound::{OptimumQuestion, Sees};
use std::path::{Path, PathBuf};

/// Decide whether any deterministic algorithm meets within T rounds for all labels from 1..N
#[derive(clap::Args)]
#[command(after_help = "\
The agents know D. As in the paper's lower bound they start together on an oriented line, unless
--delay and --any-ports leave that to the adversary. Yes comes with a strategy that is replayed on
every labeling, and no with a checked LRAT proof.

Examples:
  linemeet lower-bound optimum --distance 1 --rounds 4 --labels 7 --sees own
  linemeet lower-bound optimum --distance 1 --rounds 4 --labels 8 --out strategy.lua
  linemeet lower-bound optimum --distance 1 --rounds 6 --labels 2 --sees own --delay 0..10^18 --any-ports")]
#[command(mut_arg("delay", |flag| flag.help("The delays that the adversary may choose; 0..10^18 is all [default: 0]")))]
#[command(mut_arg("oriented", |flag| flag.help("No node is flipped [default]")))]
pub struct Args {
    /// The distance between the starts
    #[arg(long, value_name = "D", value_parser = count(), allow_negative_numbers = true)]
    distance: u32,
    /// The deadline
    #[arg(long, value_name = "T", value_parser = count(), allow_negative_numbers = true)]
    rounds: u32,
    /// The labels are 1..N; with --sees visited, N is at least 2T + D - 1
    #[arg(long, value_name = "N", value_parser = count(), allow_negative_numbers = true)]
    labels: u32,
    /// The labels that an agent reads: those of the nodes visited, or only its own start's
    #[arg(long, value_name = "visited|own", default_value = "visited")]
    sees: Sees,
    #[command(flatten)]
    rules: RuleArgs,
    /// The adversary may flip any node
    #[arg(long, conflicts_with = "oriented", help_heading = "Rules of the game")]
    any_ports: bool,
    /// For yes, write the strategy as a script, which other commands accept if its name ends in .lua
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    out: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let mut question = OptimumQuestion::new(self.distance, self.rounds, self.labels);
        question.sees = self.sees;
        question.rules = self.rules.over(question.rules)?;
        question.rules.oriented = !self.any_ports;
        question.solver = self.solver.options();
        outputs::reserve(&[&self.solver.cnf, &self.solver.proof])?;
        if let Some(path) = &self.out {
            reserve_script(path)?;
        }

        let answer = with_progress("optimum", |context| question.ask(context))?;
        finish(&answer, global, |_| {
            outputs::write_if_found(
                &self.out,
                "strategy",
                answer.strategy.as_ref(),
                |path, strategy| files::write(path, strategy.to_lua()),
            )?;
            if let Some(formula) = &answer.formula {
                self.solver.write_formula(formula)?;
            }
            self.solver.write_proof(answer.proof.as_ref())
        })
    }
}

/// Only an earlier strategy is replaced, which its opening comment shows.
fn reserve_script(path: &Path) -> Result<()> {
    let is_foreign = path.is_file()
        && !std::fs::read_to_string(path).is_ok_and(|text| {
            text.is_empty() || text.contains("\n-- linemeet lower-bound optimum ")
        });
    ensure!(
        !is_foreign,
        "{} is there, and is no strategy; give --out another name",
        path.display()
    );
    files::reserve_any_name(path)
}
