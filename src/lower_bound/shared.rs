//! What the questions about the lower bound have in common.

use crate::error::{Result, why_stopped};
use crate::input::AlgorithmSpec;
use crate::page::Page;
use crate::work::WalkLimits;
use linemeet_core::{Assumptions, Case, Kappa, Label, Natural};
use linemeet_figures::tables::Table;
use linemeet_figures::words;
use linemeet_proofs_check::lower_bound::Trial;
use linemeet_search::Context;

/// The algorithm that a step builds on, unless another is named.
pub(super) fn default_algorithm() -> AlgorithmSpec {
    "known-distance".into()
}

/// The label 1.
pub(super) fn least_label() -> Label {
    Label::above(&Natural::ZERO, 0)
}

/// A search among the orders of some labels, as the engines take it.
pub(super) fn trial(
    tries: u32,
    seed: u64,
    kappa: Kappa,
    limits: WalkLimits,
    context: Context<'_>,
) -> Result<Trial> {
    let mut trial = Trial::new(tries.into());
    trial.seed = seed;
    trial.kappa = kappa;
    trial.limits = limits.within(context)?;
    Ok(trial)
}

/// The remark on an answer that is unknown. The reason is the stop if there was one, and `otherwise` if not.
pub(super) fn unknown_because(otherwise: &str, context: Context<'_>) -> String {
    let reason = if context.should_stop() { why_stopped(context) } else { otherwise.into() };
    format!("unknown: {reason}")
}

/// A page whose notes end with what the answer rests on.
pub(super) fn page(
    title: String,
    table: Table,
    notes: impl IntoIterator<Item = String>,
    assumes: Assumptions,
) -> Page {
    let mut page = Page::new(title, table);
    page.notes.extend(notes);
    page.notes.push(words::assumes(assumes.iter()));
    page.assumes = assumes;
    page
}

pub(super) fn yes_or_no(answer: Option<bool>) -> String {
    match answer {
        Some(true) => "yes".into(),
        Some(false) => "no".into(),
        None => "unknown".into(),
    }
}

pub(super) fn time_of(case: &Case) -> String {
    case.time.map_or("no meeting".into(), |time| time.to_string())
}

/// The items with spaces between them.
pub(super) fn spaced(items: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(" ")
}
