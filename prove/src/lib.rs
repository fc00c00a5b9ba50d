//! Theorems about a rendezvous algorithm for all distances, labelings, ports and delays.
//!
//! ```
//! use linemeet_core::{Limits, algorithms::KnownDistance};
//! use linemeet_prove::{Certificate, Finding, ProofQuestion, prove};
//!
//! let mut question = ProofQuestion::default();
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
//! | `read` | symbolic execution: runs the script on unknowns, and gives finitely many `case`s, which are legs whose times and places are `polynomial`s | yes |
//! | `cover` | looks for a `proof` of one case, with the simplex method, branching and cuts | no |
//! | `check` | verifies such a proof in exact integers; its leaves are Farkas certificates | yes |
//! | `guard` | differential testing: runs the real algorithm at points of each path that was read | |
//! | `decide` | makes `attempt`s with ever more phases, and where they fail lets `hunt` ask exact search for a `witness` | no |
//! | `constant` | finds the least claim that `decide` proves, where its `origin` gives none | no |
//! | `theorem` | the result about a `subject`: as a `statement` in words, and as `latex`, `smt` and a `certificate` | |

pub mod tune;

mod adapted;
mod answer;
mod attempt;
mod case;
mod certificate;
mod check;
mod constant;
mod cover;
mod decide;
mod expression;
mod guard;
mod hunt;
mod latex;
mod origin;
mod polynomial;
mod proof;
mod question;
mod read;
mod smt;
mod statement;
mod subject;
mod theorem;
mod witness;

pub use answer::{Answer, ClaimOrigin, Finding, Open};
pub use certificate::{Certificate, Rejection};
pub use question::{Claim, ProofQuestion, Question};
pub use theorem::{Cases, Theorem};
pub use witness::Counterexample;

use constant::{Journal, Least};
use linemeet_core::Algorithm;
use linemeet_search::{Context, Monitor, Result};

/// Proves a claim for all distances, refutes it with a replayed execution, or says what stays open.
///
/// It works on rayon's current thread pool, and the answer does not depend on its size.
pub fn prove(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    monitor: &dyn Monitor,
) -> Result<Answer> {
    let context = Context::of(question.limits, monitor);
    let origin = origin::of_claim(algorithm, question, context)?;
    if !origin.is_searched() {
        return Ok(Answer { origin, ..decide::decide(algorithm, question, context)? });
    }
    context
        .explain("the algorithm claims nothing under these rules, so a constant is searched for");
    Ok(match constant::least(algorithm, question, &mut Journal::default(), context)? {
        Least::Proved { claim, theorem, next_smaller } => {
            let theorem = theorem.expect("the journal was empty, so each proof was made here");
            let next_smaller = next_smaller.map(|found| *found);
            Answer { claim: Some(claim), finding: Finding::Proved(theorem), next_smaller, origin }
        }
        Least::Unproved { claim, finding } => Answer { claim, finding, next_smaller: None, origin },
    })
}
