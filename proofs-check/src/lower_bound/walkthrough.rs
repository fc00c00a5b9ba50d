//! The whole argument, step by step, at sizes that take seconds.

use super::*;
use linemeet_core::{Algorithm, Distance, Kappa, Verdict};
use linemeet_search::{Monitor, Quiet, Result};
use serde::Serialize;

/// One step of the argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// What the step does, and where the paper has it.
    pub title: String,
    /// What was built.
    pub built: String,
    /// On what it was checked.
    pub domain: String,
    /// What came out.
    pub result: String,
    /// Whether that is what the argument needs, on this domain.
    pub verdict: Verdict,
    /// The command that runs this step alone.
    pub command: String,
}

/// What no finite run can show. It belongs next to the steps wherever they are shown.
pub const CAVEAT: &str = "Finite checks cannot prove an asymptotic statement. The paper assumes a meeting \
    within log* l / (16 kappa) rounds, which is less than one round for every label up to tower(16 kappa - 1). \
    So each construction runs with the algorithm's real worst time in its place.";

/// Runs every step of the lower bound, with `algorithm` wherever a step needs a rendezvous algorithm.
pub fn walkthrough(
    algorithm: &dyn Algorithm,
    kappa: Kappa,
    monitor: &dyn Monitor,
) -> Result<Vec<Step>> {
    let mut trial = Trial::new(20);
    trial.kappa = kappa;
    let blow_up = BlowUp::new(algorithm, Distance::new(2)?)?;
    let labels = consecutive(&lane::small_label(1), 12)?;
    let check = check_blow_up(&blow_up, &labels, &trial, &Quiet(monitor))?;
    Ok(vec![Step {
        title: "The D-blow-up (Theorem 4.10)".into(),
        built: blow_up.name().into(),
        domain: format!("{} searched orders of the labels 1..12", check.orders),
        result: format!("meeting within 7 ceil(T / D) rounds: {}", check.verdict),
        verdict: check.verdict,
        command: format!("linemeet lower-bound blow-up {}", algorithm.name()),
    }])
}
