//! Lists of labels: which lines and which column hold them.

use super::allowance::Allowance;
use super::cells::{Mistake, Row, is_operator};
use super::encoding::normalise;
use crate::error::excerpt;
use crate::{Error, Label, Result};

/// Headers of the column of labels.
const LABELS: [&str; 2] = ["label", "labels"];
/// Headers of a column that counts the nodes.
const POSITIONS: [&str; 7] = ["", "node", "position", "index", "id", "i", "p"];

/// Reads labels that are split by commas, semicolons, tabs, spaces or lines, under any title or header.
///
/// Of a table, it reads the column `label`. What can be read in two ways is an error that names the line.
pub fn labels(text: &str) -> Result<Vec<Label>> {
    let text = normalise(text);
    let mut rows: Vec<_> =
        (1..).zip(text.lines()).filter_map(|(line, text)| Row::new(line, text)).collect();
    while rows.pop_if(|row| row.is_empty_cell()).is_some() {}
    // With nothing under it, a heading is more likely a misspelt label.
    let (header, rows) = under_headings(&rows).unwrap_or((None, &rows));
    let is_one_line = !text.trim().contains('\n');
    read(header, rows).map_err(|(line, cause)| {
        Error::Format(if is_one_line || rows.is_empty() {
            cause
        } else {
            format!("line {line}: {cause}")
        })
    })
}

/// The line that may name the columns, and the rows under all headings, if there are such rows.
fn under_headings<'a>(rows: &'a [Row<'a>]) -> Option<(Option<Row<'a>>, &'a [Row<'a>])> {
    let names_labels = |row: &Row| column(&row.cells(), &LABELS).is_some();
    let mut header = None;
    for (index, row) in rows.iter().enumerate() {
        // Under the header `label` there may still be a row of units, but nothing that looks like data.
        let is_named = header.as_ref().is_some_and(names_labels);
        if row.is_empty_cell() && header.is_some() && !is_named {
            continue;
        }
        if row.is_empty_cell() || is_named && row.has_digit() || !is_heading(row) {
            return Some((header, &rows[index..]));
        }
        if !is_named || names_labels(row) || column(&row.words(), &LABELS).is_some() {
            header = Some(*row);
        }
    }
    None
}

fn read(header: Option<Row>, rows: &[Row]) -> Result<Vec<Label>, Mistake> {
    let Some(first) = rows.first() else {
        return Err((1, "there are no labels; give a list such as 41,3,2^70+5".into()));
    };
    let table = header.map(|header| Table::under(&header, rows)).transpose()?.flatten();
    if table.is_none() {
        refuse_thousands(rows, ',')?;
        refuse_thousands(rows, ' ')?;
    }
    // A margin of empty cells runs down all rows. In one row alone, an empty cell is a lost label.
    let has_margin =
        (header.is_some() || rows.len() > 1) && rows.iter().all(|row| row.cells()[0].is_empty());
    let (mut labels, mut allowance) = (Vec::new(), Allowance::default());
    for row in rows {
        let cells = match &table {
            Some(table) => vec![table.cell(row, first, labels.len())?],
            None => row.items(has_margin)?,
        };
        let may_be_title = row.line == first.line && rows.len() > 1 && row.has_word();
        let advice = if may_be_title { "; if the line is a title, put # before it" } else { "" };
        for cell in cells {
            labels.push(label(cell, &mut allowance).map_err(|cause| (row.line, cause + advice))?);
        }
    }
    Ok(labels)
}

/// Whether a line is words, and nothing in it may be a label or a slip of the finger for one.
fn is_heading(row: &Row) -> bool {
    let is_words = |cell: &str| {
        let lower = cell.to_lowercase();
        if cell.starts_with('#')
            || ["na", "n/a", "nan", "null", "none", "inf"].contains(&lower.as_str())
        {
            return false;
        }
        let mut words = lower.split(|c: char| !c.is_alphabetic());
        let has_word = words.any(|word| word != "tower" && word.chars().count() > 2);
        let is_formula = lower.starts_with("0x")
            || !cell.contains(' ') && cell.contains(|c| is_operator(c) || c == '(');
        // `Run 3` is a title. `about 3`, `label: 3` and `Labels 3 5` may be meant as data.
        let parts = || cell.split([' ', ':', '=', '[']).filter(|part| !part.is_empty());
        let is_data =
            match parts().rev().take_while(|part| part.chars().all(char::is_numeric)).count() {
                0 => false,
                1 => {
                    parts().count() == 2
                        && (cell.starts_with(char::is_lowercase) || lower.starts_with("label"))
                }
                _ => true,
            };
        !cell.contains(char::is_numeric) || has_word && !is_formula && !is_data
    };
    row.cells().into_iter().all(is_words)
}

fn column(names: &[&str], wanted: &[&str]) -> Option<usize> {
    names.iter().rposition(|name| wanted.iter().any(|wanted| name.eq_ignore_ascii_case(wanted)))
}

