//! `trace`: what each agent asked, heard, printed and did.

use crate::args::{CaseArgs, Global};
use crate::output::{self, Output};
use crate::stop;
use anyhow::{Result, ensure};
use linemeet::command::{Traces, case_files};
use linemeet::flags::{self, LimitArgs};
use linemeet::{Status, TraceAnswer, TraceQuestion};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

pub const ABOUT: &str =
    "Show what each agent of a case asked, heard, printed and did, in order of time";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
The case has its own rules and parameters, and a flag replaces one. The exit status is that of `run`.
If a script fails, the events up to its error are shown.

Examples:
  linemeet search known-distance --distance 3 --save witnesses
  linemeet trace witnesses/known-distance-d3.toml
  linemeet trace witnesses/known-distance-d3.toml --window 5000..5100 --json")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// More case files; in a folder, every .toml file is one
    #[arg(value_name = "FILE_OR_FOLDER")]
    more: Vec<PathBuf>,
    /// Only the events of these times; either end may be left out
    #[arg(long, value_name = "A..B", value_parser = flags::range, allow_hyphen_values = true)]
    window: Option<RangeInclusive<i64>>,
    /// Of more events than about this, show each agent's first and last
    #[arg(long, value_name = "N", default_value = "100", value_parser = flags::count(4..=1_000_000_usize))]
    max_events: usize,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let paths = [std::slice::from_ref(&self.case.case), &self.more].concat();
        let files = case_files(&paths, stop::context())?;
        if let [file] = &files[..] {
            return Output::of(&self.trace(file)?).print(global);
        }
        ensure!(!global.csv, "a CSV table holds one case, and these are {}", files.len());

        // One file that fails does not hide the others.
        let mut worst = Status::Fine;
        let mut traces = Traces::default();
        for file in &files {
            let traced = self.trace(file);
            worst = worst.max(match &traced {
                Ok(answer) if global.json => Output::of(answer).print_only_remarks(),
                Ok(answer) => Output::of(answer).print(global)?,
                Err(error) => output::error(&error.clone().into()),
            });
            if global.json {
                traces.push(file, traced);
            } else {
                output::print("\n")?;
            }
        }
        if global.json {
            output::print_json(&traces)?;
        }
        Ok(worst)
    }

    fn trace(&self, file: &Path) -> linemeet::Result<TraceAnswer> {
        let mut question = TraceQuestion::new(self.case.question(file)?);
        question.run.limits = self.limits.limits()?;
        question.window.clone_from(&self.window);
        question.max_events = Some(self.max_events);
        question.file = Some(file.into());
        question.ask(stop::context())
    }
}
