//! Theorems about a rendezvous algorithm for all distances, labelings, ports and delays.
//!
//! ```
//! use linemeet_core::{Limits, algorithms::KnownDistance};
//! use linemeet_prove::{Certificate, Finding, Question, prove};
//!
//! let mut question = Question::default();
//! question.claim = Some("6*D*kappa*level + 7*D".parse()?);
//! let Finding::Proved(theorem) = prove(&KnownDistance, &question, &())?.finding else { panic!() };
//!
//! let file = theorem.certificate("known-distance").to_string();
//! let verified = file.parse::<Certificate>()?.verify(&KnownDistance, Limits::default(), &())??;
//! assert_eq!(verified.to_string(), theorem.to_string());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How the parts fit
//!
//! | part | job | trusted |
//! |---|---|---|
//! | `read` | runs the script on unknowns, and gives finitely many `case`s: legs whose times and places are `polynomial`s | yes |
//! | `cover` | looks for a `proof` of one case | no |
//! | `check` | verifies such a proof in exact integers | yes |
//! | `decide` | makes `attempt`s with ever more phases, and where they fail asks exact search for a `witness` | no |
//! | `constant` | finds the least claim that `decide` proves | no |
//! | `theorem` | the result in words, and as `latex`, `smt` and a `certificate` | |

pub mod tune;

mod answer;
mod attempt;
mod case;
mod certificate;
mod check;
mod constant;
mod cover;
mod decide;
mod expression;
mod latex;
mod polynomial;
mod proof;
mod question;
mod read;
mod smt;
mod theorem;
mod witness;

pub use answer::{Answer, Finding, Open};
pub use certificate::{Certificate, Rejection};
pub use question::{Claim, Question};
pub use theorem::{Cases, Theorem};
pub use witness::Counterexample;

use linemeet_core::Algorithm;
use linemeet_search::{Budgeted, Monitor, Result};

/// Proves a claim for all distances, refutes it with a replayed execution, or says what stays open.
///
/// It works on rayon's current thread pool, and the answer does not depend on its size.
pub fn prove(
    algorithm: &dyn Algorithm,
    question: &Question,
    monitor: &dyn Monitor,
) -> Result<Answer> {
    let monitor = &Budgeted(monitor, question.limits.budget);
    if question.claim.is_some() || read::has_bound(algorithm, question) {
        decide::decide(algorithm, question, decide::Effort::Both, monitor)
    } else {
        constant::least(algorithm, question, monitor)
    }
}
