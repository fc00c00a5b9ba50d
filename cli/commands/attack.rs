//! `attack`: seeded local search for slow cases.

use crate::args::Global;
use crate::progress::with_progress;
use crate::save::SaveArg;
use crate::{results, stop};
use anyhow::{Result, bail};
use linemeet::flags::{self, ALGORITHM_HELP, ParamArgs, SpaceArgs};
use linemeet::{AttackQuestion, Status, Topology};

pub const ABOUT: &str =
    "Hunt for slow cases by seeded local search, for any algorithm on any graph";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
It samples labelings and ports, and tries all delays for each. It proves no upper bound.
Ctrl-C prints and saves the best case so far.

Examples:
  linemeet attack unknown-distance --distance 3 --max-label 65536
  linemeet attack known-distance --distance 1 --kappa 8 --save broken
  linemeet attack known-distance --graph cycle --nodes 1000 --distance 1..4")]
pub struct Args {
    #[arg(help = ALGORITHM_HELP)]
    algorithm: String,
    /// line, path or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// The number of nodes of the path or cycle
    #[arg(long, value_name = "N", value_parser = flags::integer, allow_negative_numbers = true)]
    nodes: Option<i64>,
    /// The same seed and tries give the same answer
    #[arg(long, value_name = "S", default_value_t = 0, value_parser = flags::seed, allow_negative_numbers = true)]
    seed: u64,
    /// The labelings to try at each distance
    #[arg(long, value_name = "N", default_value_t = AttackQuestion::DEFAULT_TRIES as i64, value_parser = flags::integer, allow_negative_numbers = true)]
    tries: i64,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    space: SpaceArgs,
    #[command(flatten)]
    params: ParamArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let algorithm = self.params.apply(&*self.algorithm, stop::context())?;
        let Ok(tries) = u64::try_from(self.tries) else {
            bail!("--tries is {}; give at least 1", self.tries)
        };
        let SpaceArgs { distance, max_label, kappa, rules, limits } = self.space;
        let mut question = AttackQuestion::new(algorithm, distance.numbers());
        question.graph = self.graph;
        question.nodes = self.nodes;
        question.seed = self.seed;
        question.tries = tries;
        question.max_label = max_label;
        question.kappa = kappa.kappa;
        question.rules = rules.rules()?;
        question.limits = limits.limits()?;

        self.save.prepare_for(&self.algorithm)?;
        let answer = with_progress("attack", |context| question.ask(context))?;
        results::report(&answer, &self.save, None, global)
    }
}
