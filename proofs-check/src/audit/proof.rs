//! Bounds on the meeting time that [`linemeet_prove`] establishes for all distances.

use super::context::{Context, Result};
use super::evidence::Evidence;
use linemeet_core::Algorithm;
use linemeet_prove::{Finding, Question, prove};

/// Tries to prove `claim`, unless a case has refuted it already.
pub(super) fn attempt(
    context: &Context<'_>,
    algorithm: &dyn Algorithm,
    claim: &str,
    mut evidence: Evidence,
) -> Result<Evidence> {
    if evidence.counterexample.is_some() {
        return Ok(evidence);
    }
    let mut question = Question::default();
    question.claim = Some(claim.parse()?);
    question.limits = context.limits;
    let command = format!("`linemeet prove {} --claim '{claim}'`", algorithm.name());
    match prove(algorithm, &question, &context.monitor)?.finding {
        Finding::Proved(theorem) => {
            evidence.proved_under = Some(theorem.assumes().to_vec());
            evidence.note(format!(
                "{command} proves the bound beyond the domain, for the default kappa."
            ));
        }
        Finding::Violated(found) => evidence.counterexample = Some(found.witness.into()),
        _ => {
            linemeet_search::Monitor::check(&context.monitor)?;
            evidence.note(format!("{command} leaves the bound open."));
        }
    }
    Ok(evidence)
}
