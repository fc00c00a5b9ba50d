//! The steps of the lower bound, each run at a small size.

use super::page;
use super::plan::Plan;
use super::section::Section;
use crate::Result;
use linemeet_core::Verdict;
use linemeet_core::algorithms::KnownDistance;
use linemeet_proofs_check::lower_bound::{CAVEAT, walkthrough_within};
use linemeet_search::Context;
use maud::html;

pub fn run(plan: &Plan, context: Context<'_>) -> Result<Section> {
    let space = plan.fixed_space();
    let steps = walkthrough_within(&KnownDistance, space.kappa, space.limits, &context)?;
    let holding = steps.iter().filter(|step| step.verdict == Verdict::Holds).count();
    let body = html! {
        p { "A step that needs a rendezvous algorithm uses " code { "known-distance" } ". " (CAVEAT) }
        ol.steps { @for step in &steps { li {
            h3 { (step.title) " " (page::badge(step.verdict)) }
            dl {
                dt { "built" } dd { (step.built) }
                dt { "checked on" } dd { (step.domain) }
                dt { "result" } dd { (step.result) }
            }
            (page::command(&step.command))
        } } }
    };
    let summary =
        format!("{holding} of {} steps of the argument hold on their finite domains.", steps.len());
    let verdict = steps.iter().map(|step| step.verdict).max().unwrap_or(Verdict::Unknown);
    let assumes = steps.iter().flat_map(|step| step.assumes.iter()).collect();
    Ok(Section::new(summary, verdict, assumes, Vec::new(), body))
}
