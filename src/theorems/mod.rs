//! Questions about all distances at once: `prove` a claim, `verify` a certificate, or `tune` a script's parameters.

mod proof;
mod prove;
mod tune;
mod tuned;
mod verify;

pub use proof::ProofSummary;
pub use prove::{ProofVerdict, ProveAnswer, ProveQuestion, Refutation};
pub use tune::TuneQuestion;
pub use tuned::{TuneAnswer, UnprovedCandidate};
pub use verify::{VerifyAnswer, VerifyQuestion};
