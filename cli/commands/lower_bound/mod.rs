//! `lower-bound`: the paper's lower bound, as a whole and step by step.
//!
//! Each subcommand has a module of its name. They share `options` and `outputs`.

mod blow_up;
mod colouring;
mod dances;
mod deadline;
mod hard_line;
mod optimum;
mod options;
mod outputs;
mod reduction;
mod speed_up;

use crate::args::Global;
use crate::progress::with_progress;
use crate::stop;
use anyhow::{Result, ensure};
use linemeet::Status;
use linemeet::flags::{KappaArg, ParamArgs};
use linemeet::lower_bound::LowerBoundQuestion;

pub const ABOUT: &str =
    "Replay the Omega(D log* l) lower bound on real objects, as a whole or one step at a time";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
With no subcommand it runs every step at a small size, and says what was built, on what it was
checked and what came out. Finite checks cannot prove an asymptotic statement.

Examples:
  linemeet lower-bound
  linemeet lower-bound --algorithm unknown-distance
  linemeet lower-bound colouring --words distinct --window 3 --labels 7 --colours 3
  linemeet lower-bound optimum --distance 1 --rounds 4 --labels 8")]
pub struct Args {
    #[command(subcommand)]
    step: Option<Subcommand>,
    #[command(flatten)]
    whole: Whole,
}

#[derive(clap::Args)]
struct Whole {
    /// The rendezvous algorithm to build on: a built-in one, or a script that ends in .lua
    #[arg(long, value_name = "ALGORITHM", default_value = Self::ALGORITHM)]
    algorithm: String,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    kappa: KappaArg,
}

#[derive(clap::Subcommand)]
enum Subcommand {
    #[command(alias = "coloring")]
    Colouring(colouring::Args),
    SpeedUp(speed_up::Args),
    Reduction(reduction::Args),
    Deadline(deadline::Args),
    HardLine(hard_line::Args),
    Dances(dances::Args),
    BlowUp(blow_up::Args),
    Optimum(optimum::Args),
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let Some(step) = self.step else { return self.whole.run(global) };
        ensure!(
            self.whole.is_default(),
            "an option before the subcommand has no effect; put it after"
        );
        match step {
            Subcommand::Colouring(args) => args.run(global),
            Subcommand::SpeedUp(args) => args.run(global),
            Subcommand::Reduction(args) => args.run(global),
            Subcommand::Deadline(args) => args.run(global),
            Subcommand::HardLine(args) => args.run(global),
            Subcommand::Dances(args) => args.run(global),
            Subcommand::BlowUp(args) => args.run(global),
            Subcommand::Optimum(args) => args.run(global),
        }
    }
}

impl Whole {
    const ALGORITHM: &str = "known-distance";

    fn is_default(&self) -> bool {
        self.algorithm == Self::ALGORITHM
            && self.kappa.kappa == Default::default()
            && self.params.param.is_empty()
    }

    fn run(self, global: &Global) -> Result<Status> {
        let algorithm = self.params.apply(self.algorithm, stop::context())?;
        let mut question = LowerBoundQuestion::new(algorithm);
        question.kappa = self.kappa.kappa;
        let answer = with_progress("lower-bound", |context| question.ask(context))?;
        outputs::finish(&answer, global, |_| Ok(()))
    }
}
