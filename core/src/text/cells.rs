//! Splitting one line of a list.

/// A line, and what is wrong with it.
pub(super) type Mistake = (usize, String);

/// What a spreadsheet shows for a cell that it could not compute. These are no comments.
const CELL_ERRORS: [&str; 7] = ["#N/A", "#NUM!", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NULL!"];

/// A line that holds something, without its comment.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    text: &'a str,
}

pub(super) fn is_operator(c: char) -> bool {
    matches!(c, '+' | '*' | '^')
}

impl<'a> Row<'a> {
    pub(super) fn new(line: usize, text: &'a str) -> Option<Self> {
        let is_comment = |&(at, _): &(usize, &str)| {
            !CELL_ERRORS.iter().any(|error| text[at..].starts_with(error))
        };
        let comments = [
            text.match_indices('#').find(is_comment).map(|found| found.0),
            text.find("//"),
            text.find("```"),
        ];
        let text = &text[..comments.into_iter().flatten().min().unwrap_or(text.len())];
        // Files that were joined have a byte-order mark in the middle. Leading tabs are empty cells.
        let text = text.trim_start_matches([' ', '\u{feff}', '[']);
        let text = text.trim_end_matches(|c: char| c.is_whitespace() || ",;]".contains(c));
        let row = Self { line, text };
        (!row.cells().is_empty()).then_some(row)
    }

    /// The cells, as a spreadsheet has them: split by semicolons or tabs, or if there are none by commas.
    pub(super) fn cells(&self) -> Vec<&'a str> {
        // A comma that does not stand between two digits is no part of a number.
        let has_columns = self.text.trim_start().contains([';', '\t']);
        let mut cells = self.split(|c, between_digits| {
            matches!(c, ';' | '\t') || c == ',' && !(has_columns && between_digits)
        });
        while !self.is_empty_cell() && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    /// The parts between spaces and tabs.
    pub(super) fn words(&self) -> Vec<&'a str> {
        self.text.split('\t').flat_map(spaced).collect()
    }

    /// The numbers, if `separator` between two digits joins them.
    pub(super) fn numbers(&self, separator: char) -> Vec<&'a str> {
        let parts = self
            .split(|c, between_digits| ",;\t ".contains(c) && !(c == separator && between_digits));
        parts.into_iter().filter(|part| !part.is_empty()).collect()
    }

    /// A one-column CSV file tells an empty cell from a blank line by its quotes.
    pub(super) fn is_empty_cell(&self) -> bool {
        self.text == "\"\""
    }

    pub(super) fn has_digit(&self) -> bool {
        self.text.contains(char::is_numeric)
    }

    pub(super) fn has_word(&self) -> bool {
        self.text.as_bytes().windows(3).any(|letters| letters.iter().all(u8::is_ascii_alphabetic))
    }

    /// The labels of a plain list, after any margin of empty cells.
    pub(super) fn items(&self, has_margin: bool) -> Result<Vec<&'a str>, Mistake> {
        // Tabs may only line things up, but two commas in a row have lost a label between them.
        let cells = self.split(|c, _| matches!(c, ',' | ';')).into_iter();
        let mut after_hole = cells
            .skip_while(|cell| has_margin && cell.is_empty())
            .skip_while(|cell| !cell.is_empty());
        if self.is_empty_cell() || after_hole.any(|cell| !cell.is_empty()) {
            return Err((
                self.line,
                "a cell is empty; add its label, or remove it with its separator".into(),
            ));
        }
        Ok(self.cells().into_iter().flat_map(spaced).collect())
    }

    /// Splits outside double quotes. `is_separator` is told whether a character stands between digits.
    fn split(&self, is_separator: impl Fn(char, bool) -> bool) -> Vec<&'a str> {
        let is_digit = |at: Option<usize>| {
            at.and_then(|at| self.text.as_bytes().get(at)).is_some_and(u8::is_ascii_digit)
        };
        let (mut parts, mut start, mut is_quoted) = (Vec::new(), 0, false);
        for (at, c) in self.text.char_indices() {
            is_quoted ^= c == '"';
            if !is_quoted && is_separator(c, is_digit(at.checked_sub(1)) && is_digit(Some(at + 1)))
            {
                parts.push(bare(&self.text[start..at]));
                start = at + 1;
            }
        }
        parts.push(bare(&self.text[start..]));
        parts
    }
}

/// Without padding and quotes. Spreadsheets keep a number as text with `'` or `="..."`.
fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    let cell = if cell.starts_with("=\"") { &cell[1..] } else { cell };
    cell.trim_matches(|c: char| {
        c.is_whitespace() || "\"'\u{2018}\u{2019}\u{201c}\u{201d}".contains(c)
    })
}

/// Splits at spaces, except those within an expression such as `2^70 + tower (5)`.
fn spaced(cell: &str) -> Vec<&str> {
    let (mut parts, mut start, mut end, mut previous) = (Vec::new(), 0, 0, "");
    let mut at = 0;
    for word in cell.split(' ') {
        let continues = previous.ends_with(|c| is_operator(c) || c == '(')
            || previous.to_ascii_lowercase().ends_with("tower")
            // `5 +7` may be a sum, or two labels of which one has a sign. The parser refuses `+7`.
            || word.starts_with(['*', '^', ')'])
            || word == "+";
        if !word.is_empty() {
            if !continues || previous.is_empty() {
                parts.push(bare(&cell[start..end]));
                start = at;
            }
            (end, previous) = (at + word.len(), word);
        }
        at += word.len() + 1;
    }
    parts.push(bare(&cell[start..end]));
    parts.retain(|part| !part.is_empty());
    parts
}
