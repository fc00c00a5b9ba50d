//! A finished part of the page.

use linemeet_core::Verdict;
use maud::Markup;

/// A finished part of the page.
#[derive(Clone, Debug)]
pub struct Section {
    /// Its heading.
    pub title: String,
    /// What it found, in a line.
    pub summary: String,
    /// `Unknown` only if a limit kept it from an answer.
    pub verdict: Verdict,
    pub(super) body: Markup,
}

/// A section without its title.
pub struct Findings {
    pub summary: String,
    pub verdict: Verdict,
    pub body: Markup,
}

/// A verdict that is `unknown` because only samples were tried is no failure of the run.
pub fn verdict_of(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let is_violated = verdicts.into_iter().any(|verdict| verdict == Verdict::Violated);
    if is_violated { Verdict::Violated } else { Verdict::Holds }
}
