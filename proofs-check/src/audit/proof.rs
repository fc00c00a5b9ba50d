//! Bounds on the meeting time that [`linemeet_prove`] establishes for all distances.

use super::auditor::{Auditor, Result};
use super::evidence::Evidence;
use crate::ruling_set::own_kappa;
use linemeet_core::Algorithm;
use linemeet_prove::{Finding, ProofQuestion, prove};

/// Tries to prove `claim`, or with none the algorithm's own bound, unless a case has refuted it already.
pub(super) fn attempt(
    auditor: &Auditor<'_>,
    algorithm: &dyn Algorithm,
    claim: Option<&str>,
    mut evidence: Evidence,
) -> Result<Evidence> {
    if evidence.counterexample.is_some() {
        return Ok(evidence);
    }
    let mut question = ProofQuestion::default();
    question.claim = claim.map(str::parse).transpose()?;
    question.limits = auditor.limits();
    let flag = claim.map_or(String::new(), |claim| format!(" --claim '{claim}'"));
    let command = format!("`linemeet prove {}{flag}`", algorithm.name());
    match prove(algorithm, &question, &auditor.context)?.finding {
        Finding::Proved(theorem) => {
            evidence.is_proved = true;
            evidence.assumes |= theorem.assumptions();
            let kappa = match own_kappa(algorithm.name()) {
                Some(kappa) => format!("kappa = {kappa}"),
                None => "the default kappa".into(),
            };
            evidence.note(format!("{command} proves the bound beyond the domain, for {kappa}."));
        }
        Finding::Violated(found) => evidence.counterexample = Some(found.witness.into()),
        _ => {
            auditor.context.check()?;
            evidence.note(format!("{command} leaves the bound open."));
        }
    }
    Ok(evidence)
}
