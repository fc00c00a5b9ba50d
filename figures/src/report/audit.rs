//! The audit: each numbered statement of the paper, and what its check found.

use super::page;
use super::plan::Plan;
use super::section::Section;
use crate::Result;
use linemeet_core::Verdict;
use linemeet_proofs_check::audit::{self, Claim, Options};
use linemeet_search::Context;
use maud::{Markup, html};
use std::collections::{BTreeMap, BTreeSet};

pub fn run(plan: &Plan, context: Context<'_>) -> Result<Section> {
    let mut options = Options::default();
    options.limits.budget = plan.fixed_space().limits.budget;
    options.limits.memory = plan.fixed_space().limits.memory;
    let claims = audit::run(&options, &context)?.claims;
    let statuses = BTreeSet::from_iter(claims.iter().map(|claim| claim.status));
    let papers = Vec::from_iter(claims.chunk_by(|a, b| a.paper == b.paper));
    let body = html! {
        dl.meanings { @for status in statuses {
            dt { (page::badge(status)) } dd { (status.meaning()) }
        } }
        p { "Open a statement to see its domain, the steps of its proof, and its witnesses." }
        @for claims in &papers {
            h3 { cite { (claims[0].paper) } }
            p { (tally(claims)) }
            @for claim in *claims { (entry(claim)) }
        }
        (page::command("linemeet audit"))
    };
    let summary = Vec::from_iter(papers.iter().map(|it| format!("{}: {}", it[0].paper, tally(it))));
    let is_as_recorded = claims.iter().all(|claim| claim.status == claim.recorded);
    let verdict = if is_as_recorded { Verdict::Holds } else { Verdict::Violated };
    let assumes = claims.iter().flat_map(|claim| claim.assumptions().iter()).collect();
    Ok(Section::new(summary.join(" "), verdict, assumes, Vec::new(), body))
}

fn tally(claims: &[Claim]) -> String {
    let mut counts = BTreeMap::<audit::Status, usize>::new();
    claims.iter().for_each(|claim| *counts.entry(claim.status).or_default() += 1);
    let counts = Vec::from_iter(counts.iter().map(|(status, count)| format!("{count} {status}")));
    format!("{} statements and open questions ({}).", claims.len(), counts.join(", "))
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
                @for assumption in &claim.assumes { dt { "assumes" } dd { (assumption) } }
                @for note in &claim.notes { dt { "note" } dd { (note) } }
            }
        }
    }
}
