//! `replay`: case files, checked against their recorded times.

use crate::args::Global;
use crate::output::Output;
use crate::pictures::PictureArgs;
use crate::progress::with_progress;
use crate::{files, stop};
use anyhow::{Result, ensure};
use linemeet::command::case_files;
use linemeet::flags::LimitArgs;
use linemeet::{Presentable, ReplayQuestion, Status};
use std::path::PathBuf;

pub const ABOUT: &str = "Replay case files, and compare with the times recorded in them";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Examples:
  linemeet search canonical --distance 1..4 --save witnesses
  linemeet replay witnesses
  linemeet replay witnesses/canonical-d4.toml --svg worst.svg")]
pub struct Args {
    /// Case files, or folders in which every .toml file is one
    #[arg(required = true, value_name = "FILE_OR_FOLDER")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let cases = case_files(&self.paths, stop::context())?;
        ensure!(
            cases.len() == 1 || self.pictures.files().next().is_none(),
            "a picture shows one case, and these are {}; give one case file",
            cases.len()
        );
        cases.iter().for_each(|case| files::protect(case));
        self.pictures.prepare()?;
        let mut question = ReplayQuestion::new(cases);
        question.limits = self.limits.limits()?;
        let answer = with_progress("replay", |context| question.ask(context))?;

        let mut output = Output::of(&answer);
        if answer.cases.len() == 1 && answer.status() == Status::BadInput {
            // There is nothing to put in a table.
            return Ok(output.print_only_remarks());
        }
        if let Some(case) = answer.replayed().next() {
            output.add_drawing(self.pictures.write(case.diagram()))?;
        }
        output.print(global)
    }
}
