//! The list of statements, and running those that are asked for.

use super::auditor::{Auditor, Depth, Subject};
use super::claim::Claim;
use super::entry::Entry;
use super::{bnn, canonical, colouring, known, lower, open, preliminaries, unknown};
use linemeet_core::Limits;
use linemeet_search::parallel::map_all;
use linemeet_search::{Context, Monitor};
use serde::Serialize;

/// By section, then the open questions, and the later paper.
const SECTIONS: [(&str, &[Entry]); 8] = [
    ("2", preliminaries::ENTRIES),
    ("3", canonical::ENTRIES),
    ("4", known::ENTRIES),
    ("4", lower::ENTRIES),
    ("5", unknown::ENTRIES),
    ("6", colouring::ENTRIES),
    ("open", open::ENTRIES),
    ("bnn", bnn::ENTRIES),
];

/// The entries that `ids` name, each once and in the ledger's order; all for no ids.
pub(super) fn select(ids: &[String]) -> Result<Vec<&'static Entry>, Error> {
    let all = || {
        SECTIONS
            .iter()
            .flat_map(|&(section, entries)| entries.iter().map(move |entry| (section, entry)))
    };
    let names = |id: &String, (section, entry): (&str, &Entry)| {
        let id = id.trim().to_ascii_lowercase().replace([' ', '_'], "-");
        let is_number = id.contains('.') && section != "bnn";
        id == entry.id || id == section || is_number && entry.id.ends_with(&format!("-{id}"))
    };
    if let Some(id) = ids.iter().find(|id| !all().any(|entry| names(id, entry))) {
        return Err(Error::UnknownId(id.chars().take(40).collect()));
    }
    let wanted = all().filter(|&entry| ids.is_empty() || ids.iter().any(|id| names(id, entry)));
    Ok(wanted.map(|(_, entry)| entry).collect())
}

/// What to audit. The default is the whole ledger, at normal depth.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The entries to run, or none for all. `lemma-5.25` may be written `5.25`, and `5` is all of section 5.
    pub ids: Vec<String>,
    /// How wide the domains are.
    pub depth: Depth,
    /// The memory and the budget. Each check sets the other limits itself.
    pub limits: Limits,
}

/// The rows of the ledger that were run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// Whether the monitor cut the run short. `claims` then holds the entries that were finished.
    pub stopped: bool,
    /// In the paper's order, followed by the questions that it leaves open, and by the later paper.
    pub claims: Vec<Claim>,
}

/// Why an audit has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An id that is not in the ledger.
    #[error(
        "the ledger has no entry `{0}`; give an id such as lemma-5.25, 5.25 or claim-1, a section from 2 to 6, `open` or `bnn`"
    )]
    UnknownId(String),
    /// A check could not be carried out.
    #[error("the check of {id} failed: {reason}")]
    Check {
        /// The entry.
        id: &'static str,
        /// What went wrong.
        reason: String,
    },
}

/// Runs the chosen entries on rayon's current thread pool. No answer depends on its size.
pub fn run(options: &Options, monitor: &dyn Monitor) -> Result<Audit, Error> {
    let entries = select(&options.ids)?;
    let context = Context::of(options.limits, monitor);
    let auditor = Auditor::new(Subject::PAPER, options.depth, context);
    context.planned(entries.len() as u64);
    let rows = map_all(&entries, |entry| match context.timed(entry.id, || entry.run(&auditor)) {
        Ok(claim) => {
            context.advanced(1);
            Ok(Some(claim))
        }
        // A stop reaches a check as an error of whichever crate was at work.
        Err(_) if context.should_stop() => Ok(None),
        Err(error) => Err(Error::Check { id: entry.id, reason: error.to_string() }),
    })?;
    let claims: Vec<_> = rows.into_iter().flatten().collect();
    Ok(Audit { stopped: claims.len() < entries.len(), claims })
}
