//! A table as aligned text and as CSV.

use crate::words::printable;
use std::fmt::{self, Display};
use unicode_width::UnicodeWidthStr;

/// A column is padded to at most this width, so that one huge label does not push every row off the screen.
const MAX_PADDED_WIDTH: usize = 100;

/// Rows of text under a header. Columns of numbers are aligned right.
#[derive(Clone, Debug)]
pub struct Table {
    /// The header, and then the rows. A trace can have a million, so each is one string and not one for each cell.
    lines: Vec<Box<str>>,
}

/// What stands between the cells of a line. No cell has a control character.
const BETWEEN_CELLS: &str = "\t";

/// How one column is laid out.
#[derive(Clone, Copy)]
struct Column {
    width: usize,
    is_numeric: bool,
}

impl Table {
    /// With no rows yet.
    pub fn new(header: &[&str]) -> Self {
        let mut table = Self { lines: Vec::new() };
        table.push(header.iter().map(ToString::to_string));
        table
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        let cells = Vec::from_iter(row.into_iter().map(|cell| printable(&cell)));
        self.lines.push(cells.join(BETWEEN_CELLS).into());
    }

    /// The cells of the header, and then those of each row.
    pub fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = &str>> {
        self.lines.iter().map(|line| line.split(BETWEEN_CELLS))
    }

    /// As CSV, in which a dash is an empty cell.
    pub fn csv(&self) -> String {
        let field = |cell: &str| match cell {
            "-" => String::new(),
            // A spreadsheet would run a cell that starts like a formula.
            _ if cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number(cell) => {
                format!("'{cell}")
            }
            _ => cell.into(),
        };
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        // Writing to memory cannot fail.
        self.lines().for_each(|cells| _ = writer.write_record(cells.map(field)));
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }

    fn columns(&self) -> Vec<Column> {
        let mut lines = self.lines();
        let header = lines.next().into_iter().flatten();
        let mut columns =
            Vec::from_iter(header.map(|title| Column { width: title.width(), is_numeric: true }));
        for cells in lines {
            for (column, cell) in columns.iter_mut().zip(cells) {
                column.width = column.width.max(cell.width());
                column.is_numeric &= is_number(cell);
            }
        }
        columns
    }
}

/// Whether a cell is a number, or the dash that stands for none.
fn is_number(cell: &str) -> bool {
    cell == "-"
        || cell.starts_with(|c: char| c.is_ascii_digit() || c == '-') && cell.parse::<f64>().is_ok()
}

impl Column {
    fn pad(self, cell: &str) -> String {
        let gap = " ".repeat(self.width.min(MAX_PADDED_WIDTH).saturating_sub(cell.width()));
        if self.is_numeric { gap + cell } else { format!("{cell}{gap}") }
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = self.columns();
        for cells in self.lines() {
            let padded = Vec::from_iter(cells.zip(&columns).map(|(cell, column)| column.pad(cell)));
            writeln!(f, "{}", padded.join("  ").trim_end())?;
        }
        Ok(())
    }
}
