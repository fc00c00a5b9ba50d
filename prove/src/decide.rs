//! Deciding one claim: a proof, or else exact search at the distances that it leaves open.

use crate::answer::{Answer, Finding, Open};
use crate::attempt::{Failed, least_open, prove_all};
use crate::case::Gap;
use crate::polynomial::Unknown;
use crate::question::Question;
use crate::read::{Part, Reading, read};
use crate::theorem::Theorem;
use crate::witness::{Counterexample, Trial, trial};
use itertools::Itertools;
use linemeet_core::{Algorithm, Knows, Level, Verdict};
use linemeet_search::{Monitor, Result};
use std::collections::HashMap;

/// So many of the least open distances of a reading are searched.
const LEAST_TRIED: usize = 3;
/// These are searched before the answer is "unknown".
const ALSO_TRIED: [i64; 7] = [1, 2, 3, 4, 5, 9, 17];
/// After so many searches with no verdict, no more are made.
const MAX_UNSETTLED: usize = 2;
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
    let mut hunt = Hunt { algorithm, question, monitor, tried: HashMap::new() };
    let reading = read(algorithm, question, None);
    question.limits.budget.check()?;
    let asked = question.claim.as_ref().map(ToString::to_string);
    let claim = reading.as_ref().map_or(asked, |reading| Some(reading.claim.clone()));
    let failure = match reading {
        Ok(reading) => match prove_all(&reading, &reading.parts(), monitor)? {
            Ok(entries) => {
                let theorem = Theorem::new(algorithm, question, reading, entries);
                return Ok(Answer::new(claim, Finding::Proved(Box::new(theorem))));
            }
            Err(failed) => Ok((reading, failed)),
        },
        Err(gap) => Err(gap),
    };
    if effort == Effort::ProofOnly {
        return Ok(Answer::new(claim, Finding::Unknown(Vec::new())));
    }
    let mut found = hunt.at(1, None)?;
    if let (None, Ok((reading, failed))) = (&found, &failure) {
        found = hunt.where_open(reading, failed)?;
    }
    let finding = match (found.map_or_else(|| hunt.at_samples(), |found| Ok(Some(found)))?, failure)
    {
        (Some(found), _) => Finding::Violated(found),
        (None, Ok((reading, failed))) => Finding::Unknown(left_open(&reading, failed, monitor)?),
        (None, Err(gap)) => Finding::Unknown(vec![all_open(gap)]),
    };
    Ok(Answer::new(claim, finding))
}

fn all_open(gap: Gap) -> Open {
    Open { cases: "all cases".into(), line: gap.line, cause: gap.cause }
}

/// The rows of the table that have a case with no proof, from the `first` on.
fn left_open(reading: &Reading, first: Failed, monitor: &dyn Monitor) -> Result<Vec<Open>> {
    let mut parts = reading.parts();
    let mut open: Vec<Open> = Vec::new();
    let mut next = Err(first);
    while let Err(failed) = next {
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
        open.extend((!open.contains(&described)).then_some(described));
        next = prove_all(reading, &parts, monitor)?.map(drop);
    }
    Ok(open)
}

fn describe(failed: &Failed, cut_short: Option<&Gap>) -> Open {
    let cases = if &*failed.title == "all" { "all cases".into() } else { failed.title.to_string() };
    let Gap { line, cause } = match (&failed.gap, &failed.point) {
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
    tried: HashMap<(i64, Option<[Level; 2]>), bool>,
}

impl Hunt<'_> {
    /// At the least distances that have no proof, and then where the proof `first` failed.
    fn where_open(
        &mut self,
        reading: &Reading,
        first: &Failed,
    ) -> Result<Option<Box<Counterexample>>> {
        let mut least = 1;
        let mut holds_below = true;
        for _ in 0..LEAST_TRIED {
            let Some((distance, failed)) = least_open(reading, least, self.monitor)? else { break };
            if let Some(mut found) = self.near(distance, &failed)? {
                found.is_least = distance == 1 || holds_below && failed.point.is_some();
                return Ok(Some(found));
            }
            // A search covers all levels only on the canonical line.
            holds_below &= self.algorithm.knows() == Knows::Position
                && self.tried.get(&(distance, None)) == Some(&true);
            least = distance + 1;
            if failed.point.is_none() {
                break;
            }
        }
        let distance = first
            .point
            .iter()
            .filter(|_| first.gap.is_none())
            .find_map(|point| point.get(Unknown::DISTANCE).try_into().ok());
        let runnable = distance.filter(|d| (1..=linemeet_core::MAX_ROUNDS).contains(d));
        runnable.map_or(Ok(None), |distance| self.near(distance, first))
    }

    fn at_samples(&mut self) -> Result<Option<Box<Counterexample>>> {
        for distance in ALSO_TRIED {
            if let Some(found) = self.at(distance, None)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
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
        // Where search settles nothing, it is slow too.
        let is_futile = self.tried.values().filter(|holds| !**holds).count() >= MAX_UNSETTLED;
        if !is_futile && !self.tried.contains_key(&(distance, levels)) {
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
