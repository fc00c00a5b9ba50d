//! The result of one step of the walkthrough.

use linemeet_core::{Assumptions, Verdict};
use serde::{Deserialize, Serialize};

/// One step of the argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// What the verdict rests on.
    pub assumes: Assumptions,
}

impl Step {
    /// A step with no title and no assumptions. `arguments` are those of its subcommand of `lower-bound`.
    pub(super) fn new(
        built: String,
        domain: String,
        result: String,
        verdict: Verdict,
        arguments: &str,
    ) -> Self {
        let command = format!("linemeet lower-bound {arguments}");
        let (title, assumes) = (String::new(), Assumptions::NONE);
        Self { title, built, domain, result, verdict, command, assumes }
    }

    /// A step that could not be run, for this reason.
    pub(super) fn not_run(reason: String) -> Self {
        let step = Self::new("nothing".into(), "none".into(), reason, Verdict::Unknown, "");
        Self { command: "linemeet help lower-bound".into(), ..step }
    }

    pub(super) fn assuming(self, assumes: Assumptions) -> Self {
        Self { assumes, ..self }
    }
}
