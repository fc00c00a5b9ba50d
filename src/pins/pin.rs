//! `--pin`: adding a question and its answer to a pin file.

use super::spelling::{spell, words};
use crate::error::Result;
use crate::input::paths::relative;
use clap::{ArgMatches, Command};
use linemeet_pins::{Line, changes, read_bytes, with_answers};
use std::path::{Path, PathBuf};

/// A question that waits for its answer.
pub struct Pin {
    /// The arguments that make up a question of its kind.
    command: Command,
    /// The folder of the pin file, by a path without links. The question's paths start from there.
    folder: PathBuf,
    question: String,
}

impl Pin {
    /// The question that was `typed` after the command `name`, as far as the flags `Q` have it.
    pub fn new<Q: clap::Args>(name: &str, typed: &ArgMatches, folder: &Path) -> Result<Self> {
        let command = Q::augment_args(Command::new("question"));
        let question = spell(name, &command, typed, |file| relative(folder, file))?;
        Ok(Self { command, folder: folder.into(), question })
    }

    /// The question as the file has it.
    pub fn question(&self) -> &str {
        &self.question
    }

    /// Refuses, before the work, a pin file that could not be edited.
    pub fn accepts(file: &[u8]) -> Result<()> {
        Ok(read_bytes(file).map(drop)?)
    }

    /// The pin file `old` with this question and its answer, and how that differs from an answer that was there.
    pub fn add_to(&mut self, old: &[u8], answer: &[Line]) -> Result<(Vec<u8>, Vec<String>)> {
        let mut earlier = read_bytes(old)?;
        earlier.retain(|entry| self.is_spelt_as(&entry.question));
        let Some(first) = earlier.first() else {
            return Ok((with_answers(old, &[(&self.question, answer)])?, Vec::new()));
        };
        let answers = Vec::from_iter(earlier.iter().map(|entry| (&*entry.question, answer)));
        Ok((with_answers(old, &answers)?, changes(&first.answer, answer)))
    }

    /// Whether a question of the file is this one, whatever the order of its flags and the way to its files.
    fn is_spelt_as(&mut self, other: &str) -> bool {
        let words = words(other).unwrap_or_default();
        let Some(name) = words.first() else { return false };
        let Ok(typed) = self.command.try_get_matches_from_mut(&words) else { return false };
        let moved = |file: &Path| relative(&self.folder, &self.folder.join(file));
        spell(name, &self.command, &typed, moved).is_ok_and(|respelt| respelt == self.question)
    }
}
