//! `tune`: the parameters of a script with the least constant that can be proved.

use crate::args::Global;
use crate::output::Output;
use crate::progress::with_progress;
use crate::{files, status, stop};
use anyhow::{Result, ensure};
use linemeet::command::{folder_of, portable_name};
use linemeet::flags::{self, Distances, KappaArg, LimitArgs, ParamArgs, RuleArgs};
use linemeet::{Label, Status, TuneQuestion};
use std::path::PathBuf;

pub const ABOUT: &str = "Search a script's parameters for the least worst case, and prove it";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
The script declares a `space` for its `params`, and --param takes one out of it. Only a proof for all
distances names a winner.

Exit status: 0 a winner is proved, 3 none is, or the goal is missed, or the run was stopped.

Examples:
  linemeet tune examples/tune/slots.lua
  linemeet tune examples/tune/six-blocks.lua --goal 82 --certificate proof.json
  linemeet tune examples/tune/six-blocks.lua --tries 3^12 --out progress.json")]
#[command(mut_arg("max-moves", |flag| flag.help("Give up on a candidate after this many walks and waits [default: 50000]")))]
pub struct Args {
    /// A script that ends in .lua
    script: String,
    /// How many candidates to try; a space that has no more is covered whole
    #[arg(long, value_name = "N", default_value = "100000", value_parser = flags::positive, allow_negative_numbers = true)]
    tries: u64,
    /// Stop as soon as N * D is proved
    #[arg(long, value_name = "N", value_parser = flags::positive, allow_negative_numbers = true)]
    goal: Option<u64>,
    /// The seed of all random choices
    #[arg(long, value_name = "S", default_value = "0", value_parser = flags::seed)]
    seed: u64,
    /// The distances at which candidates are searched before a proof [default: ten, from 1 to 1025]
    #[arg(long, value_name = "D", value_parser = flags::distances, allow_hyphen_values = true)]
    distance: Option<Distances>,
    /// The largest label of a start; claims that grow with the level are compared at its level
    #[arg(long, value_name = "LABEL", default_value = "2^64", allow_hyphen_values = true)]
    max_label: Label,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Keep the run's progress in this file, and resume from it if it is there
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    out: Option<PathBuf>,
    /// Write the winner's proof to this file, for `prove --verify`
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    certificate: Option<PathBuf>,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let question = self.question()?;
        self.out.iter().chain(&self.certificate).try_for_each(|path| files::reserve(path))?;
        ensure!(self.out.as_deref().is_none_or(files::is_regular), "--out needs a regular file");
        let certificate = match &self.certificate {
            Some(path) => Some((path, portable_name(&self.script, folder_of(path))?)),
            None => None,
        };

        let saved = self.out.as_deref().filter(|path| files::has_contents(path));
        let save = |progress: &str| match &self.out {
            Some(path) => files::write(path, progress).map_err(status::for_library),
            None => Ok(()),
        };
        let answer = with_progress("tune", |context| question.ask_resuming(saved, save, context))?;

        let mut output = Output::of(&answer);
        let mut written = Ok(());
        if let (Some((path, name)), Some(proof)) = (certificate, answer.certificate()) {
            written = files::write(path, proof.clone().renamed(&name).to_string());
            output.notes.extend(written.is_ok().then(|| format!("Wrote {}.", path.display())));
        }
        written.and(output.print(global))
    }

    fn question(&self) -> Result<TuneQuestion> {
        let mut question = TuneQuestion::new(self.params.apply(&*self.script, stop::context())?);
        question.tries = self.tries;
        question.goal = self.goal;
        question.seed = self.seed;
        question.distances = self.distance.as_ref().map(Distances::numbers);
        question.max_label = self.max_label.clone();
        question.kappa = self.kappa.kappa;
        question.rules = self.rules.rules()?;
        question.limits = self.limits.limits()?;
        Ok(question)
    }
}
