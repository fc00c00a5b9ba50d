//! What `prove` and `verify` both say of a theorem.

use crate::page::Page;
use linemeet_core::Assumptions;
use linemeet_figures::tables::Table;
use linemeet_figures::words;
use linemeet_prove::{Cases, Theorem};
use serde::{Deserialize, Serialize};

/// A theorem in words, with an outline of its proof.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProofSummary {
    /// The theorem, with every value that its proof used.
    pub theorem: String,
    /// The table of cases.
    pub cases: Vec<Cases>,
    /// How many steps the checker verified.
    pub steps: usize,
}

impl ProofSummary {
    pub(super) fn of(theorem: &Theorem) -> Self {
        Self { theorem: theorem.to_string(), cases: theorem.table(), steps: theorem.steps() }
    }

    pub(super) fn page(&self, title: String, assumes: Assumptions) -> Page {
        let mut table =
            Table::new(&["condition", "cases", "regions", "phases that meet, early with late"]);
        for Cases { condition, count, regions, phases, .. } in &self.cases {
            table.push([condition.clone(), count.to_string(), regions.to_string(), phases.clone()]);
        }
        let mut page = Page::new(title, table);
        page.paragraphs = vec![
            words::wrapped(&format!("Theorem. {}", self.theorem), ""),
            "Proof. In each region of each case, one leg of each agent meets in time.".into(),
        ];
        page.notes = vec![
            format!("The checker verified {} steps, in exact integers.", self.steps),
            words::assumes(assumes.iter()),
        ];
        page.assumes = assumes;
        page
    }
}
