//! The frame of the page, and the pieces that its sections share. Maud escapes all text.

use super::plan::Plan;
use super::section::Section;
use crate::{Picture, words};
use linemeet_core::Verdict;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::fmt::Display;

/// The whole file. `missing` names the sections that a stop cut off.
pub fn page(plan: &Plan, sections: &[Section], missing: &[String]) -> String {
    let id = |index: usize| format!("section-{}", index + 1);
    let rules = plan.fixed_space().rules();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "linemeet report" }
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    h1 { "Rendezvous in labeled lines, checked" }
                    p {
                        "Worst cases and proof checks for Miller and Pelc's "
                        cite { "Fast Deterministic Rendezvous in Labeled Lines" }
                        ", computed by linemeet " (env!("CARGO_PKG_VERSION"))
                        " with κ = " (plan.fixed_space().kappa) "."
                    }
                    p {
                        "A worst case is " b { "exact" } " if a replayed witness attains the upper bound, "
                        b { "bracketed" } " if it lies between the two, and "
                        b { "sampled" } " if there is no upper bound. Time counts from the early agent's wake-up. The charts of growth have logarithmic axes."
                    }
                    @if !rules.is_default() {
                        p {
                            "Worst cases and baselines are under " code { (rules) } ", and count " (words::measure(rules))
                            ". The lower bound and the audit keep the paper's rules."
                        }
                    }
                    @if !missing.is_empty() {
                        p.stopped { "The run was stopped. Not computed: " (missing.join(", ")) "." }
                    }
                }
                nav { dl { @for (index, section) in sections.iter().enumerate() {
                    dt { a href={ "#" (id(index)) } { (section.title) } }
                    dd { (summary(section)) }
                } } }
                main { @for (index, section) in sections.iter().enumerate() {
                    section id=(id(index)) {
                        h2 { (section.title) }
                        p { (summary(section)) }
                        @if !section.assumes.is_empty() { p { (words::assumes(&section.assumes)) } }
                        (section.body)
                    }
                } }
            }
        }
    };
    page.into_string() + "\n"
}

fn summary(section: &Section) -> Markup {
    html! {
        @if section.verdict == Verdict::Violated { (badge("violated")) " " }
        (section.summary)
    }
}

pub(super) fn figure(picture: &Picture, caption: &str) -> Markup {
    html! { figure { div.scroll { (PreEscaped(picture.svg())) } figcaption { (caption) } } }
}

/// A verdict or a status. The style sheet colours it by its word.
pub(super) fn badge(word: impl Display) -> Markup {
    html! { span class={ "badge " (word) } { (word) } }
}

pub(super) fn command(command: &str) -> Markup {
    html! { pre { code { (command) } } }
}
