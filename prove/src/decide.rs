//! Deciding one claim: proofs with ever wider windows, and exact search where they leave a distance open.

use crate::answer::{Answer, Finding, Open};
use crate::attempt::{Failed, least_open, prove_all};
use crate::case::{Case, Gap};
use crate::polynomial::Unknown;
use crate::question::Question;
use crate::read::{Reading, Window, read, windows};
use crate::theorem::Theorem;
use crate::witness::{Counterexample, Trial, trial};
use itertools::Itertools;
use linemeet_core::{Algorithm, Knows, Level, Verdict};
use linemeet_search::{Monitor, Result};
use std::collections::BTreeMap;

/// So many of the least open distances of a reading are searched.
const LEAST_TRIED: usize = 3;
/// These are searched before the answer is "unknown".
const ALSO_TRIED: [i64; 7] = [1, 2, 3, 4, 5, 9, 17];
/// So many open cases are named.
const MAX_OPEN: usize = 8;

/// Whether to look for a counterexample where a proof fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    ProofOnly,
    Both,
}

pub(crate) fn decide(
    algorithm: &dyn Algorithm,
    question: &Question,
    effort: Effort,
    monitor: &dyn Monitor,
) -> Result<Answer> {
    let mut hunt = Hunt { algorithm, question, monitor, tried: BTreeMap::new() };
    let mut claim = question.claim.as_ref().map(ToString::to_string);
    let mut open = Vec::new();
    let mut last = None;
    let windows = windows(algorithm, question).map_err(|gap| open.push(all_open(gap)));
    for window in windows.unwrap_or_default() {
        let reading = read(algorithm, question, window);
        question.limits.budget.check()?;
        let Ok(reading) = reading.map_err(|gap| open.push(all_open(gap))) else { break };
        claim = Some(reading.claim.clone());
        let failed = match prove_all(&reading.cases, monitor)? {
            Ok(proofs) => {
                let theorem = Theorem::new(algorithm, question, window, reading, proofs);
                return Ok(Answer::new(claim, Finding::Proved(Box::new(theorem))));
            }
            Err(failed) => failed,
        };
        if effort == Effort::Both
            && let Some(found) = hunt.at_least_open(&reading.cases, window)?
        {
            return Ok(Answer::new(claim, Finding::Violated(found)));
        }
        last = Some((reading, failed));
    }
    if effort == Effort::Both
        && let Some(found) = hunt.elsewhere(last.as_ref().map(|last| &last.1))?
    {
        return Ok(Answer::new(claim, Finding::Violated(found)));
    }
    if let Some((reading, failed)) = last.filter(|_| effort == Effort::Both) {
        open = left_open(&reading, failed, monitor)?;
    }
    Ok(Answer::new(claim, Finding::Unknown(open)))
}

fn all_open(gap: Gap) -> Open {
    Open { cases: "all cases".into(), line: gap.line, cause: gap.cause }
}

/// The rows of the table that have a case with no proof.
fn left_open(reading: &Reading, first: Failed, monitor: &dyn Monitor) -> Result<Vec<Open>> {
    let mut open = Vec::new();
    let rows = reading.cases[first.case..].chunk_by(|a, b| a.title == b.title && a.gap == b.gap);
    for row in rows {
        if open.len() == MAX_OPEN {
            let cause = "not looked at".into();
            open.push(Open { cases: "the later cases".into(), line: None, cause });
            break;
        }
        if let Err(failed) = prove_all(row, monitor)? {
            let described = describe(&row[failed.case], &failed, reading.cut_short.as_ref());
            let is_new =
                !open.iter().any(|known| known.line.is_some() && known.line == described.line);
            open.extend(is_new.then_some(described));
        }
    }
    Ok(open)
}

fn describe(case: &Case, failed: &Failed, cut_short: Option<&Gap>) -> Open {
    let cases = if &*case.title == "all" { "all cases".into() } else { case.title.to_string() };
    let Gap { line, cause } = match (&case.gap, &failed.point) {
        (Some(gap), _) => gap.clone(),
        (None, None) => Gap { line: None, cause: "the proof or its numbers grew too large".into() },
        (None, Some(point)) => {
            let [d, delay] = [Unknown::DISTANCE, Unknown::DELAY].map(|x| point.get(x));
            let near = format!("no meeting in time was found near D = {d}, delay {delay}");
            let cause =
                cut_short.map(|gap| format!("{near}; later phases were left out: {}", gap.cause));
            Gap { line: cut_short.and_then(|gap| gap.line), cause: cause.unwrap_or(near) }
        }
    };
    Open { cases, line, cause }
}

/// The search for a real execution that beats the claim.
struct Hunt<'a> {
    algorithm: &'a dyn Algorithm,
    question: &'a Question,
    monitor: &'a dyn Monitor,
    /// For each distance and pair of levels that was searched, whether the claim holds there.
    tried: BTreeMap<(i64, Option<[Level; 2]>), bool>,
}

impl Hunt<'_> {
    fn at_least_open(
        &mut self,
        cases: &[Case],
        window: Option<Window>,
    ) -> Result<Option<Box<Counterexample>>> {
        let mut least = 1;
        let mut holds_below = true;
        for _ in 0..LEAST_TRIED {
            let Some((distance, failed)) = least_open(cases, window, least, self.monitor)? else {
                break;
            };
            if let Some(mut found) = self.near(distance, &failed)? {
                found.is_least = holds_below;
                return Ok(Some(found));
            }
            // A search covers all levels only on the canonical line.
            holds_below &=
                self.algorithm.knows() == Knows::Position && self.tried[&(distance, None)];
            least = distance + 1;
        }
        Ok(None)
    }

    fn elsewhere(&mut self, failed: Option<&Failed>) -> Result<Option<Box<Counterexample>>> {
        for distance in ALSO_TRIED {
            if let Some(found) = self.at(distance, None)? {
                return Ok(Some(found));
            }
            // Where search settles nothing, it is slow too.
            if !self.tried[&(distance, None)] {
                break;
            }
        }
        let Some(failed @ Failed { point: Some(point), .. }) = failed else { return Ok(None) };
        let distance = i64::try_from(point.get(Unknown::DISTANCE)).ok();
        let runnable = distance.filter(|d| (1..=linemeet_core::MAX_ROUNDS).contains(d));
        runnable.map_or(Ok(None), |distance| self.near(distance, failed))
    }

    /// With the usual labels, and then with the levels at which a proof failed.
    fn near(&mut self, distance: i64, failed: &Failed) -> Result<Option<Box<Counterexample>>> {
        let point = failed.point.iter().filter(|_| self.algorithm.knows() != Knows::Position);
        let levels = point.flat_map(|point| {
            let level = |value: i128| Level::new(i64::try_from(value.max(1)).ok()?).ok();
            let [early, late] = Unknown::LEVELS.map(|x| point.get(x));
            [0, 1].map(|more| Some([level(early + more)?, level(late + more)?]))
        });
        for levels in [None].into_iter().chain(levels.flatten().map(Some)).collect_vec() {
            if let Some(found) = self.at(distance, levels)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn at(
        &mut self,
        distance: i64,
        levels: Option<[Level; 2]>,
    ) -> Result<Option<Box<Counterexample>>> {
        if !self.tried.contains_key(&(distance, levels)) {
            let holds = match trial(self.algorithm, self.question, distance, levels, self.monitor)?
            {
                Trial::Beaten(found) => return Ok(Some(found)),
                Trial::Stands(row) => row.verdict == Verdict::Holds,
                Trial::OutOfRange => false,
            };
            self.tried.insert((distance, levels), holds);
        }
        Ok(None)
    }
}
