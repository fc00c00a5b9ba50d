//! The options that several steps take.

use super::outputs;
use crate::args::{self, KappaArg, LimitArgs, ParamArgs};
use crate::load::Loaded;
use crate::progress::Progress;
use crate::save::{self, SaveArg};
use crate::{load, output, stop};
use anyhow::{Context, Result};
use linemeet_core::Case;
use linemeet_proofs_check::lower_bound::{Cnf, Effort, Refutation, Symmetry, Trial};
use std::fs::File;
use std::path::PathBuf;

/// A number of things, at least 1.
pub fn count(text: &str) -> Result<u32> {
    let count = u32::try_from(args::integer(text)?).ok().filter(|&count| count > 0);
    count.with_context(|| format!("give a number from 1 to {}", u32::MAX))
}

/// The arguments of a step that runs a rendezvous algorithm.
#[derive(clap::Args)]
pub struct AlgorithmArgs {
    /// A built-in algorithm, or a script that ends in .lua
    #[arg(default_value = "known-distance")]
    algorithm: String,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    pub kappa: KappaArg,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    limits: LimitArgs,
}

impl AlgorithmArgs {
    pub fn load(&self) -> Result<Loaded> {
        load::with_params(&self.algorithm, &self.params)
    }

    pub fn trial(&self, tries: u32, seed: u64) -> Result<Trial> {
        let mut trial = Trial::new(tries.into());
        (trial.seed, trial.kappa, trial.limits) =
            (seed, self.kappa.kappa, self.limits.limits()?.within(stop::context())?);
        Ok(trial)
    }

    pub fn start(&self, step: &str) -> Result<Progress> {
        self.save.prepare()?;
        Progress::new(step)
    }

    /// Saves the witnesses, each under its stem, if that was asked for.
    pub fn save<'a>(
        &self,
        comment: &str,
        cases: impl IntoIterator<Item = (String, &'a Case)>,
    ) -> Result<()> {
        let Some(folder) = &self.save.save else { return Ok(()) };
        for (stem, case) in cases {
            output::note(format_args!(
                "saved {}",
                save::case(folder, &stem, comment, case)?.display()
            ));
        }
        Ok(())
    }
}

/// The arguments of a step that calls the SAT solver.
#[derive(clap::Args)]
pub struct SolverArgs {
    /// Leave out the clauses that break symmetry
    #[arg(long)]
    keep_symmetry: bool,
    /// Write the formula, in DIMACS
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    pub cnf: Option<PathBuf>,
    /// If the solver says no, write its refutation of that formula, in LRAT
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    pub proof: Option<PathBuf>,
    /// The solver's budget for one call [default: 10^6]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true, help_heading = "Limits")]
    pub conflicts: Option<u32>,
}

impl SolverArgs {
    pub const OUT_OF_BUDGET: &str = "the solver ran out of its budget; raise --conflicts";

    pub fn effort(&self) -> Effort {
        let mut effort = Effort::default();
        effort.conflicts = self.conflicts.unwrap_or(effort.conflicts);
        effort.symmetry = if self.keep_symmetry { Symmetry::Kept } else { Symmetry::Broken };
        effort.limits = stop::limits();
        effort
    }

    pub fn write_formula(&self, formula: &Cnf) -> Result<()> {
        self.cnf.iter().try_for_each(|path| outputs::write_lines(path, formula.lines()))
    }

    pub fn write_proof(&self, proof: Option<&Refutation>) -> Result<()> {
        outputs::write_if_found(&self.proof, "refutation", proof, |path, proof| {
            outputs::write(path, File::open(proof.path()).context("cannot read the proof")?)
        })
    }
}
