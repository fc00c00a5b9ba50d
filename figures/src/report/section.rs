//! A finished part of the page.

use crate::Picture;
use linemeet_core::{Assumptions, Verdict};
use maud::Markup;
use std::collections::BTreeSet;

/// A finished part of the page.
#[derive(Clone, Debug)]
pub struct Section {
    /// Its heading.
    pub title: String,
    /// What it found, in a line.
    pub summary: String,
    /// `Unknown` only if a limit kept it from an answer.
    pub verdict: Verdict,
    /// The texts of its [`assumptions`](Self::assumptions).
    pub assumes: BTreeSet<String>,
    /// Its figures, if the plan asks for them.
    pub charts: Vec<Chart>,
    assumptions: Assumptions,
    pub(super) body: Markup,
}

impl Section {
    /// What its numbers rest on.
    pub fn assumptions(&self) -> Assumptions {
        self.assumptions
    }

    /// A section with no title yet. The plan gives it one.
    pub(super) fn new(
        summary: String,
        verdict: Verdict,
        assumptions: Assumptions,
        charts: Vec<Chart>,
        body: Markup,
    ) -> Self {
        Self {
            title: String::new(),
            summary,
            verdict,
            assumes: BTreeSet::from_iter(assumptions.texts()),
            charts,
            assumptions,
            body,
        }
    }
}

/// One figure of the page, to stand alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chart {
    /// Letters, digits and hyphens, fit for a file. No two charts of a report have the same.
    pub name: String,
    /// As on the page.
    pub picture: Picture,
    /// Its numbers.
    pub csv: String,
}

impl Chart {
    pub(super) fn new(name: &str, picture: Picture, csv: String) -> Self {
        let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '-' };
        Self { name: name.chars().map(plain).collect(), picture, csv }
    }
}

/// A verdict that is `unknown` because only samples were tried is no failure of the run.
pub fn verdict_of(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let is_violated = verdicts.into_iter().any(|verdict| verdict == Verdict::Violated);
    if is_violated { Verdict::Violated } else { Verdict::Holds }
}
