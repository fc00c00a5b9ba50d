//! `prove`: a theorem for all distances, and the check of its certificate.

use crate::args::Global;
use crate::output::{self, Output};
use crate::pins::PinArg;
use crate::progress::with_progress;
use crate::save::{self, SaveArg};
use crate::{files, stop};
use anyhow::Result;
use linemeet::command::{folder_of, portable_name};
use linemeet::flags::ProveFlags;
use linemeet::{AlgorithmSpec, ProveAnswer, Rules, Status, Theorem, VerifyQuestion};
use std::path::{Path, PathBuf};

pub const ABOUT: &str =
    "Prove a bound for all distances, labelings, ports and delays, or refute it";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Exit status: 0 proved, 1 violated or a rejected certificate, 3 unknown.

In a claim, `level` is that of the larger start label.
A label's level is its log*, and at least 1: the labels up to 2, 4, 16, 65536 and 2^65536 have
the levels 1 to 5. `linemeet algorithms` lists the built-in algorithms and their bounds.

Examples:
  linemeet prove known-distance
  linemeet prove canonical --claim '148*U + 2*D - 89' --certificate canonical.json
  linemeet prove --verify canonical.json
  linemeet prove canonical --claim '297*D' --save witnesses")]
pub struct Args {
    #[command(flatten)]
    question: ProveFlags,
    /// Check this certificate, with no search. With an ALGORITHM, it must be about that one
    #[arg(long, value_name = "FILE", help_heading = "Files",
        conflicts_with_all = ["claim", "kappa", "param", "certificate", "pin", "save"],
        conflicts_with_all = Rules::OPTIONS.iter().map(|rule| rule.name))]
    verify: Option<PathBuf>,
    /// Write the proof to this file, for --verify
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    certificate: Option<PathBuf>,
    /// Write the cases as one SMT-LIB script, in which every check-sat must answer unsat
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    smt: Option<PathBuf>,
    /// Write the theorem and its table of cases as LaTeX
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    latex: Option<PathBuf>,
    #[command(flatten)]
    save: SaveArg,
    #[command(flatten)]
    pin: PinArg,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        match &self.verify {
            Some(certificate) => self.verify(certificate, global),
            None => self.prove(global),
        }
    }

    fn prove(&self, global: &Global) -> Result<Status> {
        let question = self.question.question(Path::new(""), stop::context())?;
        let pin = self.pin.prepare::<ProveFlags>(global)?;
        self.reserve()?;
        if let Some(path) = &self.certificate {
            portable_name(question.algorithm.name(), folder_of(path))?;
        }
        self.save.prepare_for(question.algorithm.name())?;
        let answer = with_progress("prove", |context| question.ask(context))?;

        // The files come first, since nobody may be reading the output. No failure prevents what follows it.
        let mut output = Output::of(&answer);
        let written = self.write(&answer).map(|notes| output.notes.extend(notes));
        let pinned = pin.map_or(Ok(()), |pin| pin.store(&answer));
        let status = output.print(global);
        written.and(pinned).and(status)
    }

    fn verify(&self, path: &Path, global: &Global) -> Result<Status> {
        let mut question = VerifyQuestion::of_file(path, stop::context())?;
        question.algorithm = self.question.algorithm.as_deref().map(AlgorithmSpec::from);
        question.limits = self.question.limits.limits()?;
        self.reserve()?;
        let answer = with_progress("verify", |context| question.ask(context))?;

        let mut output = Output::of(&answer);
        let Some(theorem) = answer.theorem() else {
            return if global.json {
                output.print(global)
            } else {
                Ok(output.print_only_remarks())
            };
        };
        let written = self.export(theorem).map(|notes| output.notes.extend(notes));
        written.and(output.print(global))
    }

    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.certificate, &self.smt, &self.latex].into_iter().flatten()
    }

    fn reserve(&self) -> Result<()> {
        self.outputs().try_for_each(|path| files::reserve(path))
    }

    /// Writes the files that were asked for, as far as the answer has them, and gives a line for each.
    fn write(&self, answer: &ProveAnswer) -> Result<Vec<String>> {
        if let Some(theorem) = answer.theorem() {
            if let Some(path) = &self.certificate {
                let name = portable_name(&answer.algorithm, folder_of(path))?;
                files::write(path, theorem.certificate(&name).to_string())?;
            }
            return self.export(theorem);
        }
        for path in self.outputs().filter(|_| answer.stopped_by.is_none()) {
            output::note(format_args!("there is no proof, so {} is not written", path.display()));
        }
        let (Some(found), Some(folder)) = (&answer.refutation, &self.save.save) else {
            return Ok(Vec::new());
        };
        let stem = save::stem(&answer.algorithm, found.distance);
        let comment = format!("Beats the claim {}", answer.claim.as_deref().unwrap_or("-"));
        let path = save::case(folder, &stem, &comment, &found.witness)?;
        Ok(vec![format!("Saved {}.", path.display())])
    }

    fn export(&self, theorem: &Theorem) -> Result<Vec<String>> {
        self.smt.iter().try_for_each(|path| files::write(path, theorem.smt()))?;
        self.latex.iter().try_for_each(|path| files::write(path, theorem.latex()))?;
        Ok(self.outputs().map(|path| format!("Wrote {}.", path.display())).collect())
    }
}
