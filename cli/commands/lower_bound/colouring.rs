//! `lower-bound colouring`: Linial's neighbourhood graphs.

use super::answer::{self, yes_or_no};
use super::options::{SolverArgs, count};
use super::outputs;
use crate::args::Global;
use crate::output::{Answer, Table, or_dash};
use crate::progress::Progress;
use crate::status::Status;
use anyhow::Result;
use linemeet_proofs_check::lower_bound::{Decision, Neighbourhood, Words};
use linemeet_search::Monitor;
use serde_json::json;
use std::path::PathBuf;

/// Decide whether C colours suffice for nodes that see K labels from 1..N (Linial's bound)
#[derive(clap::Args)]
#[command(after_help = "\
The vertices are the legal words of K labels, and each legal word of K + 1 joins its first K to its
last K. A colouring is checked edge by edge, and the solver's no by its LRAT proof.

Examples:
  linemeet lower-bound colouring --words distinct --window 3 --labels 7 --colours 3
  linemeet lower-bound colouring --words proper --window 2 --labels 7 --colours 4 --cnf f.cnf --proof f.lrat")]
pub struct Args {
    /// Which words are legal: increasing, distinct (all labels differ) or proper (neighbours differ)
    #[arg(long, value_name = "KIND")]
    words: Words,
    /// The labels that a node sees
    #[arg(long, value_name = "K", value_parser = count, allow_negative_numbers = true)]
    window: u32,
    /// The labels are 1..N
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    labels: u32,
    /// The number of colours
    #[arg(long, alias = "colors", value_name = "C", value_parser = count, allow_negative_numbers = true)]
    colours: u32,
    /// How to decide
    #[arg(long, value_enum, default_value_t = Method::Both)]
    method: Method,
    /// Write the graph, in DIMACS
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    col: Option<PathBuf>,
    /// Write the graph, with its colouring if it has one, in DOT
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    dot: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The posets, then the solver. Where they have answered it tries only briefly, unless --conflicts or --proof is given
    Both,
    /// The SAT solver alone
    Sat,
    /// Iterated down-set posets alone
    Posets,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let Self { words, window, labels, colours, method, solver, .. } = &self;
        let mut effort = solver.effort();
        effort.posets = *method != Method::Sat;
        effort.insist = solver.conflicts.is_some() || solver.proof.is_some();
        if *method == Method::Posets {
            effort.conflicts = 0;
        }
        outputs::reserve(&[&self.col, &self.dot, &solver.cnf, &solver.proof])?;
        let progress = Progress::new("colouring")?;
        let graph = Neighbourhood::within(*words, *window, *labels, effort.limits, &progress)?;
        if solver.cnf.is_some() {
            solver.write_formula(&graph.formula_within(
                *colours,
                effort.symmetry,
                effort.limits,
                &progress,
            )?)?;
        }
        self.col.iter().try_for_each(|path| outputs::write_lines(path, graph.col_lines()))?;
        let decision = graph.decide(*colours, &effort, &progress)?;
        let stopped = progress.should_stop();
        drop(progress);

        let mut table =
            Table::new(&["vertices", "edges", "colourable", "by SAT", "by posets", "largest N"]);
        let by = |answer, skipped| if *method == skipped { "-".into() } else { yes_or_no(answer) };
        table.push([
            graph.vertices().to_string(),
            graph.edges().to_string(),
            yes_or_no(decision.colourable),
            by(decision.by_sat, Method::Posets),
            by(decision.by_posets, Method::Sat),
            or_dash(decision.largest),
        ]);
        let question = json!({
            "words": words, "window": window, "labels": labels, "colours": colours,
            "vertices": graph.vertices(), "edges": graph.edges(),
        });
        let shown = Answer {
            json: answer::joined(question, json!(decision)),
            title: format!(
                "Windows of {window} on {words} words over the labels 1..{labels}, with {colours} colours"
            ),
            table,
            notes: evidence(&decision).into_iter().collect(),
        };
        answer::print(shown, decision.assumes, global)?;
        let colouring = decision.colouring.as_deref();
        self.dot
            .iter()
            .try_for_each(|path| outputs::write_lines(path, graph.dot_lines(colouring)))?;
        solver.write_proof(decision.proof.as_ref())?;
        let reason = match method {
            Method::Posets => "the posets do not decide this; use --method both",
            _ => SolverArgs::OUT_OF_BUDGET,
        };
        Ok(answer::status(decision.colourable, stopped, reason))
    }
}

fn evidence(decision: &Decision) -> Option<String> {
    Some(match (decision.colourable?, &decision.proof) {
        (true, _) => "The colouring was checked edge by edge.".into(),
        (false, Some(proof)) => {
            format!("The solver's LRAT proof of {} steps was checked.", proof.lemmas())
        }
        (false, None) => "This no rests on the posets alone, and has no LRAT proof.".into(),
    })
}
