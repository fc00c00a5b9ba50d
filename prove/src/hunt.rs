//! The search for a real execution that beats a claim, guided by the points at which its proof fails.
//!
//! Such a point is a counterexample to the cases, which leave legs out and let the adversary choose
//! colours freely. So it may be spurious, and exact search at its distance has to confirm it.

use crate::answer::Open;
use crate::attempt::{Failed, least_open};
use crate::polynomial::Unknown;
use crate::question::ProofQuestion;
use crate::read::Reading;
use crate::witness::{Counterexample, Labels, Trial, trial};
use linemeet_core::{
    Algorithm, Assumption, Assumptions, Case, Graph, Knows, Level, MAX_ROUNDS, Verdict,
};
use linemeet_search::{Context, Error, Result};
use std::collections::HashMap;

/// So many of the least open distances of a reading are searched.
const LEAST_TRIED: usize = 3;
/// These are searched before the answer is "unknown".
const ALSO_TRIED: [i64; 7] = [1, 2, 3, 4, 5, 9, 17];
/// These are searched where no claim could be proved anyway. A script that reads labels is slow to search.
const FEW_TRIED: [i64; 2] = [1, 2];
/// After so many searches with no verdict, no more are made.
const MAX_UNSETTLED: usize = 2;
/// The plainest case is followed for so many moves, to see whether the script runs at all.
const MOVES_OF_PLAIN_CASE: u64 = 20_000;

type Found = Option<Box<Counterexample>>;

pub(crate) struct Hunt<'a> {
    algorithm: &'a dyn Algorithm,
    question: &'a ProofQuestion,
    context: Context<'a>,
    /// Whether the script does what the prover cannot follow, such as reading a label. It may then be
    /// written for some labels only, and an error at the labels that are picked here is not the user's.
    is_unreadable: bool,
    /// Whether there has been such an error.
    has_failed: bool,
    /// For each search that was made: what the claim rests on there, or `None` if it is not settled.
    tried: HashMap<(i64, Labels), Option<Assumptions>>,
    /// What kept a search from its answer.
    remarks: Vec<Open>,
}

impl<'a> Hunt<'a> {
    pub(crate) fn new(
        algorithm: &'a dyn Algorithm,
        question: &'a ProofQuestion,
        is_unreadable: bool,
        context: Context<'a>,
    ) -> Self {
        let (tried, remarks) = Default::default();
        Self { algorithm, question, context, is_unreadable, has_failed: false, tried, remarks }
    }

    /// What kept a search from its answer, for the list of open cases.
    pub(crate) fn into_remarks(self) -> Vec<Open> {
        self.remarks
    }

    /// At the least distances that have no proof, and then where the proof `first` failed.
    pub(crate) fn where_open(&mut self, reading: &Reading, first: &Failed) -> Result<Found> {
        // D = 1 is often the answer, and needs no bisection.
        if let Some(found) = self.at(1, Labels::Usual)? {
            return Ok(Some(found));
        }
        let mut least = 1;
        // What it rests on that the claim holds below `least`; `None` if that is not known.
        let mut holds_below = Some(reading.assumptions);
        for _ in 0..LEAST_TRIED {
            let Some((distance, failed)) = least_open(reading, least, self.context)? else { break };
            if let Some(mut found) = self.near(distance, &failed)? {
                if let Some(assumptions) = holds_below
                    && distance > 1
                    && failed.point.is_some()
                {
                    found.is_least = true;
                    found.assume(assumptions);
                }
                return Ok(Some(found));
            }
            // A search covers all levels only on the canonical line.
            let searched = self.tried.get(&(distance, Labels::Usual)).copied().flatten();
            let searched = searched.filter(|_| self.algorithm.knows() == Knows::Position);
            holds_below = holds_below.zip(searched).map(|(below, here)| below | here);
            least = distance + 1;
            if failed.point.is_none() {
                break;
            }
        }
        let point = first.point.as_ref().filter(|_| first.gap.is_none());
        match point.and_then(|point| point.get(Unknown::DISTANCE).try_into().ok()) {
            Some(distance @ 1..=MAX_ROUNDS) => self.near(distance, first),
            _ => Ok(None),
        }
    }

