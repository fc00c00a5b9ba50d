//! What a check gathers, and the status that follows from it.

use super::claim::{Slack, Status, Step, Witness};
use linemeet_core::Assumptions;

/// A closure that builds [`Witness::Values`], so that a case that passes costs nothing.
macro_rules! values {
    ($($name:literal: $value:expr),+ $(,)?) => {
        || $crate::audit::claim::Witness::Values(
            [$(($name.to_string(), serde_json::json!($value))),+].into_iter().collect()
        )
    };
}

/// The note on a statement that no input could refute.
pub(super) const BY_CONSTRUCTION: &str = "This holds by the way that linemeet's model is built, so the check tests only that implementation.";

#[derive(Debug, Default)]
pub(super) struct Evidence {
    pub(super) domain: String,
    pub(super) exhaustive: bool,
    pub(super) cases: u64,
    pub(super) counterexample: Option<Witness>,
    pub(super) undecided: bool,
    proof_only: bool,
    pub(super) slack: Option<Slack>,
    pub(super) steps: Vec<Step>,
    pub(super) notes: Vec<String>,
    pub(super) assumes: Assumptions,
    /// Whether the statement was proved for all distances.
    pub(super) is_proved: bool,
}

impl Evidence {
    /// For a check that goes through every case of `domain`.
    pub(super) fn on_all(domain: impl Into<String>) -> Self {
        Self { domain: domain.into(), exhaustive: true, ..Self::default() }
    }

    pub(super) fn on_samples(domain: impl Into<String>) -> Self {
        Self { domain: domain.into(), ..Self::default() }
    }

    /// For a statement that no computation bears on, for this reason.
    pub(super) fn on_proof_only(reason: &str) -> Self {
        Self { domain: reason.into(), proof_only: true, ..Self::default() }
    }

    /// One case that meets the statement's hypothesis, and whether the conclusion holds in it.
    pub(super) fn case(&mut self, holds: bool, witness: impl FnOnce() -> Witness) {
        self.cases += 1;
        if !holds && self.counterexample.is_none() {
            self.counterexample = Some(witness());
        }
    }

    /// One case of a statement that bounds a number.
    pub(super) fn at_most(&mut self, found: i64, claimed: i64, witness: impl Fn() -> Witness) {
        self.case(found <= claimed, &witness);
        let is_tighter = |old: &Slack| exceeds([found, claimed], [old.found, old.claimed]);
        if self.slack.as_ref().is_none_or(is_tighter) {
            self.slack = Some(Slack { claimed, found, witness: witness() });
        }
    }

    /// One case of a step of the proof.
    pub(super) fn step(
        &mut self,
        says: &'static str,
        holds: bool,
        witness: impl FnOnce() -> Witness,
    ) {
        let index = self.steps.iter().position(|step| step.says == says).unwrap_or_else(|| {
            self.steps.push(Step { says, cases: 0, witness: None });
            self.steps.len() - 1
        });
        let step = &mut self.steps[index];
        step.cases += 1;
        if !holds && step.witness.is_none() {
            step.witness = Some(witness());
        }
    }

    /// Whether a step has a witness against it already.
    pub(super) fn is_refuted(&self, says: &str) -> bool {
        self.steps.iter().any(|step| step.says == says && step.witness.is_some())
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn noting(mut self, note: impl Into<String>) -> Self {
        self.note(note);
        self
    }

    pub(super) fn witness(&self) -> Option<&Witness> {
        self.counterexample.as_ref().or(self.steps.iter().find_map(|step| step.witness.as_ref()))
    }

    pub(super) fn status(&self) -> Status {
        match self {
            Self { counterexample: Some(_), .. } => Status::False,
            Self { is_proved: true, undecided: false, .. } => Status::Proved,
            Self { undecided: true, .. } => Status::Unknown,
            Self { proof_only: true, .. } => Status::NotCheckable,
            Self { cases: 0, .. } => Status::Vacuous,
            _ if self.witness().is_some() => Status::Slip,
            Self { exhaustive: true, .. } => Status::Exact,
            _ => Status::Sampled,
        }
    }
}

/// Whether the fraction a / b is larger than c / d.
pub(super) fn exceeds([a, b]: [i64; 2], [c, d]: [i64; 2]) -> bool {
    i128::from(a) * i128::from(d) > i128::from(c) * i128::from(b)
}
