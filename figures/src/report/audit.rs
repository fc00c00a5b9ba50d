//! The audit: each numbered statement of the paper, and what its check found.

use super::page;
use super::section::Findings;
use crate::Result;
use linemeet_core::Verdict;
use linemeet_proofs_check::audit::{self, Claim, Options};
use linemeet_search::Monitor;
use maud::{Markup, html};
use std::collections::BTreeMap;

pub fn run(monitor: &dyn Monitor) -> Result<Findings> {
    let claims = audit::run(&Options::default(), monitor)?.claims;
    let mut counts = BTreeMap::<audit::Status, usize>::new();
    claims.iter().for_each(|claim| *counts.entry(claim.status).or_default() += 1);
    let tally: Vec<_> = counts.iter().map(|(status, count)| format!("{count} {status}")).collect();
    let is_as_recorded = claims.iter().all(|claim| claim.status == claim.recorded);
    let body = html! {
        dl.meanings { @for status in counts.keys() {
            dt { (page::badge(status)) } dd { (status.meaning()) }
        } }
        p { "Open a statement to see its domain, the steps of its proof, and its witnesses." }
        @for claim in &claims { (entry(claim)) }
        (page::command("linemeet audit"))
    };
    let summary = format!("{} statements and open questions: {}.", claims.len(), tally.join(", "));
    Ok(Findings::new(
        summary,
        if is_as_recorded { Verdict::Holds } else { Verdict::Violated },
        body,
    ))
}

fn entry(claim: &Claim) -> Markup {
    let is_news = claim.status == audit::Status::False || claim.status != claim.recorded;
    html! {
        details.claim id=(claim.id) open[is_news] {
            summary { b { (claim.number) } span { (page::badge(claim.status)) } span { (claim.statement) } }
            dl {
                @if claim.status != claim.recorded {
                    dt { "changed" } dd { "The ledger records " (claim.recorded) "." }
                }
                dt { "domain" } dd { (claim.domain) }
                dt { "cases" } dd { (claim.cases) }
                @if let (audit::Status::False, Some(witness)) = (claim.status, &claim.witness) {
                    dt { "refuted by" } dd { (witness) }
                }
                @if let Some(slack) = &claim.slack {
                    dt { "closest" } dd { (slack.found) " of " (slack.claimed) ": " (slack.witness) }
                }
                @for step in &claim.steps {
                    @if let Some(witness) = &step.witness {
                        dt { b { "false step" } } dd { (step.says) br; "Witness: " (witness) }
                    } @else {
                        dt { "step" } dd { (step.says) " (no counterexample in " (step.cases) " cases)" }
                    }
                }
                @for note in &claim.notes { dt { "note" } dd { (note) } }
            }
        }
    }
}
