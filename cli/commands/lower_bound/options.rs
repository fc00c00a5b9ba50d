//! The options that several steps take, and the files that those name.

use crate::args::{self, KappaArg, LimitArgs, TimeLimit};
use crate::progress::Progress;
use crate::results::SaveArg;
use crate::{files, output};
use anyhow::{Context, Result};
use linemeet_core::Case;
use linemeet_proofs_check::lower_bound::{Cnf, Effort, Refutation, Symmetry, Trial};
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
    pub algorithm: String,
    #[command(flatten)]
    pub kappa: KappaArg,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    time_limit: TimeLimit,
}

impl AlgorithmArgs {
    pub fn trial(&self, tries: u32, seed: u64) -> Result<Trial> {
        let mut trial = Trial::new(tries.into());
        (trial.seed, trial.kappa, trial.limits) = (seed, self.kappa.kappa, self.limits.limits()?);
        Ok(trial)
    }

    pub fn start(&self, step: &str) -> Result<Progress> {
        self.save.prepare()?;
        Progress::start(step, self.time_limit.time_limit)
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
                files::save_case(folder, &stem, comment, case)?.display()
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
    #[command(flatten)]
    pub time_limit: TimeLimit,
}

impl SolverArgs {
    pub const OUT_OF_BUDGET: &str = "the solver ran out of its budget; raise --conflicts";

    pub fn effort(&self) -> Effort {
        let mut effort = Effort::default();
        effort.conflicts = self.conflicts.unwrap_or(effort.conflicts);
        effort.symmetry = if self.keep_symmetry { Symmetry::Kept } else { Symmetry::Broken };
        effort
    }

    pub fn write_formula(&self, formula: &Cnf) -> Result<()> {
        self.cnf.iter().try_for_each(|path| files::write(path, formula.to_string()))
    }

    pub fn write_proof(&self, proof: Option<&Refutation>) -> Result<()> {
        let text =
            |proof: &Refutation| std::fs::read(proof.path()).context("cannot read the proof");
        write_if_found(&self.proof, "refutation", proof, text)
    }
}

/// Writes a file that was asked for, or says that this answer has no such thing.
pub fn write_if_found<T>(
    path: &Option<PathBuf>,
    what: &str,
    found: Option<T>,
    contents: impl FnOnce(T) -> Result<Vec<u8>>,
) -> Result<()> {
    match (path, found) {
        (Some(path), Some(found)) => return files::write(path, contents(found)?),
        (Some(path), None) => {
            output::note(format_args!("there is no {what}, so {} is not written", path.display()))
        }
        (None, _) => {}
    }
    Ok(())
}

/// Reports a bad name of a file before the work, and not after it.
pub fn check_outputs(paths: &[&Option<PathBuf>]) -> Result<()> {
    paths.iter().copied().flatten().try_for_each(|path| files::check_output(path))
}
