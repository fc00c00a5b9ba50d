//! Writing to stdout and stderr: tables, CSV and JSON.

pub use linemeet_figures::tables::Table;
pub use linemeet_figures::words::{or_dash, printable, sentence, wrapped};

use crate::args::Global;
use anyhow::{Context, Result};
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{ErrorKind, Write};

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
            return print(self.table.csv());
        }
        let notes: String = self.notes.iter().map(|note| printable(note) + "\n").collect();
        let gap = if notes.is_empty() { "" } else { "\n" };
        print(format_args!("{}\n\n{}{gap}{notes}", printable(&self.title), self.table))
    }
}

/// Prints the object `fields`, with `"format": 1` in front.
pub fn print_json(fields: Value) -> Result<()> {
    print(format_args!("{}\n", joined(json!({ "format": 1 }), fields)))
}

/// The keys of two JSON objects in one.
pub fn joined(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}
