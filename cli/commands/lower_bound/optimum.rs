//! `lower-bound optimum`: whether any algorithm meets in time.

use super::answer::{self, yes_or_no};
use super::options::{SolverArgs, count};
use super::outputs;
use crate::args::{Global, RuleArgs};
use crate::output::{Answer, Table};
use crate::progress::Progress;
use crate::status::Status;
use anyhow::{Result, ensure};
use linemeet_core::Assumptions;
use linemeet_proofs_check::lower_bound::{Game, Sees, Strategy};
use linemeet_search::Monitor;
use serde_json::json;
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
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    distance: u32,
    /// The deadline
    #[arg(long, value_name = "T", value_parser = count, allow_negative_numbers = true)]
    rounds: u32,
    /// The labels are 1..N; with --sees visited, N is at least 2T + D - 1
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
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
        let Self { distance, rounds, labels, sees, rules, any_ports, out, solver } = self;
        let mut rules = rules.over(Game::together())?;
        rules.oriented = !any_ports;
        let game = Game::under(rules, distance, rounds, labels, sees)?;
        outputs::reserve(&[&solver.cnf, &solver.proof])?;
        out.as_deref().map(check_script).transpose()?;
        let progress = Progress::new("optimum")?;
        let optimum = game.solve(&solver.effort(), &progress)?;
        let stopped = progress.should_stop();
        drop(progress);

        let mut table = Table::new(&["exists", "proposals", "lines", "histories", "clauses"]);
        table.push([
            yes_or_no(optimum.exists),
            optimum.proposals.to_string(),
            optimum.lines.to_string(),
            optimum.histories.to_string(),
            optimum.formula.clauses().to_string(),
        ]);
        let replayed = optimum.replayed.as_ref().map(|replayed| {
            format!(
                "The referee replayed the strategy in {} executions, which cover all {} labelings.",
                replayed.executions, replayed.labelings
            )
        });
        let proof = optimum.proof.as_ref();
        let proved = proof.map(|proof| {
            format!("The solver's LRAT proof of {} steps was checked.", proof.lemmas())
        });
        let cases = optimum.cases.iter();
        let cases: Vec<_> =
            cases.map(|it| format!("{}+{}+{}", it.forward, it.stay, it.backward)).collect();
        let split = (!cases.is_empty()).then(|| {
            format!(
                "By their first steps, forward + none + backward, some labels of any strategy or of its mirror image are {}. No such case has a strategy.",
                cases.join(" or ")
            )
        });
        let shown = Answer {
            json: answer::joined(json!(game), json!(optimum)),
            title: format!(
                "An algorithm that meets within {rounds} rounds at distance {distance}, for the labels 1..{labels}, seeing {sees} labels, {}",
                game.setting()
            ),
            table,
            notes: replayed.into_iter().chain(split).chain(proved).collect(),
        };
        answer::print(shown, Assumptions::NONE, global)?;
        let script =
            |path: &Path, strategy: &Strategy| crate::files::write(path, strategy.to_lua());
        outputs::write_if_found(&out, "strategy", optimum.strategy.as_ref(), script)?;
        solver.write_formula(&optimum.formula)?;
        solver.write_proof(proof)?;
        let reason = optimum.too_large.as_deref().unwrap_or(SolverArgs::OUT_OF_BUDGET);
        Ok(answer::status(optimum.exists, stopped, reason))
    }
}

/// Only an earlier strategy is replaced, which its opening comment shows.
fn check_script(path: &Path) -> Result<()> {
    let is_foreign = path.is_file()
        && !std::fs::read_to_string(path).is_ok_and(|text| {
            text.is_empty() || text.contains("\n-- linemeet lower-bound optimum ")
        });
    ensure!(
        !is_foreign,
        "{} is there, and is no strategy; give --out another name",
        path.display()
    );
    crate::files::reserve_any_name(path)
}
