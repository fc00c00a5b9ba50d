//! `check`: the questions of a pin file, asked again.

use crate::args::Global;
use crate::output::Output;
use crate::progress::with_progress;
use crate::{files, status};
use anyhow::{Context, Result};
use linemeet::{CheckAnswer, CheckQuestion, Status};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The least time between two updates of the file.
const PAUSE: Duration = Duration::from_secs(1);
/// An update takes longer the larger the file is, and the pause is then so many times the last one.
const PAUSES_PER_UPDATE: u32 = 20;

pub const ABOUT: &str =
    "Ask each question of a pin file again, and show which answers have changed";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
The exit status is 1 if an answer has changed, for better or worse, and 0 after --update.

Examples:
  linemeet search known-distance --distance 1..4 --pin pins.toml
  linemeet check pins.toml
  linemeet check pins.toml --update")]
pub struct Args {
    /// A file that --pin wrote
    file: PathBuf,
    /// Accept the new answers, and write them into the file
    #[arg(long)]
    update: bool,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let question = CheckQuestion::new(&self.file);
        if !self.update {
            let answer = with_progress("check", |context| question.ask(context))?;
            return Output::of(&answer).print(global);
        }

        // New answers are written as they come, so that even a kill loses little.
        let file = files::reserve_shared(&self.file)?;
        let mut due = Instant::now() + PAUSE;
        let update_if_due = |so_far: &CheckAnswer| {
            let begun = Instant::now();
            if begun >= due {
                self.update(&file, so_far).map_err(status::for_library)?;
                due = Instant::now() + PAUSE.max(begun.elapsed() * PAUSES_PER_UPDATE);
            }
            Ok(())
        };
        let mut answer =
            with_progress("check", |context| question.ask_watching(update_if_due, context))?;
        let updated = self.update(&file, &answer).map(|()| answer.accept());
        updated.and(Output::of(&answer).print(global))
    }

    fn update(&self, file: &Path, answer: &CheckAnswer) -> Result<()> {
        if answer.changed == 0 {
            return Ok(());
        }
        let updated = files::update(file, |old| Ok(answer.updated(old)?));
        updated.with_context(|| self.file.display().to_string())
    }
}
