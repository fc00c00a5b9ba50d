//! What all answers have in common: the version of their JSON, a status, and a page for people to read.

use crate::error::Status;
use linemeet_core::Assumptions;
use linemeet_figures::tables::Table;
use linemeet_figures::words::{alphabetical, printable};
use serde::{Deserialize, Serialize, Serializer};
use std::fmt;

/// What can be done with the answer to any question, beside serialising it.
pub trait Presentable {
    /// How the run ends.
    fn status(&self) -> Status;

    /// The answer for people. That of an answer that was read back from JSON may leave out details.
    fn page(&self) -> Page;

    /// Whether the work was stopped, so that the answer has only what was finished.
    fn is_partial(&self) -> bool {
        false
    }
}

/// An answer as people read it. As text it is what the command prints.
#[derive(Debug)]
#[non_exhaustive]
pub struct Page {
    /// The first line.
    pub title: String,
    /// What stands between the title and the table, such as a theorem. Each is wrapped already.
    pub paragraphs: Vec<String>,
    /// The table, which is all that `--csv` prints.
    pub table: Table,
    /// The lines below the table.
    pub notes: Vec<String>,
    /// What the answer rests on. The notes say so too, but a CSV table has no place for them.
    pub assumes: Assumptions,
    /// Errors in parts of the input, and why there is no answer. The command prints them on stderr.
    pub remarks: Vec<String>,
    /// The whole text, for an answer that is not laid out as a title, a table and notes.
    pub(crate) own_layout: Option<String>,
    /// Whether the answer lists its assumptions in alphabetical order, and not in their own.
    pub(crate) lists_alphabetically: bool,
}

impl Page {
    pub(crate) fn new(title: String, table: Table) -> Self {
        Self {
            title,
            paragraphs: Vec::new(),
            table,
            notes: Vec::new(),
            assumes: Assumptions::NONE,
            remarks: Vec::new(),
            own_layout: None,
            lists_alphabetically: false,
        }
    }

    /// The texts of `assumes`, in the order in which the answer lists them.
    #[doc(hidden)]
    pub fn listed_assumptions(&self) -> Vec<String> {
        if self.lists_alphabetically { alphabetical(self.assumes) } else { self.assumes.texts() }
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(text) = &self.own_layout {
            return f.write_str(text);
        }
        write!(f, "{}\n\n", printable(&self.title))?;
        for paragraph in &self.paragraphs {
            write!(f, "{paragraph}\n\n")?;
        }
        write!(f, "{}", self.table)?;
        if !self.notes.is_empty() {
            writeln!(f)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "{}", printable(note)))
    }
}

/// Writes assumptions in the order of the audit and the report.
pub(crate) fn serialize_alphabetically<S: Serializer>(
    assumptions: &Assumptions,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(alphabetical(*assumptions))
}

/// The key `format` with which every answer begins. Later releases may add keys without changing it.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(into = "u64", try_from = "u64")]
pub(crate) struct Format;

impl Format {
    const VERSION: u64 = 1;
}

impl From<Format> for u64 {
    fn from(_: Format) -> Self {
        Format::VERSION
    }
}

impl TryFrom<u64> for Format {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        if version == Self::VERSION {
            return Ok(Self);
        }
        Err(format!("the answer has format {version}, and this release reads {}", Self::VERSION))
    }
}

/// A text that the command makes about itself. It is printed as it is, or with `--json` inside an object.
#[doc(hidden)]
#[derive(Debug, Serialize)]
pub struct Document {
    format: Format,
    #[serde(flatten)]
    kind: DocumentKind,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum DocumentKind {
    Manual { page: String },
    Completions { shell: String, script: String },
}

impl Document {
    /// The manual page.
    pub fn manual(page: String) -> Self {
        Self { format: Format, kind: DocumentKind::Manual { page } }
    }

    /// A shell's completion script.
    pub fn completions(shell: String, script: String) -> Self {
        Self { format: Format, kind: DocumentKind::Completions { shell, script } }
    }

    /// The text alone.
    pub fn text(&self) -> &str {
        match &self.kind {
            DocumentKind::Manual { page } => page,
            DocumentKind::Completions { script, .. } => script,
        }
    }
}
