//! A table as aligned text and as CSV.

use crate::words::printable;
use std::fmt::Display;
use unicode_width::UnicodeWidthStr;

/// Rows of text under a header. Columns of numbers are aligned right.
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    /// With no rows yet.
    pub fn new(header: &[&str]) -> Self {
        Self { rows: vec![header.iter().map(ToString::to_string).collect()] }
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        self.rows.push(row.into_iter().map(|cell| printable(&cell)).collect());
    }

    /// As CSV, in which a dash is an empty cell.
    pub fn csv(&self) -> String {
        let field = |cell: &String| match cell.as_str() {
            "-" => String::new(),
            // A spreadsheet would run a cell that starts like a formula.
            _ if cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number(cell) => {
                format!("'{cell}")
            }
            _ => cell.clone(),
        };
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        // Writing to memory cannot fail.
        self.rows.iter().for_each(|row| _ = writer.write_record(row.iter().map(field)));
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into()
    }
}

/// Whether a cell is a number, or the dash that stands for none.
fn is_number(cell: &str) -> bool {
    cell == "-"
        || cell.starts_with(|c: char| c.is_ascii_digit() || c == '-') && cell.parse::<f64>().is_ok()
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
