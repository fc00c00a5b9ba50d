//! Writing to stdout and stderr: answers as text, CSV or JSON, notes, and the log.

use crate::args::Global;
use crate::stream::{CHUNK_BYTES, Stream, ignore_closed_pipe};
use crate::{files, status, stop};
use anyhow::{Context, Result};
use linemeet::command::Document;
use linemeet::{Monitor, Page, Presentable, Status};
use serde::Serialize;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::Mutex;

pub use linemeet::command::printable;

/// Has `write` write to stdout, piece by piece, so that a large answer is not held twice.
fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = Stream::stdout().and_then(|stream| {
        let mut buffered = BufWriter::with_capacity(CHUNK_BYTES, stream);
        write(&mut buffered)?;
        buffered.flush()
    });
    ignore_closed_pipe(written).context("cannot write the output")
}

/// Writes to stdout.
pub fn print(text: impl Display) -> Result<()> {
    to_stdout(|stdout| write!(stdout, "{text}"))
}

/// Writes one line of JSON to stdout.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    to_stdout(|stdout| {
        serde_json::to_writer(&mut *stdout, value)?;
        writeln!(stdout)
    })
}

/// Writes a text that the command makes about itself.
pub fn document(document: &Document, global: &Global) -> Result<()> {
    if global.json { print_json(document) } else { print(document.text()) }
}

/// Writes one line to stderr.
pub fn note(text: impl Display) {
    let line = printable(&text.to_string()) + "\n";
    // If stderr has gone, there is nowhere to say so.
    _ = Stream::stderr().and_then(|mut stderr| stderr.write_all(line.as_bytes()));
}

/// Reports an error, and says how the command ends.
pub fn error(error: &anyhow::Error) -> Status {
    let (status, message) = status::of_error(error);
    note(format_args!("error: {message}"));
    status
}

/// Says that only a part of the answer is shown, and why.
pub fn stopped() -> Status {
    note(format_args!("{}; only what was finished is shown", stop::why()));
    Status::Stopped
}

/// An answer on its way out, with what the command has to add to it.
pub struct Output<'a, A> {
    answer: &'a A,
    /// Lines for the end of the text, such as the files that were written. JSON and CSV leave them out.
    pub notes: Vec<String>,
    /// Whether a stop came after the answer, and before its pictures.
    is_cut_short: bool,
}

impl<'a, A: Presentable + Serialize> Output<'a, A> {
    pub fn of(answer: &'a A) -> Self {
        Self { answer, notes: Vec::new(), is_cut_short: false }
    }

    /// Takes the result of writing pictures. A stop while drawing does not cost the answer.
    pub fn add_drawing(&mut self, written: Result<Vec<String>>) -> Result<()> {
        match status::unless_stopped(written)? {
            Some(notes) => self.notes.extend(notes),
            None => self.is_cut_short = true,
        }
        Ok(())
    }

    /// Prints it in the form that was asked for, and says how the command ends.
    pub fn print(mut self, global: &Global) -> Result<Status> {
        let page = self.print_without_remarks(global)?;
        Ok(self.end(&page))
    }

    /// Prints the answer itself, for a command that has more to do before it ends.
    pub fn print_without_remarks(&mut self, global: &Global) -> Result<Page> {
        let mut page = self.answer.page();
        page.notes.append(&mut self.notes);
        if global.json {
            print_json(self.answer)?;
        } else if global.csv {
            // A table has no place for them, and they must not go unsaid.
            for assumption in page.listed_assumptions() {
                note(format_args!("assumes: {assumption}"));
            }
            print(page.table.csv())?;
        } else {
            print(&page)?;
        }
        Ok(page)
    }

    /// Prints only what goes to stderr, and says how the command ends.
    pub fn print_only_remarks(self) -> Status {
        self.end(&self.answer.page())
    }

    fn end(&self, page: &Page) -> Status {
        page.remarks.iter().for_each(note);
        let status = self.answer.status();
        if self.is_cut_short || self.answer.is_partial() { status.max(stopped()) } else { status }
    }
}

/// The command's side of every question: it shows the library's notes, and keeps outputs off the inputs.
pub struct Terminal;

impl Monitor for Terminal {
    fn note(&self, text: &str) {
        // A script is loaded for each case and each pin that names it, and warns each time.
        static WARNINGS: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        let is_new = || WARNINGS.lock().is_ok_and(|mut given| given.insert(text.into()));
        if !text.starts_with("warning:") || is_new() {
            note(text);
        }
    }

    fn reading(&self, path: &Path) {
        files::protect(path);
    }
}

/// Prints what the libraries log about their methods and their time, for `--verbose`.
pub fn log_to_stderr() -> Result<()> {
    log::set_logger(&Terminal).ok().context("cannot start the log")?;
    log::set_max_level(log::LevelFilter::Info);
    Ok(())
}

impl log::Log for Terminal {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("linemeet")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            note(format_args!("info: {}", record.args()));
        }
    }

    fn flush(&self) {}
}
