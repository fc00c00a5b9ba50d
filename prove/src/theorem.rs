//! A claim with the checked proofs of its cases, and their table.

use crate::attempt::Entry;
use crate::case::{Case, Gap};
use crate::guard;
use crate::proof::{LegAt, Step};
use crate::question::ProofQuestion;
use crate::read::Reading;
use crate::subject::Subject;
use itertools::Itertools;
use linemeet_core::{Algorithm, Assumptions, Kappa, Params, Rules};
use linemeet_search::{Context, Result};
use serde::{Deserialize, Serialize};

/// A claim that is proved for all distances. As text it is the theorem in words.
pub struct Theorem {
    pub(crate) subject: Subject,
    pub(crate) question: ProofQuestion,
    pub(crate) reading: Reading,
    pub(crate) entries: Vec<Entry>,
    assumptions: Assumptions,
    /// Their texts.
    assumes: Vec<String>,
}

/// Some cases of a proof, which differ only in what a reader need not tell apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// The theorem whose checked proof is `entries`, unless the real algorithm differs from the `reading`.
    /// This is the only way to a theorem, so none escapes the guard.
    pub(crate) fn new(
        algorithm: &dyn Algorithm,
        question: &ProofQuestion,
        reading: Reading,
        entries: Vec<Entry>,
        context: Context<'_>,
    ) -> Result<Result<Self, Gap>> {
        let assumptions = match guard::compare(algorithm, question, &reading, context)? {
            Ok(of_guard) => of_guard | reading.assumptions,
            Err(difference) => return Ok(Err(difference)),
        };
        Ok(Ok(Self {
            subject: Subject::of(algorithm),
            question: question.clone(),
            reading,
            entries,
            assumptions,
            assumes: assumptions.texts(),
        }))
    }

    /// The same theorem, which calls its script by its [`digest`](Self::digest) and not by a name.
    ///
    /// This is for a script that was taken from a certificate, where anyone can write any name beside
    /// it. A built-in algorithm keeps its name.
    pub fn named_by_digest(mut self) -> Self {
        self.subject.forget_name();
        self
    }

    /// The SHA-256 of the script's text with Unix line ends, in hexadecimal; `None` for a built-in algorithm.
    pub fn digest(&self) -> Option<String> {
        self.subject.digest()
    }

    /// The values of all the script's parameters, those of the defaults too.
    pub fn params(&self) -> &Params {
        &self.subject.params
    }

    /// The value of kappa, if the script, its bound or the claim has used it.
    pub fn kappa(&self) -> Option<Kappa> {
        (self.reading.uses_kappa || self.claim_shows("kappa")).then_some(self.question.kappa)
    }

    /// The rules of the game.
    pub fn rules(&self) -> Rules {
        self.question.rules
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
    pub fn assumptions(&self) -> Assumptions {
        self.assumptions
    }

    /// The texts of its [`assumptions`](Self::assumptions).
    pub fn assumes(&self) -> &[String] {
        &self.assumes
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
