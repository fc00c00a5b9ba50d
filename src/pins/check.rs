//! `check`: the questions of a pin file, asked again.

use super::kept::Pinnable;
use super::spelling::words;
use crate::error::{Error, ErrorKind, Result, Status};
use crate::flags::{ExhaustFlags, ProveFlags, SearchFlags, in_one_line};
use crate::input::files::{MAX_STORED_BYTES, read_bytes};
use crate::input::paths::folder_of;
use crate::page::{Format, Page, Presentable};
use crate::work::perform;
use clap::{Command, CommandFactory, FromArgMatches};
use linemeet_core::{Assumptions, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::assumes;
use linemeet_pins::{Entry, Line, changes, with_answers};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Do the questions of a pin file still have the answers that it records?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CheckQuestion {
    /// The pin file. The paths in its questions start from its folder.
    pub file: PathBuf,
}

/// The answer to a [`CheckQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckAnswer {
    format: Format,
    /// The pin file.
    pub file: String,
    /// How many answers have changed.
    pub changed: usize,
    /// Whether a stop came before some of the answers.
    pub stopped: bool,
    /// What stopped it.
    pub stopped_by: Option<StopCause>,
    /// What any of the answers rests on.
    pub assumes: Assumptions,
    /// The pins, in the order of the file.
    pub pins: Vec<CheckedPin>,
    #[serde(skip)]
    is_accepted: bool,
}

/// What became of one pin.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckedPin {
    /// Its line in the file.
    pub line: usize,
    /// Its question.
    pub question: String,
    /// The answer that the file records.
    pub pinned: Vec<Line>,
    /// The answer now.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub now: Option<Vec<Line>>,
    /// How the two differ, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<Vec<String>>,
    /// Why the question fails. One that does hides none of the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// All that in one word.
    pub result: PinResult,
    #[serde(skip)]
    error_kind: ErrorKind,
}

/// How a pin's answer compares with the recorded one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PinResult {
    /// They are the same.
    Same,
    /// They differ, for better or worse.
    Changed,
    /// The work was stopped before the answer.
    Stopped,
    /// The question ends in an error.
    Failed,
}

/// The question of a pin. Format 1 stores it as a command line.
#[derive(clap::Parser)]
#[command(name = "question", no_binary_name = true, disable_help_flag = true)]
#[command(disable_help_subcommand = true, arg_required_else_help = false)]
enum PinnedFlags {
    Search(SearchFlags),
    Exhaust(ExhaustFlags),
    Prove(ProveFlags),
}

impl PinnedFlags {
    /// `parser` is that of this type. Building it takes longer than using it.
    fn read(question: &str, parser: &mut Command) -> Result<Self> {
        let mut words = words(question)?;
        if let Some(command) = words.first_mut() {
            command.make_ascii_lowercase();
        }
        let flags = parser.try_get_matches_from_mut(words);
        let flags = flags.and_then(|matches| Self::from_arg_matches(&matches));
        flags.map_err(|error| Error::input(in_one_line(&error)))
    }

    fn ask(&self, folder: &Path, context: Context<'_>) -> Result<(Vec<Line>, Assumptions)> {
        context.check()?;
        let answer: Box<dyn Pinnable> = match self {
            Self::Search(flags) => Box::new(flags.question(folder, context)?.ask(context)?),
            Self::Exhaust(flags) => Box::new(flags.question(folder, context)?.ask(context)?),
            Self::Prove(flags) => Box::new(flags.question(folder, context)?.ask(context)?),
        };
        Ok((answer.pinned().ok_or_else(Error::stopped)?, answer.assumes()))
    }
}

impl CheckQuestion {
    /// The question about a file.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self { file: file.into() }
    }

    /// Asks every question of the file. After a stop, the answer has those that were finished.
    pub fn ask(&self, context: Context<'_>) -> Result<CheckAnswer> {
        self.ask_watching(|_| Ok(()), context)
    }

    /// The same, showing the answer so far to `on_change` whenever a pin has changed.
    #[doc(hidden)]
    pub fn ask_watching(
        &self,
        mut on_change: impl FnMut(&CheckAnswer) -> Result<()> + Send,
        context: Context<'_>,
    ) -> Result<CheckAnswer> {
        perform(context, || {
            let pins = context.timed("reading the pins", || self.read(context))?;
            // A pipe has no folder, and its paths start from the current one.
            let real_file = self.file.canonicalize().ok().filter(|file| file.is_file());
            let folder = real_file.as_deref().map_or(Path::new(""), folder_of);

            let mut answer = CheckAnswer::new(&self.file);
            for (entry, flags) in pins {
                let place = self.place_of(&entry);
                context.explain(format_args!("{place}: {}", entry.question));
                let asked = flags.and_then(|flags| flags.ask(folder, context));
                if answer.add(entry, asked.map_err(|error| error.at(place))) == PinResult::Changed {
                    on_change(&answer)?;
                }
            }
            answer.stopped_by = context.stopped_by().filter(|_| answer.stopped);
            Ok(answer)
        })
    }

    /// Each pin with its question, so that a mistake in the last is found before the work on the first. After a
    /// stop, the questions are no longer read.
    fn read(&self, context: Context<'_>) -> Result<Vec<(Entry, Result<PinnedFlags>)>> {
        let name = self.file.display();
        let entries = read_bytes(&self.file, MAX_STORED_BYTES, context)
            .and_then(|bytes| Ok(linemeet_pins::read_bytes(&bytes)?))
            .map_err(|error| error.at(&name))?;
        if entries.is_empty() {
            return Err(Error::input(format!("{name} has no pins; add one with --pin {name}")));
        }
        let mut parser = PinnedFlags::command();
        let mut pins = Vec::new();
        for entry in entries {
            let flags = if context.should_stop() {
                Err(Error::stopped())
            } else {
                let flags = PinnedFlags::read(&entry.question, &mut parser);
                Ok(flags.map_err(|error| error.at(self.place_of(&entry)))?)
            };
            pins.push((entry, flags));
        }
        Ok(pins)
    }

    fn place_of(&self, entry: &Entry) -> String {
        format!("{}: line {}", self.file.display(), entry.line)
    }
}

