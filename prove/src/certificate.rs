//! A theorem as a file, and its verification with no search.

use crate::attempt::Entry;
use crate::case::Case;
use crate::check::check;
use crate::proof::Step;
use crate::question::ProofQuestion;
use crate::read::{Growth, Reading, Refinement, read};
use crate::subject::{is_name_of_another, source};
use crate::theorem::Theorem;
use linemeet_core::{Algorithm, Kappa, Limits, Params, Rules};
use linemeet_search::parallel::map_all;
use linemeet_search::{Context, Monitor, Result};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use std::fmt;
use std::str::FromStr;

/// The version of certificates that this release writes. It also fixes how a script is read into cases.
const FORMAT: u64 = 1;

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Rejection(String);

/// A script, a claim, and a proof of each of their cases. As text it is one JSON object.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    algorithm: String,
    script: Option<String>,
    params: Params,
    /// `None` for the script's own bound.
    claim: Option<String>,
    kappa: Kappa,
    rules: Rules,
    growth: Option<Growth>,
    cases: Vec<Line>,
}

/// An [`Entry`] in a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum Line {
    Refined {
        refine: Refinement,
    },
    /// The steps have ` | ` between them.
    Proved {
        case: String,
        steps: String,
    },
}

impl Theorem {
    /// Its certificate, which calls the algorithm `name`.
    pub fn certificate(&self, name: &str) -> Certificate {
        let line = |entry: &Entry| match entry {
            Entry::Refined(how) => Line::Refined { refine: *how },
            Entry::Proved(case, steps) => {
                Line::Proved { case: case.title.to_string(), steps: itertools::join(steps, " | ") }
            }
        };
        Certificate {
            algorithm: name.into(),
            script: self.subject.source.as_ref().map(|source| source.text.to_string()),
            params: self
                .subject
                .source
                .as_ref()
                .map(|source| source.params.clone())
                .unwrap_or_default(),
            claim: self.question.claim.as_ref().map(ToString::to_string),
            kappa: self.question.kappa,
            rules: self.question.rules,
            growth: self.reading.growth,
            cases: self.entries.iter().map(line).collect(),
        }
    }
}

impl Certificate {
    /// What it calls the algorithm.
    pub fn algorithm(&self) -> &str {
        &self.algorithm
    }

    /// The same certificate, which calls the algorithm `name`.
    #[doc(hidden)]
    pub fn renamed(self, name: &str) -> Self {
        Self { algorithm: name.into(), ..self }
    }

    /// The text of the script that it is about.
    pub fn script(&self) -> Option<&str> {
        self.script.as_deref()
    }

