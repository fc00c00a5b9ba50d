//! The list of statements.

use super::context::{Context, Result};
use super::evidence::Evidence;
use super::{Claim, Error, Status, canonical, colouring, known, lower, open, tools, unknown};
use linemeet_search::Monitor;

type Check = fn(&Context<'_>) -> Result<Evidence>;

pub(super) struct Entry {
    /// The kind and the number, such as `lemma-5.25`, or a name for an open question.
    pub(super) id: &'static str,
    pub(super) recorded: Status,
    statement: &'static str,
    check: Check,
}

pub(super) const fn entry(
    id: &'static str,
    recorded: Status,
    statement: &'static str,
    check: Check,
) -> Entry {
    Entry { id, recorded, statement, check }
}

/// By section, with the open questions last.
const SECTIONS: [(&str, &[Entry]); 7] = [
    ("2", tools::ENTRIES),
    ("3", canonical::ENTRIES),
    ("4", known::ENTRIES),
    ("4", lower::ENTRIES),
    ("5", unknown::ENTRIES),
    ("6", colouring::ENTRIES),
    ("open", open::ENTRIES),
];

/// The entries that `ids` name, each once and in the ledger's order; all for no ids.
pub(super) fn select(ids: &[String]) -> std::result::Result<Vec<&'static Entry>, Error> {
    let all = || {
        SECTIONS
            .iter()
            .flat_map(|&(section, entries)| entries.iter().map(move |entry| (section, entry)))
    };
    let names = |id: &String, (section, entry): (&str, &Entry)| {
        let id = id.trim().to_ascii_lowercase().replace([' ', '_'], "-");
        id == entry.id || id == section || id.contains('.') && entry.id.ends_with(&format!("-{id}"))
    };
    if let Some(id) = ids.iter().find(|id| !all().any(|entry| names(id, entry))) {
        return Err(Error::UnknownId(id.chars().take(40).collect()));
    }
    let wanted = all().filter(|&entry| ids.is_empty() || ids.iter().any(|id| names(id, entry)));
    Ok(wanted.map(|(_, entry)| entry).collect())
}

impl Entry {
    pub(super) fn run(&self, context: &Context<'_>) -> Result<Claim> {
        context.monitor.check()?;
        let evidence = (self.check)(context)?;
        let (status, witness) = (evidence.status(), evidence.witness().cloned());
        let Evidence { domain, exhaustive, cases, slack, steps, notes, .. } = evidence;
        let Self { id, recorded, statement, .. } = *self;
        let number = self.number();
        Ok(Claim {
            id,
            number,
            statement,
            status,
            recorded,
            domain,
            cases,
            exhaustive,
            slack,
            witness,
            steps,
            notes,
        })
    }

    fn number(&self) -> String {
        match self.id.split_once('-') {
            Some((kind, number)) if number.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("{}{} {number}", kind[..1].to_uppercase(), &kind[1..])
            }
            _ => Claim::OPEN_QUESTION.into(),
        }
    }
}
