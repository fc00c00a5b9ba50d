//! Writing to stdout and stderr: tables, CSV and JSON.

pub use linemeet_figures::words::{or_dash, printable};

use crate::args::Global;
use anyhow::{Context, Result};
use linemeet_figures::words::{csv, is_number};
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use unicode_width::UnicodeWidthStr;

/// Writes to stdout. A closed pipe is no error: the reader has what it wants, and the exit status stands.
pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.to_string().as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}

/// Writes one line to stderr.
pub fn note(text: impl Display) {
    // If stderr has gone, there is nowhere to say so.
    _ = writeln!(std::io::stderr(), "{}", printable(&text.to_string()));
}

/// `text` in lines that fit a terminal of 100 columns after `indent`, which the first line is taken to have.
pub fn wrapped(text: &str, indent: &str) -> String {
    let options = textwrap::Options::new(100 - indent.len())
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text), options).join(&format!("\n{indent}"))
}

/// A remark with a capital and a full stop.
pub fn sentence(remark: &str) -> String {
    let mut letters = remark.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// A command's answer in all three forms.
pub struct Answer {
    /// The keys of the JSON object, without `format`.
    pub json: Value,
    /// The line above the table.
    pub title: String,
    pub table: Table,
    /// The lines below the table. With `--json` or `--csv` they are left out.
    pub notes: Vec<String>,
}

impl Answer {
    pub fn print(self, global: &Global) -> Result<()> {
        if global.json {
            return print_json(self.json);
        }
        if global.csv {
            // A table has no place for them, and they must not go unsaid.
            let assumptions = self.json["assumes"].as_array().into_iter().flatten();
            assumptions.flat_map(Value::as_str).for_each(|it| note(format_args!("assumes: {it}")));
            return print(csv(&self.table.rows));
        }
        let notes: String = self.notes.iter().map(|note| printable(note) + "\n").collect();
        let gap = if notes.is_empty() { "" } else { "\n" };
        print(format_args!("{}\n\n{}{gap}{notes}", printable(&self.title), self.table))
    }
}

/// Prints the object `fields`, with `"format": 1` in front.
pub fn print_json(fields: Value) -> Result<()> {
    let mut object = json!({ "format": 1 });
    if let (Value::Object(object), Value::Object(fields)) = (&mut object, fields) {
        object.extend(fields);
    }
    print(format_args!("{object}\n"))
}

/// Rows of text under a header. Columns of numbers are aligned right.
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        Self { rows: vec![header.iter().map(ToString::to_string).collect()] }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        self.rows.push(row.into_iter().map(|cell| printable(&cell)).collect());
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let layout = |column: usize| {
            let cells = self.rows.iter().filter_map(|row| row.get(column));
            let width = cells.clone().map(|cell| cell.width()).max().unwrap_or(0);
            // One huge label must not push every row off the screen.
            (width.min(100), cells.skip(1).all(|cell| is_number(cell)))
        };
        let columns: Vec<_> = (0..self.rows[0].len()).map(layout).collect();
        for row in &self.rows {
            let pad = |(cell, &(width, right)): (&String, &(usize, bool))| {
                let gap = " ".repeat(width.saturating_sub(cell.width()));
                if right { gap + cell } else { format!("{cell}{gap}") }
            };
            writeln!(
                f,
                "{}",
                row.iter().zip(&columns).map(pad).collect::<Vec<_>>().join("  ").trim_end()
            )?;
        }
        Ok(())
    }
}
