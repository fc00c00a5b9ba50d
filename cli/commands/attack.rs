//! `attack`: seeded local search for slow cases.

use crate::args::{self, Global, ParamArgs, SpaceArgs};
use crate::progress::Progress;
use crate::results::{Heading, Results};
use crate::save::SaveArg;
use crate::status::{self, Status};
use crate::{load, stop};
use anyhow::{Result, bail};
use linemeet_core::Topology;
use linemeet_search::{Attack, Monitor, attack};
use serde_json::json;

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
    /// A built-in algorithm, or a script that ends in .lua
    algorithm: String,
    /// line, path or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// The number of nodes of the path or cycle
    #[arg(long, value_name = "N", value_parser = args::integer, allow_negative_numbers = true)]
    nodes: Option<i64>,
    /// The same seed and tries give the same answer
    #[arg(long, value_name = "S", default_value_t = 0, allow_negative_numbers = true)]
    seed: u64,
    /// The labelings to try at each distance
    #[arg(long, value_name = "N", default_value_t = Attack::DEFAULT_TRIES as i64, value_parser = args::integer, allow_negative_numbers = true)]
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
        let algorithm = load::with_params(&self.algorithm, &self.params)?;
        let spaces = self.space.spaces()?;
        let Self { graph, nodes, seed, tries, .. } = self;
        if graph != Topology::Line && nodes.is_none() {
            bail!("a {graph} needs a size; add --nodes N");
        }
        let Ok(tries) = u64::try_from(tries) else { bail!("--tries is {tries}; give at least 1") };
        let progress = Progress::new("attack")?;
        self.save.prepare()?;
        progress.planned(tries.saturating_mul(spaces.len() as u64));
        let mut rows = Vec::new();
        for space in spaces {
            let mut plan = Attack::new(space);
            plan.finite = nodes.map(|nodes| (graph, nodes));
            plan.seed = seed;
            plan.tries = tries;
            rows.extend(status::unless_stopped(attack(algorithm, &plan, &Planned(&progress)))?);
            if progress.should_stop() {
                break;
            }
        }
        let stopped = stop::cause().is_some();
        drop(progress);

        let name = algorithm.name();
        let max_label = &self.space.max_label;
        let kappa = self.space.kappa.kappa;
        let place = nodes.map_or("the line".into(), |nodes| format!("a {graph} of {nodes} nodes"));
        let title = format!(
            "{name} on {place}: tries {tries}, seed {seed}, start labels up to {max_label}{}",
            Heading::kappa(name, kappa)
        );
        let json = json!({ "algorithm": name, "graph": graph, "nodes": nodes, "max_label": max_label, "kappa": kappa, "seed": seed, "tries": tries });
        let heading = Heading { title, json }.under(self.space.rules.rules()?, &algorithm.params());
        Results { heading, rows, notes: Vec::new(), stopped }.report(&self.save, global)
    }
}

/// Progress whose whole length was given in advance, so that the estimate covers all distances.
struct Planned<'a>(&'a Progress);

impl Monitor for Planned<'_> {
    fn advanced(&self, units: u64) {
        self.0.advanced(units);
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
