//! Where the parts of a pin file stand in its text. Reading finds this, and editing goes by it.

use crate::answer::Line;
use std::ops::Range;

/// A part of the text, in bytes.
pub(crate) type Span = Range<usize>;

/// One question with its answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Where the question stands.
    pub line: usize,
    /// A command line.
    pub question: String,
    /// It is empty if none has been pinned yet.
    pub answer: Vec<Line>,
}

/// The ways that TOML has to write a list of tables.
#[derive(Clone, Debug)]
pub(crate) enum Notation {
    /// The key is not there.
    Absent,
    /// `key = [{ .. }, { .. }]`, with the span of the array.
    Inline(Span),
    /// Each table is a section that begins with the header `[[key]]`.
    Sections,
}

pub(crate) struct File {
    /// Whether it has anything but comments and blank lines.
    pub(crate) has_keys: bool,
    pub(crate) notation: Notation,
    pub(crate) pins: Vec<Pin>,
}

pub(crate) struct Pin {
    pub(crate) entry: Entry,
    /// It begins with the section's header, or is the whole inline table.
    pub(crate) span: Span,
    /// The key `question` with its value.
    pub(crate) question: Span,
    /// That of the answer.
    pub(crate) notation: Notation,
    /// One for each line of the entry's answer.
    pub(crate) rows: Vec<Row>,
}

pub(crate) struct Row {
    /// It begins with the section's header, or is the whole inline table.
    pub(crate) span: Span,
    pub(crate) pairs: Vec<Pair>,
}

/// `key = value`.
pub(crate) struct Pair {
    /// The key as a [`Line`] has it.
    pub(crate) key: String,
    /// From the key to the end of the value.
    pub(crate) span: Span,
    pub(crate) value: Span,
}
