//! What the two questions that call the SAT solver have in common.

use linemeet_proofs_check::lower_bound::{Effort, Refutation, Symmetry};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

pub(super) const OUT_OF_CONFLICTS: &str = "the solver ran out of its budget; raise --conflicts";

/// How the SAT solver is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolverOptions {
    /// The solver's budget for one call. The default is 10^6 conflicts.
    pub conflicts: Option<u32>,
    /// Whether to leave out the clauses that break symmetry. A proof then covers every solution, and takes far longer.
    pub keep_symmetry: bool,
}

impl SolverOptions {
    pub(super) fn effort(self, context: Context<'_>) -> Effort {
        let mut effort = Effort::default();
        effort.conflicts = self.conflicts.unwrap_or(effort.conflicts);
        effort.symmetry = if self.keep_symmetry { Symmetry::Kept } else { Symmetry::Broken };
        effort.limits = context.limits();
        effort
    }
}

/// An LRAT proof that a formula has no model, which linemeet's own checker has accepted.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckedProof {
    /// The clauses that it derives.
    pub lemmas: u64,
    #[serde(skip)]
    refutation: Option<Arc<Refutation>>,
}

impl CheckedProof {
    pub(super) fn new(refutation: Refutation) -> Self {
        Self { lemmas: refutation.lemmas(), refutation: Some(Arc::new(refutation)) }
    }

    /// A temporary file with its text, which lasts as long as this value. A proof that was read back from JSON has none.
    pub fn path(&self) -> Option<&Path> {
        self.refutation.as_deref().map(Refutation::path)
    }

    pub(super) fn note(&self) -> String {
        format!("The solver's LRAT proof of {} steps was checked.", self.lemmas)
    }
}
