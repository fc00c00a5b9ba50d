//! Every numbered statement of the paper, with a check that attacks it.
//!
//! A check runs the real algorithms, and tests the steps of the proof as well as the statement.
//!
//! ```
//! use linemeet_proofs_check::audit::{Options, Status, run};
//!
//! let mut options = Options::default();
//! options.ids = vec!["6.3".into()];
//! let lemma = &run(&options, &())?.claims[0];
//!
//! assert_eq!((lemma.number.as_str(), lemma.status), ("Lemma 6.3", Status::Exact));
//! assert!(lemma.slack.as_ref().is_some_and(|slack| slack.found < slack.claimed));
//! # Ok::<(), linemeet_proofs_check::audit::Error>(())
//! ```

#[macro_use]
mod chain;
#[macro_use]
mod evidence;

mod canonical;
mod claim;
mod colouring;
mod context;
mod deadline;
mod known;
mod ledger;
mod lower;
mod open;
#[cfg(test)]
mod tests;
mod tools;
mod unknown;

pub use claim::{Claim, Slack, Status, Step, Witness};
pub use context::Depth;

use context::{Context, Subject};
use linemeet_search::Monitor;
use rayon::prelude::*;
use serde::Serialize;

/// What to audit. The default is the whole ledger, at normal depth.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The entries to run, or none for all. `lemma-5.25` may be written `5.25`, and `5` is all of section 5.
    pub ids: Vec<String>,
    /// How wide the domains are.
    pub depth: Depth,
}

/// The rows of the ledger that were run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// Whether the monitor cut the run short. `claims` then holds the entries that were finished.
    pub stopped: bool,
    /// In the paper's order, followed by the questions that it leaves open.
    pub claims: Vec<Claim>,
}

/// Why an audit has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An id that is not in the ledger.
    #[error(
        "the ledger has no entry `{0}`; give an id such as lemma-5.25, 5.25 or claim-1, a section from 2 to 6, or `open`"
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
    let entries = ledger::select(&options.ids)?;
    let context = Context::new(Subject::PAPER, options.depth, monitor);
    monitor.planned(entries.len() as u64);
    let rows: Vec<_> = entries
        .par_iter()
        .with_max_len(1)
        .map(|entry| match entry.run(&context) {
            Ok(claim) => {
                monitor.advanced(1);
                Ok(Some(claim))
            }
            Err(_) if monitor.should_stop() => Ok(None),
            Err(error) => Err(Error::Check { id: entry.id, reason: error.to_string() }),
        })
        .collect::<Result<_, _>>()?;
    let claims: Vec<_> = rows.into_iter().flatten().collect();
    Ok(Audit { stopped: claims.len() < entries.len(), claims })
}
