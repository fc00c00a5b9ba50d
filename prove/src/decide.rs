//! Deciding one claim: a proof, or else exact search at the distances that it leaves open.

use crate::answer::{Answer, ClaimOrigin, Finding, Open};
use crate::attempt::{Failed, prove_all};
use crate::case::Gap;
use crate::guard;
use crate::hunt::Hunt;
use crate::polynomial::Unknown;
use crate::question::ProofQuestion;
use crate::read::{Part, Reading, read};
use crate::theorem::Theorem;
use itertools::Itertools;
use linemeet_core::Algorithm;
use linemeet_search::{Context, Result};

/// So many open cases are named.
const MAX_OPEN: usize = 8;

/// How one try at a proof ends.
pub(crate) enum Proof {
    Complete(Box<Theorem>),
    /// The cases hold, but they are not those of the real algorithm.
    Misread {
        claim: String,
        difference: Gap,
    },
    /// A case has no proof.
    Stuck(Box<Reading>, Failed),
    /// There are no cases.
    Unread(Gap),
}

/// Reads the script, proves its cases, and compares what was read with the real algorithm.
pub(crate) fn try_proof(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    context: Context<'_>,
) -> Result<Proof> {
    let reading = context.timed("reading the script", || read(algorithm, question, None));
    // A reading that was stopped has a gap, which must not be taken for the script's.
    context.check()?;
    let reading = match reading {
        Ok(reading) => reading,
        Err(gap) => {
            context.explain(format_args!("the script cannot be read into cases: {}", gap.cause));
            return Ok(Proof::Unread(gap));
        }
    };
    let parts = reading.parts();
    context.explain(format_args!(
        "proving {} in {} parts: {}",
        reading.claim,
        parts.len(),
        reading.method
    ));
    let proved = context.timed("proving and checking", || prove_all(&reading, &parts, context))?;
    let entries = match proved {
        Ok(entries) => entries,
        Err(failed) => return Ok(Proof::Stuck(Box::new(reading), failed)),
    };
    let claim = reading.claim.clone();
    Ok(match Theorem::new(algorithm, question, reading, entries, context)? {
        Ok(theorem) => Proof::Complete(Box::new(theorem)),
        Err(difference) => Proof::Misread { claim, difference },
    })
}

/// Proves the question's claim, or else the algorithm's own; refutes it; or says what stays open.
pub(crate) fn decide(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    context: Context<'_>,
) -> Result<Answer> {
    let given = question.claim.as_ref().map(ToString::to_string);
    let (claim, finding) = match try_proof(algorithm, question, context)? {
        Proof::Complete(theorem) => (Some(theorem.claim().into()), Finding::Proved(theorem)),
        Proof::Misread { claim, difference } => {
            (Some(claim), Finding::Unknown(vec![Open::of_gap(difference)]))
        }
        Proof::Stuck(reading, failed) => {
            context.explain("a case has no proof, so exact search looks for a counterexample");
            let refuted = || refute(algorithm, question, &reading, failed, context);
            (
                Some(reading.claim.clone()),
                context.timed("the search for a counterexample", refuted)?,
            )
        }
        Proof::Unread(gap) => {
            let hunt = Hunt::new(algorithm, question, !gap.is_error, context);
            (given, sample(hunt, || Ok(vec![Open::of_gap(gap)]))?)
        }
    };
    Ok(Answer { claim, finding, next_smaller: None, origin: ClaimOrigin::Given })
}

/// A counterexample where the proof has `failed`, or else the open cases.
fn refute(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    reading: &Reading,
    failed: Failed,
    context: Context<'_>,
) -> Result<Finding> {
    let mut hunt = Hunt::new(algorithm, question, failed.is_unreadable(), context);
    let Some(mut found) = hunt.where_open(reading, &failed)? else {
        return sample(hunt, || left_open(reading, reading.parts(), failed, context));
    };
    // That no smaller distance beats the claim is a theorem, and is guarded like one.
    if found.is_least && found.distance.get() > 1 {
        match guard::compare(algorithm, question, reading, context)? {
            Ok(assumptions) => found.assume(assumptions),
            Err(_) => found.is_least = false,
        }
    }
    Ok(Finding::Violated(found))
}

