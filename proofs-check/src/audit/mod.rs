//! Every numbered statement of the paper, with a check that attacks it, and those of a later [`Paper`].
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

// The `ledger` lists the sections, and a section lists an `entry` for each statement. The check of an entry is
// given an `auditor`, which holds the code under audit, and returns `evidence`, which becomes a `claim`.
//
// Sections: `preliminaries` (2), `canonical` (3), `known` (4.1), `lower` (4.2), `unknown` (5), `colouring` (6),
// `open`, and `bnn` for the later paper. They share `chain` for displayed inequalities, `deadline` for exact search,
// `proof` for theorems, and `history` for
// executions of the colouring.

#[macro_use]
mod chain;
#[macro_use]
mod evidence;

mod auditor;
mod bnn;
mod canonical;
mod claim;
mod colouring;
mod deadline;
mod entry;
mod history;
mod known;
mod ledger;
mod lower;
mod open;
mod preliminaries;
mod proof;
#[cfg(test)]
mod tests;
mod unknown;

pub use auditor::Depth;
pub use claim::{Claim, Paper, Slack, Status, Step, Witness};
pub use ledger::{Audit, Error, Options, run};