    /// The parameters of the script that differ from their defaults.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// Reads `algorithm` into cases anew, checks the proof of each, and compares the cases with the real
    /// algorithm. The outer error is a stop, or an error that the algorithm raises.
    ///
    /// The theorem has the name of `algorithm`. If that was made from the certificate's own
    /// [`script`](Self::script), call [`Theorem::named_by_digest`].
    pub fn verify(
        &self,
        algorithm: &dyn Algorithm,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Result<Theorem, Rejection>> {
        let context = Context::of(limits, monitor);
        let checked = self.check(algorithm, limits, context);
        // A check that was stopped has failed, and that is no rejection.
        context.check()?;
        let verified = match checked {
            Ok((question, reading, entries)) => {
                Theorem::new(algorithm, &question, reading, entries, context)?
                    .map_err(|difference| difference.cause)
            }
            Err(why) => Err(why),
        };
        Ok(verified.map_err(Rejection))
    }

    /// The question, its cases and their checked proofs, or why the certificate has none.
    fn check(
        &self,
        algorithm: &dyn Algorithm,
        limits: Limits,
        context: Context<'_>,
    ) -> Result<(ProofQuestion, Reading, Vec<Entry>), String> {
        let source = source(algorithm);
        if source.as_ref().map(|source| &*source.text) != self.script() {
            return Err(format!("it is about another script than {}", algorithm.name()));
        }
        if source.map(|source| source.params).unwrap_or_default() != self.params {
            return Err("it is about other parameters".into());
        }
        if is_name_of_another(&self.algorithm, algorithm) {
            return Err(format!("it is about {}, and not {}", self.algorithm, algorithm.name()));
        }
        let claim = self.claim.as_deref().map(str::parse).transpose();
        let claim = claim.map_err(|error| format!("its claim is wrong: {error}"))?;
        let question = ProofQuestion { claim, kappa: self.kappa, rules: self.rules, limits };
        let reading = context
            .timed("reading the script", || read(algorithm, &question, self.growth))
            .map_err(|gap| format!("the script cannot be read into cases: {}", gap.cause))?;
        context.explain(format_args!("verifying {}: {}", reading.claim, reading.method));
        let entries = context.timed("checking", || self.check_lines(&reading, context))?;
        Ok((question, reading, entries))
    }

    /// Checks each line against the case that is due.
    fn check_lines(&self, reading: &Reading, context: Context<'_>) -> Result<Vec<Entry>, String> {
        let cases = self.cases_of(reading, context)?;
        context.planned(cases.len() as u64);
        let pairs = Vec::from_iter(cases.iter().zip(&self.cases).enumerate());
        map_all(&pairs, |&(index, pair)| {
            context.check().map_err(|stop| stop.to_string())?;
            context.advanced(1);
            match pair {
                (None, Line::Refined { refine }) => Ok(Entry::Refined(*refine)),
                (Some(case), Line::Proved { case: title, steps }) if *case.title == *title => {
                    let wrong = |why: String| format!("entry {} ({title}): {why}", index + 1);
                    let steps: Result<Vec<Step>, _> = steps.split(" | ").map(str::parse).collect();
                    let steps = steps.map_err(wrong)?;
                    check(case, &steps, |_, _| context.check().map_err(|stop| stop.to_string()))
                        .map_err(wrong)?;
                    Ok(Entry::Proved(Box::new(case.clone()), steps))
                }
                _ => Err(format!("entry {} is not about the case that is due", index + 1)),
            }
        })
    }

    /// For each line, the case that it must prove, or `None` if it refines a part. No part may be left.
    fn cases_of(
        &self,
        reading: &Reading,
        context: Context<'_>,
    ) -> Result<Vec<Option<Case>>, String> {
        let mut open = Vec::from_iter(reading.parts().into_iter().rev());
        let mut cases = Vec::new();
        while let Some(part) = open.pop() {
            context.check().map_err(|stop| stop.to_string())?;
            if let Some(Line::Refined { refine }) = self.cases.get(cases.len()) {
                let parts =
                    reading.refine(part, *refine).ok_or("it refines a part that cannot be")?;
                open.extend(parts.into_iter().rev());
                cases.push(None);
            } else {
                cases.extend(reading.cases(part).map_err(|gap| gap.cause)?.into_iter().map(Some));
            }
        }
        match (cases.len(), self.cases.len()) {
            (needed, given) if needed == given => Ok(cases),
            (needed, given) => Err(format!("it has {given} entries, where {needed} are due")),
        }
    }
}

/// Some changes leave a true proof. They are rejected all the same, as the file is then not what was written.
fn checksum(proof: &Value) -> String {
    format!("{:x}", Sha256::digest(proof.to_string()))
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let proof = serde_json::to_value(self).map_err(|_| fmt::Error)?;
        writeln!(f, "{:#}", json!({ "format": FORMAT, "sha256": checksum(&proof), "proof": proof }))
    }
}

impl FromStr for Certificate {
    type Err = Rejection;

    fn from_str(text: &str) -> Result<Self, Rejection> {
        let reject = |why: String| Err(Rejection(why));
        let file: Value = match serde_json::from_str(text.trim_start_matches('\u{feff}')) {
            Ok(file) => file,
            Err(error) if error.is_eof() => return reject("it is cut off".into()),
            Err(error) => return reject(format!("it is no certificate: {error}")),
        };
        match file["format"].as_u64() {
            Some(FORMAT) if file["proof"].is_object() => {}
            Some(FORMAT) | None => return reject("it is no certificate of `prove`".into()),
            Some(other) => {
                return reject(format!(
                    "it has format {other}, and this release reads format {FORMAT}"
                ));
            }
        }
        let certificate = Self::deserialize(&file["proof"]);
        let certificate = certificate.or_else(|error| reject(format!("it is damaged: {error}")))?;
        // The sum is of the keys in their own order, so a tool may lay the file out as it likes.
        if !serde_json::to_value(&certificate).is_ok_and(|proof| file["sha256"] == checksum(&proof))
        {
            return reject("it is damaged or was edited: its checksum is wrong".into());
        }
        Ok(certificate)
    }
}
