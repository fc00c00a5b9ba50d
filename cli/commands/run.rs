//! `run`: one execution.

use crate::args::{self, Global};
use crate::output::Output;
use crate::pictures::PictureArgs;
use crate::stop;
use anyhow::Result;
use linemeet::command::labels;
use linemeet::flags::{self, ALGORITHM_HELP, KappaArg, LimitArgs, ParamArgs, RuleArgs};
use linemeet::{Graph, Position, RunQuestion, Status, Topology};
use std::collections::BTreeSet;
use std::path::Path;

pub const ABOUT: &str = "Run an algorithm on one instance";

#[derive(clap::Args)]
#[command(about = ABOUT, mut_arg("delay", args::one_delay), after_help = "\
Examples:
  linemeet run canonical --starts -39,-31 --delay 72
  linemeet run canonical --starts -39,-31 --delay 72 --svg run.svg --tikz run.tex
  linemeet run known-distance --labels 41,3,2^70+5,2 --flipped 1 --starts 1,3 --delay 120")]
pub struct Args {
    #[arg(help = ALGORITHM_HELP)]
    algorithm: String,
    /// line, path or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// The labels of the positions 0, 1, ..., or @FILE
    #[arg(long, value_name = "L,L,..", allow_hyphen_values = true)]
    labels: Option<String>,
    /// The nodes whose port 0 leads to the smaller position
    #[arg(long, value_name = "P,P", value_delimiter = ',', value_parser = flags::integer, allow_hyphen_values = true)]
    flipped: Vec<Position>,
    /// The starts of the early and of the late agent
    #[arg(long, value_name = "A,B", value_parser = flags::starts, allow_hyphen_values = true)]
    starts: [Position; 2],
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let context = stop::context();
        let algorithm = self.params.apply(self.algorithm, context)?;
        let labels = match &self.labels {
            Some(list) => labels(list, Path::new(""), context)?,
            None => Vec::new(),
        };
        let mut graph = Graph::new(self.graph, labels)?;
        // A node that is named twice is flipped once.
        for node in BTreeSet::from_iter(self.flipped) {
            graph.flip(node)?;
        }
        let mut question = RunQuestion::new(algorithm, graph, self.starts);
        question.case.kappa = self.kappa.kappa;
        self.rules.apply(&mut question.case)?;
        question.limits = self.limits.limits()?;
        show(&question, &self.pictures, global)
    }
}

/// Runs a case, writes its pictures and prints how it ends.
pub fn show(question: &RunQuestion, pictures: &PictureArgs, global: &Global) -> Result<Status> {
    pictures.prepare()?;
    let answer = question.ask(stop::context())?;
    let mut output = Output::of(&answer);
    output.add_drawing(pictures.write(answer.diagram()))?;
    output.print(global)
}
