//! The options that several steps take.

use super::outputs;
use crate::save::{self, SaveArg};
use crate::{output, stop};
use anyhow::{Context, Result};
use linemeet::flags::{self, ALGORITHM_HELP, KappaArg, LimitArgs, ParamArgs};
use linemeet::lower_bound::{CheckedProof, Cnf, SolverOptions};
use linemeet::{AlgorithmSpec, Case, Kappa, WalkLimits};
use std::fs::File;
use std::path::PathBuf;

/// The parser of a number of things, which is at least 1.
pub fn count() -> impl Fn(&str) -> linemeet::Result<u32> + Clone {
    flags::count(1..=u32::MAX)
}

/// The arguments of a step that runs a rendezvous algorithm.
#[derive(clap::Args)]
pub struct AlgorithmArgs {
    #[arg(help = ALGORITHM_HELP, default_value = "known-distance")]
    algorithm: String,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    limits: LimitArgs,
}

impl AlgorithmArgs {
    /// The algorithm, with its script read.
    pub fn algorithm(&self) -> Result<AlgorithmSpec> {
        Ok(self.params.apply(self.algorithm.as_str(), stop::context())?)
    }

    pub fn kappa(&self) -> Kappa {
        self.kappa.kappa
    }

    pub fn limits(&self) -> Result<WalkLimits> {
        Ok(self.limits.limits()?)
    }

    /// To be called before the work begins.
    pub fn prepare_to_save(&self) -> Result<()> {
        self.save.prepare_for(&self.algorithm)
    }

    /// Saves the witnesses, each under its stem, if that was asked for.
    pub fn save<'a>(
        &self,
        comment: &str,
        cases: impl IntoIterator<Item = (String, &'a Case)>,
    ) -> Result<()> {
        let Some(folder) = &self.save.save else { return Ok(()) };
        for (stem, case) in cases {
            let path = save::case(folder, &stem, comment, case)?;
            output::note(format_args!("saved {}", path.display()));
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
    #[arg(long, value_name = "N", value_parser = count(), allow_negative_numbers = true, help_heading = "Limits")]
    conflicts: Option<u32>,
}

impl SolverArgs {
    pub fn options(&self) -> SolverOptions {
        let mut options = SolverOptions::default();
        options.conflicts = self.conflicts;
        options.keep_symmetry = self.keep_symmetry;
        options
    }

    pub fn write_formula(&self, formula: &Cnf) -> Result<()> {
        self.cnf.iter().try_for_each(|path| outputs::write_lines(path, formula.lines()))
    }

    pub fn write_proof(&self, proof: Option<&CheckedProof>) -> Result<()> {
        let text = proof.and_then(CheckedProof::path);
        outputs::write_if_found(&self.proof, "refutation", text, |path, text| {
            outputs::write(path, File::open(text).context("cannot read the proof")?)
        })
    }
}
