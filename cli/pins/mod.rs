//! `--pin`: a question with its answer, kept in a file for `check`.
//!
//! A command that can be pinned has the arguments on which its answer depends in a struct of their own. `question`
//! spells those as a command line, and the library reads and edits the file.

mod question;

pub use linemeet_pins::{Entry, Pinned, changes, with_answer};
pub use question::words;

use crate::args::Global;
use crate::{files, output};
use anyhow::{Context, Result, anyhow};
use clap::Command;
use std::path::{Path, PathBuf};

/// The size of the largest pin file.
const MAX_BYTES: usize = 256 << 20;

#[derive(clap::Args)]
pub struct PinArg {
    /// Add the question and its answer to this file, for `check`
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    pin: Option<PathBuf>,
}

impl PinArg {
    /// To be called before the work begins. `Q` has the command's arguments that make up its question.
    pub fn prepare<Q: clap::Args>(&self, global: &Global) -> Result<Option<Pin>> {
        let (Some(path), Some((name, typed))) = (&self.pin, &global.typed) else { return Ok(None) };
        let file = files::reserve_shared(path)?;
        if file.exists() {
            read(path).map_err(|why| anyhow!("{why:#}; it is left as it is"))?;
        }
        let command = Q::augment_args(Command::new("question"));
        let moved = |script: &Path| question::relative(files::folder_of(&file), script);
        let question = question::spell(name, &command, typed, moved)?;
        Ok(Some(Pin { path: path.clone(), file, command, question }))
    }
}

/// A question that waits for its answer.
pub struct Pin {
    /// As the user gave it.
    path: PathBuf,
    /// Without links.
    file: PathBuf,
    command: Command,
    question: String,
}

impl Pin {
    /// Adds the pin, or replaces the answer if the question is there. A run that was stopped has no answer.
    pub fn store(self, answer: Option<Pinned>) -> Result<()> {
        let name = self.path.display();
        let Some(Pinned { lines, .. }) = answer else {
            output::note(format_args!("the answer is not whole, so {name} is left as it is"));
            return Ok(());
        };
        let is_it = |other: &str| self.respelt(other).is_some_and(|it| it == self.question);
        let mut changed = Vec::new();
        let update = |text: &str| {
            let earlier =
                linemeet_pins::read(text)?.into_iter().find(|entry| is_it(&entry.question));
            changed = earlier.map_or(Vec::new(), |entry| changes(&entry.answer, &lines));
            Ok(with_answer(text, &self.question, is_it, &lines)?)
        };
        files::update(&self.file, update).with_context(|| name.to_string())?;
        output::note(format_args!("pinned in {name}: {}", self.question));
        changed.iter().for_each(|change| output::note(format_args!("  changed: {change}")));
        Ok(())
    }

    /// A question of the file as this command would spell it.
    fn respelt(&self, other: &str) -> Option<String> {
        let words = words(other).ok()?;
        let typed = self.command.clone().try_get_matches_from(&words).ok()?;
        let folder = files::folder_of(&self.file);
        let moved = |script: &Path| question::relative(folder, &folder.join(script));
        question::spell(words.first()?, &self.command, &typed, moved).ok()
    }
}

/// The pins of a file.
pub fn read(path: &Path) -> Result<Vec<Entry>> {
    let entries = files::read(path, MAX_BYTES).and_then(|text| Ok(linemeet_pins::read(&text)?));
    entries.with_context(|| path.display().to_string())
}
