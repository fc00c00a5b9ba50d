//! The audit: every numbered statement of the paper, with what a check that attacks it has found.
//!
//! ```
//! use linemeet::Context;
//! use linemeet::audit::{AuditQuestion, Standing};
//!
//! // The statement of Fact 5.8 holds, but a step of its proof is false as written.
//! let answer = AuditQuestion::new(["5.8"]).ask(Context::new())?;
//! assert_eq!(answer.claims[0].status, Standing::Slip);
//! # Ok::<(), linemeet::Error>(())
//! ```

mod answer;
mod question;
mod statement;

pub use answer::AuditAnswer;
pub use question::AuditQuestion;
pub use statement::{ProofStep, Statement};

// The types of which the question and the answer are made.
pub use linemeet_proofs_check::audit::{Depth, Paper, Slack, Status as Standing, Witness};
