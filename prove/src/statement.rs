//! A theorem in words. It states every value that the proof used, so that it is true as it stands.

use crate::question::ProofQuestion;
use crate::theorem::Theorem;
use itertools::Itertools;
use linemeet_core::{Clock, Crossing, DelayRange, Knows, Measure, Sleeper};
use std::fmt;

/// The sentence, cut where LaTeX changes its font: `opening name middle claim closing`.
pub(crate) struct Statement {
    pub(crate) opening: String,
    /// The algorithm's name, or the digest of its text.
    pub(crate) name: String,
    pub(crate) middle: String,
    pub(crate) closing: String,
}

impl Theorem {
    /// What the theorem calls its algorithm: a name, or "the script with SHA-256 ...".
    pub fn subject(&self) -> String {
        let (lead_in, name) = self.naming();
        format!("{lead_in}{name}")
    }

    /// The name or the digest, with the words that come before it.
    fn naming(&self) -> (&'static str, String) {
        let digest = || self.digest().unwrap_or_default();
        match self.subject.name() {
            Some(name) => ("", name.into()),
            None if self.subject.is_careful => {
                ("CarefulWalk around the script with SHA-256 ", digest())
            }
            None => ("the script with SHA-256 ", digest()),
        }
    }

    pub(crate) fn statement(&self) -> Statement {
        let ProofQuestion { rules, .. } = self.question;
        let line = match (self.subject.knows, rules.oriented) {
            (Knows::Position, _) => "every two starts D apart on the canonical line",
            (_, false) => "every labeling and all ports of the line, every two starts D apart",
            (_, true) => "every labeling of the oriented line, every two starts D apart",
        };
        let delays = match rules.delays {
            DelayRange::ALL => "every delay".into(),
            one if one.first() == one.last() => format!("the delay {one}"),
            range => format!("every delay from {} to {}", range.first(), range.last()),
        };
        let unit = match (rules.measure, rules.clock) {
            (Measure::Time, Clock::Early) => "rounds of the first wake-up",
            (Measure::Time, Clock::Late) => "rounds of the second wake-up",
            (Measure::Cost, Clock::Early) => "edges, walked by both together",
            (Measure::Cost, Clock::Late) => "edges, walked by both after the second wake-up",
        };
        let params = self.params().iter().map(|(name, value)| format!("{name} = {value}"));
        let params = match params.collect_vec() {
            none if none.is_empty() => String::new(),
            params => format!(" with {}", params.join(", ")),
        };
        let remarks = match self.remarks() {
            none if none.is_empty() => String::new(),
            remarks => format!(" Here {}.", remarks.join("; ")),
        };
        let (lead_in, name) = self.naming();
        Statement {
            opening: format!(
                "For every D >= 1, {line} and {delays}, two agents that run {lead_in}"
            ),
            name,
            middle: format!("{params} meet within "),
            closing: format!(" {unit}.{remarks}"),
        }
    }

    /// What the symbols of the claim mean, and the values and rules that the first sentence leaves out.
    fn remarks(&self) -> Vec<String> {
        let rules = self.question.rules;
        let nil_where = &self.reading.nil_where;
        let remarks = [
            self.claim_shows("U").then(|| "U is the least power of two that is at least D".into()),
            self.claim_shows("level")
                .then(|| "level is max(1, log* l) for the larger start label l".into()),
            self.kappa().map(|kappa| format!("kappa is {kappa}")),
            self.claim_shows("bound").then(|| "bound is the script's function".into()),
            (!nil_where.is_empty()).then(|| {
                let cases = nil_where.join(" or ");
                format!("where the script's bound is nil ({cases}), they meet at some time")
            }),
            (rules.crossing == Crossing::Meet).then(|| "crossing on an edge is meeting".into()),
            (rules.sleeper == Sleeper::Absent)
                .then(|| "the late agent is absent until it wakes".into()),
        ];
        remarks.into_iter().flatten().collect()
    }

    /// Whether the claim, as it is printed, has this symbol.
    pub(crate) fn claim_shows(&self, symbol: &str) -> bool {
        let mut words = self.claim().split(|c: char| !c.is_alphabetic());
        words.any(|word| word.eq_ignore_ascii_case(symbol))
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Statement { opening, name, middle, closing } = self.statement();
        write!(f, "{opening}{name}{middle}{}{closing}", self.claim())
    }
}

impl fmt::Debug for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Theorem").field(&self.to_string()).finish()
    }
}