/// Rows whose cells stand under a header with several names.
struct Table {
    width: usize,
    label: usize,
    position: Option<usize>,
    /// Whether the columns are split by spaces.
    spaced: bool,
}

impl Table {
    fn under(header: &Row, rows: &[Row]) -> Result<Option<Self>, Mistake> {
        let spaced = header.cells().len() == 1;
        let names = Self::split(header, spaced);
        let (label, position) = (column(&names, &LABELS), column(&names, &POSITIONS));
        let widest = rows.iter().map(|row| Self::split(row, spaced).len()).max().unwrap_or(0);
        let width = names.len();
        match label {
            _ if width == 1 || spaced && position.is_none() => Ok(None),
            Some(label) if widest <= width || position.is_some() => {
                Ok(Some(Self { width, label, position, spaced }))
            }
            _ if widest != width => Ok(None),
            // One row under a name for each node is a list.
            _ if rows.len() == 1 => Ok(None),
            _ => Err((
                header.line,
                format!(
                    "the header names {width} columns, and none is `label`; name that of the labels so, or remove the header"
                ),
            )),
        }
    }

    fn split<'a>(row: &Row<'a>, spaced: bool) -> Vec<&'a str> {
        if spaced { row.words() } else { row.cells() }
    }

    /// The label's cell in the row that has `count` rows between `first` and itself.
    fn cell<'a>(&self, row: &Row<'a>, first: &Row, count: usize) -> Result<&'a str, Mistake> {
        let cells = Self::split(row, self.spaced);
        if cells.len() > self.width || cells.len() <= self.label {
            let (found, width) = (cells.len(), self.width);
            return Err((
                row.line,
                format!(
                    "the header has {width} columns and this row {found}; give each row a label, without thousands separators"
                ),
            ));
        }
        let position = |cells: &[&str]| cells.get(self.position?)?.parse::<i128>().ok();
        match position(&Self::split(first, self.spaced)).zip(position(&cells)) {
            Some((first, here)) if here.checked_sub(first) != Some(count as i128) => Err((
                row.line,
                format!("node {here} is out of order; sort the rows by node, and leave none out"),
            )),
            _ => Ok(cells[self.label]),
        }
    }
}

/// Refuses `1,000`, and `1,234` where the same text is also a list with one number in that place.
fn refuse_thousands(rows: &[Row], separator: char) -> Result<(), Mistake> {
    let is_grouped = |number: &str| {
        let groups = || number.split(separator);
        let is_digits = |group: &str| {
            (1..=3).contains(&group.len()) && group.bytes().all(|b| b.is_ascii_digit())
        };
        number.contains(separator)
            && groups().all(is_digits)
            && groups().skip(1).all(|group| group.len() > 1)
            && groups().next_back().is_some_and(|group| group.len() == 3)
    };
    let numbers = || {
        rows.iter()
            .flat_map(|row| row.numbers(separator).into_iter().map(|number| (row.line, number)))
    };
    let is_ambiguous = numbers().nth(1).is_some()
        && numbers().all(|(_, number)| !number.contains(separator) || is_grouped(number));
    let has_leading_zero =
        |number: &str| number.split(separator).skip(1).any(|group| group.starts_with('0'));
    match numbers()
        .find(|&(_, number)| is_grouped(number) && (is_ambiguous || has_leading_zero(number)))
    {
        Some((line, number)) => Err((
            line,
            format!(
                "`{}` may be one number with thousands separators, or several labels; write numbers without separators, and one label to a line",
                excerpt(number)
            ),
        )),
        None => Ok(()),
    }
}

fn label(cell: &str, allowance: &mut Allowance) -> Result<Label, String> {
    // A column of floats, as pandas writes it. Three zeros may be a thousand, and 16 digits may be rounded.
    let whole =
        cell.strip_suffix(".0").or(cell.strip_suffix(".00")).filter(|whole| whole.len() < 16);
    allowance.parse(whole.unwrap_or(cell)).map_err(|error| {
        let is_made_of = |signs: &str| {
            cell.starts_with(|c: char| c.is_ascii_digit())
                && cell.chars().all(|c| c.is_ascii_digit() || signs.contains(c))
        };
        let shown = excerpt(cell);
        if is_made_of("") || cell.len() > 64 {
            error.to_string()
        } else if is_made_of(".,eE+") && cell.contains(['e', 'E']) {
            format!("`{shown}` is in scientific notation, which loses digits; format the column as text and write all digits, or a power as 10^15")
        } else if cell.contains("..") {
            format!("`{shown}` looks like a range; write out each label")
        } else if is_made_of(".,' \u{a0}\u{202f}\u{2009}\u{2019}") {
            format!("`{shown}` has a decimal or thousands separator; write a whole number in digits alone")
        } else {
            error.to_string()
        }
    })
}
