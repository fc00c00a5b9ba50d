//! `check`: the questions of a pin file, asked again.

use super::{exhaust, prove, search};
use crate::args::Global;
use crate::output::{Answer, Table};
use crate::pins::{self, Entry, Pinned};
use crate::status::{self, Status};
use crate::{files, stop};
use anyhow::{Context, Result, anyhow, ensure};
use clap::Parser;
use serde_json::json;
use std::collections::BTreeSet;
use std::path::PathBuf;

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

/// What can be pinned. No question has a flag that writes a file, so a stranger's pins are safe to check.
#[derive(Parser)]
#[command(name = "question", no_binary_name = true, disable_help_flag = true)]
#[command(disable_help_subcommand = true, arg_required_else_help = false)]
enum Question {
    Search(search::Question),
    Exhaust(exhaust::Question),
    Prove(prove::Question),
}

impl Question {
    fn of(entry: &Entry) -> Result<Self> {
        let mut words = pins::words(&entry.question)?;
        words.iter_mut().take(1).for_each(|command| command.make_ascii_lowercase());
        Self::try_parse_from(words).map_err(|error| anyhow!(status::in_one_line(&error)))
    }

    fn ask(&self) -> Result<Pinned> {
        match self {
            Self::Search(question) => question.ask(),
            Self::Exhaust(question) => question.ask(),
            Self::Prove(question) => question.ask(),
        }
    }
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let name = self.file.display().to_string();
        let writable = self.update.then(|| files::reserve_shared(&self.file)).transpose()?;
        let entries = pins::read(&self.file)?;
        ensure!(!entries.is_empty(), "{name} has no pins; add one with --pin {name}");
        let at = |entry: &Entry| format!("{name}: line {}", entry.line);
        let questions = entries.iter().map(|entry| Question::of(entry).with_context(|| at(entry)));
        let questions = questions.collect::<Result<Vec<_>>>()?;
        // The paths of a question start from the file's folder. A pipe has none.
        if let Some(file) = self.file.canonicalize().ok().filter(|file| file.is_file()) {
            std::env::set_current_dir(files::folder_of(&file))?;
        }

        let mut checked = Checked::default();
        for (entry, question) in entries.iter().zip(questions) {
            let asked = stop::limits().budget.check().map_err(Into::into);
            let answer = status::unless_stopped(asked.and_then(|()| question.ask()));
            let changed = checked.add(entry, answer.with_context(|| at(entry)));
            if let (Some(file), Some(now)) = (&writable, changed) {
                let is_it = |question: &str| question == entry.question;
                files::update(file, |old| {
                    Ok(pins::with_answer(old, &entry.question, is_it, &now.lines)?)
                })?;
            }
        }
        checked.report(&name, self.update, global)
    }
}

/// What the questions have come to so far.
#[derive(Default)]
struct Checked {
    /// The line, the word for the result and the question of each pin.
    cells: Vec<[String; 3]>,
    rows: Vec<serde_json::Value>,
    notes: Vec<String>,
    assumes: BTreeSet<String>,
    same: usize,
    changed: usize,
    stopped: bool,
    /// Of the questions that failed.
    failure: Status,
}

impl Checked {
    /// Returns the answer if it has changed. One question that fails does not hide the others.
    fn add(&mut self, entry: &Entry, answer: Result<Option<Pinned>>) -> Option<Pinned> {
        let Entry { line, question, answer: pinned, .. } = entry;
        let mut row = json!({ "line": line, "question": question, "pinned": pinned });
        let mut changed = None;
        let word = match answer {
            Ok(Some(now)) => {
                let changes = pins::changes(pinned, &now.lines);
                row["now"] = json!(now.lines);
                row["changes"] = json!(changes);
                self.assumes.extend(now.assumes.iter().cloned());
                if changes.is_empty() {
                    self.same += 1;
                    "same"
                } else {
                    self.changed += 1;
                    self.notes.push(question.clone());
                    self.notes.extend(changes.iter().map(|change| format!("  {change}")));
                    changed = Some(now);
                    "changed"
                }
            }
            Ok(None) => {
                self.stopped = true;
                "stopped"
            }
            Err(error) => {
                row["error"] = json!(format!("{error:#}"));
                self.failure = self.failure.max(status::of_error(&error));
                "failed"
            }
        };
        row["result"] = json!(word);
        self.rows.push(row);
        self.cells.push([line.to_string(), word.into(), question.clone()]);
        changed
    }

    fn report(self, name: &str, is_updated: bool, global: &Global) -> Result<Status> {
        let Self { cells, rows, mut notes, assumes, same, changed, stopped, failure } = self;
        let title = format!("{name}: {same} of {} answers are as pinned", rows.len());
        let mut table = Table::new(&["line", "answer", "question"]);
        cells.into_iter().for_each(|row| table.push(row));
        let mut status = failure;
        if changed > 0 && is_updated {
            notes.push(format!("Wrote the new answers into {name}."));
        } else if changed > 0 {
            notes.push("--update accepts the new answers.".into());
            status = status.max(Status::Violated);
        }
        notes.push(linemeet_figures::words::assumes(&assumes));
        let json = json!({ "file": name, "changed": changed, "stopped": stopped, "stopped_by": stop::cause().filter(|_| stopped), "assumes": assumes, "pins": rows });
        Answer { json, title, table, notes }.print(global)?;
        Ok(if stopped { status.max(status::stopped()) } else { status })
    }
}
