//! Which statements to audit.

use super::answer::AuditAnswer;
use crate::error::Result;
use crate::work::perform;
use linemeet_proofs_check::audit::{self, Depth, Options};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Do the paper's statements, and the steps of their proofs, hold on finite domains? The default asks about all.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AuditQuestion {
    /// The statements to check, or none for all. Each is an id such as `lemma-5.25` or `5.25`, a section from `2` to
    /// `6`, `open` for the open questions, or `bnn` for the later paper.
    pub ids: Vec<String>,
    /// How wide the domains are.
    pub depth: Depth,
}

impl AuditQuestion {
    /// The question about these statements, at normal depth.
    pub fn new(ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { ids: ids.into_iter().map(Into::into).collect(), depth: Depth::default() }
    }

    /// Runs the checks side by side. After a stop, the answer has the statements that were finished.
    pub fn ask(&self, context: Context<'_>) -> Result<AuditAnswer> {
        let mut options = Options::default();
        options.ids.clone_from(&self.ids);
        options.depth = self.depth;
        options.limits = context.limits();
        let audit = perform(context, || Ok(audit::run(&options, &context)?))?;
        Ok(AuditAnswer::new(audit, &options, context))
    }
}
