//! `lower-bound colouring`: Linial's neighbourhood graphs.

use super::options::{SolverArgs, count};
use super::outputs::{self, finish};
use crate::args::Global;
use crate::progress::with_progress;
use anyhow::Result;
use linemeet::Status;
use linemeet::lower_bound::{ColouringMethod, ColouringQuestion, Words};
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
    #[arg(long, value_name = "K", value_parser = count(), allow_negative_numbers = true)]
    window: u32,
    /// The labels are 1..N
    #[arg(long, value_name = "N", value_parser = count(), allow_negative_numbers = true)]
    labels: u32,
    /// The number of colours
    #[arg(long, alias = "colors", value_name = "C", value_parser = count(), allow_negative_numbers = true)]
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
        let mut question =
            ColouringQuestion::new(self.words, self.window, self.labels, self.colours);
        question.method = match self.method {
            Method::Both => ColouringMethod::Both,
            Method::Sat => ColouringMethod::Sat,
            Method::Posets => ColouringMethod::Posets,
        };
        question.wants_proof = self.solver.proof.is_some();
        question.solver = self.solver.options();
        outputs::reserve(&[&self.col, &self.dot, &self.solver.cnf, &self.solver.proof])?;

        // The formula and the graph are written first, so that other tools have them even if the solver is stopped.
        let job = with_progress("graph", |context| question.start(context))?;
        if self.solver.cnf.is_some() {
            let formula = with_progress("formula", |context| job.formula(context))?;
            self.solver.write_formula(&formula)?;
        }
        if let Some(path) = &self.col {
            outputs::write_lines(path, job.graph().col_lines())?;
        }

        let answer = with_progress("colouring", |context| job.run(context))?;
        finish(&answer, global, |_| {
            if let Some(path) = &self.dot {
                outputs::write_lines(path, job.graph().dot_lines(answer.colouring.as_deref()))?;
            }
            self.solver.write_proof(answer.proof.as_ref())
        })
    }
}