/// A counterexample at a small distance, or else what is `open`.
fn sample(mut hunt: Hunt<'_>, open: impl FnOnce() -> Result<Vec<Open>>) -> Result<Finding> {
    Ok(match hunt.at_samples()? {
        Some(found) => Finding::Violated(found),
        None => Finding::Unknown([open()?, hunt.into_remarks()].concat()),
    })
}

/// If no claim at all can be proved, since the script does what the prover cannot follow: agents that
/// never meet, or else what cannot be followed. The algorithm must promise nothing.
pub(crate) fn if_unreadable(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    context: Context<'_>,
) -> Result<Option<Finding>> {
    // The walks are read alike for every claim.
    let any_claim = ProofQuestion { claim: Some("0".parse()?), ..question.clone() };
    let reading = read(algorithm, &any_claim, None);
    context.check()?;
    let open = match reading {
        Ok(reading) => {
            let gaps = reading.parts_with_gaps();
            match prove_all(&reading, &gaps, context.quiet())? {
                Err(failed) if failed.is_unreadable() => {
                    left_open(&reading, gaps, failed, context.quiet())?
                }
                _ => return Ok(None),
            }
        }
        Err(gap) if gap.is_error => return Ok(None),
        Err(gap) => vec![Open::of_gap(gap)],
    };
    context.explain(
        "the script cannot be followed, so exact search only looks for agents that never meet",
    );
    let mut hunt = Hunt::new(algorithm, question, true, context);
    Ok(Some(match hunt.at_few_samples()? {
        Some(found) => Finding::Violated(found),
        None => Finding::Unknown([open, hunt.into_remarks()].concat()),
    }))
}

/// The rows of the table that have a case with no proof, from the `first` of the `parts` on.
fn left_open(
    reading: &Reading,
    mut parts: Vec<Part>,
    first: Failed,
    context: Context<'_>,
) -> Result<Vec<Open>> {
    let mut open: Vec<Open> = Vec::new();
    let mut next = Some(first);
    while let Some(failed) = next {
        if open.len() == MAX_OPEN {
            let cause = "at least one has no proof".into();
            open.push(Open { cases: "the later cases".into(), line: None, cause });
            break;
        }
        let is_in_row = |part: &Part| {
            reading
                .cases(*part)
                .iter()
                .flatten()
                .all(|case| (&case.title, &case.gap) == (&failed.title, &failed.gap))
        };
        parts = parts.into_iter().skip(failed.part + 1).skip_while(is_in_row).collect();
        let described = describe(&failed, reading.cut_short.as_ref());
        if !open.contains(&described) {
            open.push(described);
        }
        next = prove_all(reading, &parts, context)?.err();
    }
    Ok(open)
}

fn describe(failed: &Failed, cut_short: Option<&Gap>) -> Open {
    // Certificates hold the titles, so the one fact that says nothing to a reader is dropped only here.
    let conditions =
        failed.title.split(", ").filter(|&it| it != "all" && it != "j >= 0").join(", ");
    let cases = if conditions.is_empty() { "all cases".into() } else { conditions };
    let (line, cause) = match (&failed.gap, &failed.point) {
        (Some(gap), _) => (gap.line, gap.cause.clone()),
        (None, None) => (None, "the proof or its numbers grew too large".into()),
        (None, Some(point)) => {
            let [d, delay] = [Unknown::DISTANCE, Unknown::DELAY].map(|unknown| point.get(unknown));
            let near = format!("no meeting in time was found near D = {d}, delay {delay}");
            match cut_short {
                Some(gap) => {
                    (gap.line, format!("{near}; later phases were left out: {}", gap.cause))
                }
                None => (None, near),
            }
        }
    };
    Open { cases, line, cause }
}