    /// At some small distances.
    pub(crate) fn at_samples(&mut self) -> Result<Found> {
        self.at_each(&ALSO_TRIED, Labels::Usual)
    }

    /// At the smallest distances, with small labels.
    pub(crate) fn at_few_samples(&mut self) -> Result<Found> {
        self.at_each(&FEW_TRIED, Labels::Small)
    }

    fn at_each(&mut self, distances: &[i64], labels: Labels) -> Result<Found> {
        for &distance in distances {
            if let Some(found) = self.at(distance, labels)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// With the usual labels, and then with the levels at which a proof failed.
    fn near(&mut self, distance: i64, failed: &Failed) -> Result<Found> {
        let mut choices = vec![Labels::Usual];
        if let Some(point) = &failed.point
            && self.algorithm.knows() != Knows::Position
        {
            let level = |value: i128| Level::new(i64::try_from(value.max(1)).ok()?).ok();
            let [early, late] = Unknown::LEVELS.map(|unknown| point.get(unknown));
            // The point is rounded down, so the next levels are as near.
            for more in [0, 1] {
                let levels = level(early + more).zip(level(late + more));
                choices.extend(levels.map(|levels| Labels::OfLevels(levels.into())));
            }
        }
        for labels in choices {
            if let Some(found) = self.at(distance, labels)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn at(&mut self, distance: i64, labels: Labels) -> Result<Found> {
        // Where search settles nothing, it is slow too.
        let unsettled = self.tried.values().filter(|holds| holds.is_none()).count();
        if unsettled >= MAX_UNSETTLED || self.tried.contains_key(&(distance, labels)) {
            return Ok(None);
        }
        // A script that has run out of instructions fails at once from then on, so this comes first.
        if self.is_unreadable && !self.has_failed {
            self.run_plain_case(distance)?;
        }
        let holds = match trial(self.algorithm, self.question, distance, labels, self.context) {
            Ok(Trial::Beaten(found)) => return Ok(Some(found)),
            Ok(Trial::Stands(row)) => (row.verdict == Verdict::Holds
                && !row.assumes.contains(Assumption::RepeatsFrom))
            .then_some(row.assumes),
            Ok(Trial::BeatenIfRepeating) => {
                self.remark(Open::beaten_if_repeating(distance));
                None
            }
            Ok(Trial::OutOfRange) => None,
            Err(Error::Model(linemeet_core::Error::Algorithm(message))) if self.is_unreadable => {
                if !std::mem::replace(&mut self.has_failed, true) {
                    self.remark(Open::fails_at(distance, labels, &message));
                }
                let can_be_smaller = labels == Labels::Usual;
                return if can_be_smaller { self.at(distance, Labels::Small) } else { Ok(None) };
            }
            Err(error) => return Err(error),
        };
        self.tried.insert((distance, labels), holds);
        Ok(None)
    }

    /// Fails if the script does on the canonical labels around the origin. No user is spared that error.
    fn run_plain_case(&self, distance: i64) -> Result<()> {
        let mut case = Case::new(self.algorithm.name(), Graph::default(), [0, distance]);
        case.kappa = self.question.kappa;
        case.set_rules(self.question.rules);
        case.delay = self.question.rules.delays.first();
        let mut limits = self.question.limits;
        limits.moves = limits.moves.min(MOVES_OF_PLAIN_CASE);
        match linemeet_core::execute(self.algorithm, &case, limits) {
            Err(error @ linemeet_core::Error::Algorithm(_)) => Err(error.into()),
            _ => self.context.check(),
        }
    }

    fn remark(&mut self, open: Open) {
        if self.remarks.iter().all(|known| known.cause != open.cause) {
            self.remarks.push(open);
        }
    }
}
