//! The answer of the audit, and its page.

use super::statement::Statement;
use crate::error::Status;
use crate::page::{Format, Page, Presentable, serialize_alphabetically};
use linemeet_core::{Assumptions, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::{alphabetical, or_dash};
use linemeet_proofs_check::audit::{Audit, Depth, Options, Paper};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The answer to an [`AuditQuestion`](super::AuditQuestion).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AuditAnswer {
    format: Format,
    /// As in the question.
    pub depth: Depth,
    /// Whether a stop came before all statements were finished.
    pub stopped: bool,
    /// If so, what it was.
    pub stopped_by: Option<StopCause>,
    /// What any of the statements rests on.
    #[serde(serialize_with = "serialize_alphabetically")]
    pub assumes: Assumptions,
    /// In the paper's order, followed by the questions that it leaves open, and by the later paper.
    pub claims: Vec<Statement>,
    /// A line of the page that says where the caller has saved the witnesses.
    #[doc(hidden)]
    #[serde(skip)]
    pub note_on_files: Option<String>,
    /// The page of the whole ledger has a summary, and any other has its statements in full.
    #[serde(skip)]
    is_whole_ledger: bool,
}

impl AuditAnswer {
    pub(super) fn new(audit: Audit, options: &Options, context: Context<'_>) -> Self {
        let claims = Vec::from_iter(audit.claims.into_iter().map(Statement::new));
        Self {
            format: Format,
            depth: options.depth,
            stopped: audit.stopped,
            stopped_by: context.stopped_by().filter(|_| audit.stopped),
            assumes: claims.iter().flat_map(|claim| claim.assumes.iter()).collect(),
            claims,
            note_on_files: None,
            is_whole_ledger: options.ids.is_empty(),
        }
    }

    /// The statements that have fared otherwise than the ledger records.
    pub fn changed(&self) -> impl Iterator<Item = &Statement> {
        self.claims.iter().filter(|claim| claim.status != claim.recorded)
    }

    fn title(&self) -> String {
        let mut papers = Vec::from_iter(self.claims.iter().map(|claim| claim.paper.to_string()));
        papers.dedup();
        if papers.is_empty() {
            return "No statement was finished".into();
        }
        format!("{}, statement by statement", papers.join(", and "))
    }

    fn table(&self) -> Table {
        let mut table = Table::new(&["id", "status", "cases", "found", "claimed", "domain"]);
        for claim in &self.claims {
            let slack = claim.slack.as_ref();
            table.push([
                claim.id.clone(),
                claim.status.to_string(),
                claim.cases.to_string(),
                or_dash(slack.map(|slack| slack.found)),
                or_dash(slack.map(|slack| slack.claimed)),
                claim.domain.clone(),
            ]);
        }
        table
    }

    /// The count and meaning of each status, the false steps, the open questions, and the later paper.
    fn summary(&self) -> Vec<String> {
        let mut counts = BTreeMap::new();
        let (mut false_steps, mut open_questions, mut later_paper) = (vec![], vec![], vec![]);
        for claim @ Statement { id, status, .. } in &self.claims {
            if claim.paper == Paper::MillerPelc {
                *counts.entry(*status).or_insert(0) += 1;
            } else {
                later_paper.push(format!("  {id}: {status}"));
            }
            for step in claim.steps.iter().filter(|step| step.witness.is_some()) {
                false_steps.push(format!("  {id}: {}", step.says));
            }
            if claim.is_open_question() {
                open_questions.push(format!("  {id}: {}", claim.statement));
            }
        }

        let mut lines = Vec::new();
        for (status, count) in counts {
            lines.push(format!("{count:>3} {status}: {}", status.meaning()));
        }
        let later_heading = format!(
            "Not counted above: {}, read through its formalisation:",
            Paper::BourreauNarayananNolin
        );
        for (heading, items) in [
            ("Steps that are false as written:", false_steps),
            ("What the paper leaves open:", open_questions),
            (&later_heading, later_paper),
        ] {
            if !items.is_empty() {
                lines.extend([String::new(), heading.into()]);
                lines.extend(items);
            }
        }
        lines.push(String::new());
        lines.push("`linemeet audit ID` shows a statement with its steps and witnesses.".into());
        lines
    }
}

impl Presentable for AuditAnswer {
    /// A false statement is no violation if the ledger records it so.
    fn status(&self) -> Status {
        if self.changed().next().is_some() {
            Status::Violated
        } else if self.stopped {
            Status::Stopped
        } else {
            Status::Fine
        }
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }

    fn page(&self) -> Page {
        let mut page = Page::new(self.title(), self.table());
        page.assumes = self.assumes;
        page.lists_alphabetically = true;
        if self.is_whole_ledger {
            let assumptions = alphabetical(self.assumes);
            page.notes = self.summary();
            page.notes.extend(self.note_on_files.clone());
            page.notes.push(String::new());
            page.notes.push(format!(
                "Taken together, the rows rest on {} assumptions:",
                assumptions.len()
            ));
            page.notes.extend(assumptions.iter().map(|assumption| format!("  {assumption}")));
        } else {
            let blocks = Vec::from_iter(self.claims.iter().map(Statement::in_full));
            page.notes = blocks.join(&String::new());
            page.notes.extend(self.note_on_files.clone());
        }
        for Statement { id, status, recorded, .. } in self.changed() {
            page.remarks.push(format!("{id} is now {status}, but the ledger records {recorded}"));
        }
        page
    }
}
