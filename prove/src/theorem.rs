//! A claim with the checked proofs of its cases, and how it reads.

use crate::attempt::Entry;
use crate::case::Case;
use crate::proof::{LegAt, Step};
use crate::question::Question;
use crate::read::Reading;
use itertools::Itertools;
use linemeet_core::{Algorithm, Clock, Crossing, DelayRange, Knows, Measure, Sleeper, Source};
use serde::Serialize;
use std::fmt;

/// A claim that is proved for all distances. As text it is the theorem in words.
pub struct Theorem {
    pub(crate) algorithm: String,
    pub(crate) source: Option<Source>,
    knows: Knows,
    pub(crate) question: Question,
    pub(crate) reading: Reading,
    pub(crate) entries: Vec<Entry>,
}

/// Some cases of a proof, which differ only in what a reader need not tell apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cases {
    /// What they have in common.
    pub condition: String,
    /// How many there are.
    pub count: usize,
    /// Into how many regions the proof cuts them, in each of which one pair of legs meets.
    pub regions: usize,
    /// The phases of those legs, as in `2, 3 with asleep, 1`: the early agent's, and the late one's.
    pub phases: String,
}

type Proved<'a> = (&'a Case, &'a Vec<Step>);

impl Theorem {
    pub(crate) fn new(
        algorithm: &dyn Algorithm,
        question: &Question,
        reading: Reading,
        entries: Vec<Entry>,
    ) -> Self {
        Self {
            algorithm: algorithm.name().into(),
            source: crate::read::source(algorithm),
            knows: algorithm.knows(),
            question: question.clone(),
            reading,
            entries,
        }
    }

    /// Each case with its proof.
    pub(crate) fn proved(&self) -> impl Iterator<Item = Proved<'_>> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Proved(case, steps) => Some((&**case, steps)),
            Entry::Refined(_) => None,
        })
    }

    /// The claim, as an expression if it is one.
    pub fn claim(&self) -> &str {
        &self.reading.claim
    }

    /// What it rests on, beside the reading of the script and the checker.
    pub fn assumes(&self) -> &[String] {
        &self.reading.assumes
    }

    /// How many steps the checker has verified.
    pub fn steps(&self) -> usize {
        self.proved().map(|(_, steps)| steps.len()).sum()
    }

    /// The table of cases. Those that cannot occur are left out.
    pub fn table(&self) -> Vec<Cases> {
        let mut rows: Vec<(&str, Vec<Proved<'_>>)> = Vec::new();
        for (case, proof) in self.proved() {
            match rows.iter_mut().rev().find(|row| row.0 == &*case.title) {
                _ if meetings(proof).next().is_none() => {}
                Some(row) => row.1.push((case, proof)),
                None => rows.push((&case.title, vec![(case, proof)])),
            }
        }
        let row = |(title, cases): (&str, Vec<Proved<'_>>)| {
            let legs =
                cases.iter().flat_map(|(case, proof)| meetings(proof).map(move |at| (*case, at)));
            let pairs = legs.map(|(case, at)| [0, 1].map(|agent| phase(case, agent, &at[agent])));
            let pairs = pairs.collect_vec();
            Cases {
                condition: title.into(),
                count: cases.len(),
                regions: pairs.len(),
                phases: phases(pairs),
            }
        };
        rows.into_iter().map(row).collect()
    }

    /// The theorem in words, in the parts before and after the algorithm's name and the claim.
    pub(crate) fn words(&self) -> [String; 3] {
        let Question { kappa, rules, .. } = self.question;
        let line = match (self.knows, rules.oriented) {
            (Knows::Position, _) => "every two starts D apart on the canonical line",
            (_, false) => "every labeling and all ports of the line, every two starts D apart",
            (_, true) => "every labeling of the oriented line, every two starts D apart",
        };
        let delays = match rules.delays {
            DelayRange::ALL => "every delay".into(),
            one if one.first() == one.last() => format!("the delay {one}"),
            range => format!("every delay from {} to {}", range.first(), range.last()),
        };
        let within = match (rules.measure, rules.clock) {
            (Measure::Time, Clock::Early) => "rounds of the first wake-up",
            (Measure::Time, Clock::Late) => "rounds of the second wake-up",
            (Measure::Cost, Clock::Early) => "edges, walked by both together",
            (Measure::Cost, Clock::Late) => "edges, walked by both after the second wake-up",
        };
        let claim = self.claim();
        let has = |name: &str| {
            claim.to_ascii_lowercase().split(|c: char| !c.is_alphabetic()).contains(&name)
        };
        let remarks = [
            has("u").then(|| "U is the least power of two that is at least D".into()),
            has("level").then(|| "level is max(1, log* l) for the larger start label l".into()),
            (has("kappa") || self.uses_kappa()).then(|| format!("kappa is {kappa}")),
            has("bound").then(|| "where the script's bound is nil, they meet at some time".into()),
            (rules.crossing == Crossing::Meet).then(|| "crossing on an edge is meeting".into()),
            (rules.sleeper == Sleeper::Absent)
                .then(|| "the late agent is absent until it wakes".into()),
        ];
        let remarks = remarks.into_iter().flatten().collect_vec().join("; ");
        let remarks = if remarks.is_empty() { remarks } else { format!(" Here {remarks}.") };
        let params = self.source.iter().flat_map(|source| &source.params);
        let params = params.map(|(name, value)| format!("{name} = {value}")).join(", ");
        let params = if params.is_empty() { params } else { format!(" with {params}") };
        [
            format!("For every D >= 1, {line} and {delays}, two agents that run "),
            format!("{params} meet within "),
            format!(" {within}.{remarks}"),
        ]
    }

    fn uses_kappa(&self) -> bool {
        let mentions = |source: &Source| source.text.contains(":kappa");
        self.knows != Knows::Position && self.source.as_ref().is_some_and(mentions)
    }
}

fn meetings(proof: &[Step]) -> impl Iterator<Item = &[LegAt; 2]> {
    proof
        .iter()
        .filter_map(|step| if let Step::Meet { legs, .. } = step { Some(legs) } else { None })
}

fn phase<'a>(case: &'a Case, agent: usize, at: &LegAt) -> &'a str {
    &case.tracks[agent][at.track].walk.legs[at.leg].phase
}

/// Each phase of the early agent, with those of the late one that it meets.
fn phases(mut pairs: Vec<[&str; 2]>) -> String {
    // Sleep comes first, and 9 before 10.
    pairs.sort_unstable_by_key(|pair| {
        pair.map(|name| (name != "asleep", name != "earlier", name.len(), name))
    });
    pairs.dedup();
    let line = |pairs: &[[&str; 2]]| {
        format!("{} with {}", pairs[0][0], pairs.iter().map(|[_, late]| late).join(", "))
    };
    pairs.chunk_by(|a, b| a[0] == b[0]).map(line).join("; ")
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second, third] = self.words();
        write!(f, "{first}{}{second}{}{third}", self.algorithm, self.claim())
    }
}

impl fmt::Debug for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Theorem").field(&self.to_string()).finish()
    }
}