impl CheckAnswer {
    fn new(file: &Path) -> Self {
        Self {
            format: Format,
            file: file.display().to_string(),
            changed: 0,
            stopped: false,
            stopped_by: None,
            assumes: Assumptions::NONE,
            pins: Vec::new(),
            is_accepted: false,
        }
    }

    fn add(&mut self, entry: Entry, asked: Result<(Vec<Line>, Assumptions)>) -> PinResult {
        let mut pin = CheckedPin {
            line: entry.line,
            question: entry.question,
            pinned: entry.answer,
            now: None,
            changes: None,
            error: None,
            result: PinResult::Stopped,
            error_kind: ErrorKind::default(),
        };
        match asked {
            Ok((now, assumes)) => {
                let differences = changes(&pin.pinned, &now);
                pin.result =
                    if differences.is_empty() { PinResult::Same } else { PinResult::Changed };
                pin.now = Some(now);
                pin.changes = Some(differences);
                self.assumes |= assumes;
            }
            Err(error) if error.kind() == ErrorKind::Stopped => self.stopped = true,
            Err(error) => {
                pin.result = PinResult::Failed;
                pin.error = Some(error.to_string());
                pin.error_kind = error.kind();
            }
        }
        let result = pin.result;
        self.changed += usize::from(result == PinResult::Changed);
        self.pins.push(pin);
        result
    }

    fn changed_pins(&self) -> impl Iterator<Item = &CheckedPin> {
        self.pins.iter().filter(|pin| pin.result == PinResult::Changed)
    }

    /// The pin file `old` with the new answers. All else in it stays as it is, byte for byte.
    pub fn updated(&self, old: &[u8]) -> Result<Vec<u8>> {
        let answers =
            self.changed_pins().filter_map(|pin| Some((&*pin.question, pin.now.as_deref()?)));
        Ok(with_answers(old, &Vec::from_iter(answers))?)
    }

    /// Records that the new answers were written, so that a change no longer counts as a violation.
    pub fn accept(&mut self) {
        self.is_accepted = true;
    }
}

impl Presentable for CheckAnswer {
    fn status(&self) -> Status {
        let of_pin = |pin: &CheckedPin| match pin.result {
            PinResult::Changed if !self.is_accepted => Status::Violated,
            PinResult::Same | PinResult::Changed => Status::Fine,
            PinResult::Stopped => Status::Stopped,
            PinResult::Failed => pin.error_kind.into(),
        };
        self.pins.iter().map(of_pin).max().unwrap_or_default()
    }

    fn page(&self) -> Page {
        let Self { file, pins, .. } = self;
        let same = pins.iter().filter(|pin| pin.result == PinResult::Same).count();
        let title = format!("{file}: {same} of {} answers are as pinned", pins.len());
        let mut page = Page::new(title, Table::new(&["line", "answer", "question"]));
        for pin in pins {
            let word = match pin.result {
                PinResult::Same => "same",
                PinResult::Changed => "changed",
                PinResult::Stopped => "stopped",
                PinResult::Failed => "failed",
            };
            page.table.push([pin.line.to_string(), word.into(), pin.question.clone()]);
            page.remarks.extend(pin.error.iter().map(|error| format!("error: {error}")));
        }
        for pin in self.changed_pins() {
            page.notes.push(pin.question.clone());
            page.notes.extend(pin.changes.iter().flatten().map(|change| format!("  {change}")));
        }
        if self.changed > 0 && self.is_accepted {
            page.notes.push(format!("Wrote the new answers into {file}."));
        } else if self.changed > 0 {
            page.notes.push("--update accepts the new answers.".into());
        }
        page.notes.push(assumes(self.assumes.iter()));
        page.assumes = self.assumes;
        page
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }
}
