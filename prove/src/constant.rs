//! The least constant that can be proved, for an algorithm that claims nothing.
//!
//! The claim is `c*D`, or `(a*level + c)*D` if the worst case grows with the level. Exact search at a
//! few distances gives `a`, and a `c` below which no claim is true. From there `c` is raised in growing
//! steps until a proof is found, and lowered again by bisection.

use crate::adapted::Adapted;
use crate::answer::{Finding, Open};
use crate::decide::{Proof, decide, if_unreadable, try_proof};
use crate::question::ProofQuestion;
use crate::theorem::Theorem;
use crate::witness::{Counterexample, Labels, Trial, trial};
use linemeet_core::{Algorithm, Knows, Level, MAX_ROUNDS, Round};
use linemeet_search::{Context, Result};
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow::{self, Break, Continue};

/// Small distances show constant terms, and those just above a power of two the worst of an octave.
const SAMPLES: [i64; 7] = [1, 2, 3, 5, 1000, (1 << 20) + 1, (3 << 19) + 1];
/// The slope is read off between these levels, at this distance.
const LEVELS: [i64; 2] = [64, 128];
const SLOPE_DISTANCE: i64 = 2;
/// What is added to the sampled constant, until a proof is found.
const STEPS: [i64; 5] = [0, 1, 4, 32, 4096];

/// The searches and proofs that are finished. Given again, it lets a stopped search go on.
///
/// It steers only: a claim that it calls proved comes with no theorem, and must be proved again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Journal {
    /// In the order in which they are made. `None` is a search with no exact answer.
    searches: Vec<Option<Sample>>,
    /// Each constant that was tried, and whether it was proved.
    proofs: Vec<(i64, bool)>,
}

/// The worst case at one distance, and the level of its witness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Sample {
    worst: Round,
    level: Level,
}

impl Journal {
    pub(crate) fn is_empty(&self) -> bool {
        self.searches.is_empty()
    }

    /// Whether a search could have written it. One that is read from a file may be damaged.
    pub(crate) fn is_in_range(&self) -> bool {
        // Both agents' edges may be counted.
        self.searches.iter().flatten().all(|sample| (0..=2 * MAX_ROUNDS).contains(&sample.worst))
    }
}

/// How the search ends.
pub(crate) enum Least {
    Proved {
        claim: String,
        /// `None` if the proof is only in the journal.
        theorem: Option<Box<Theorem>>,
        /// An execution that beats the next smaller constant.
        next_smaller: Option<Box<Counterexample>>,
    },
    /// No constant is proved. If there is a claim, the finding is about that.
    Unproved { claim: Option<String>, finding: Finding },
}

/// Finds the least constant. The algorithm's own bound plays no part.
pub(crate) fn least(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    journal: &mut Journal,
    context: Context<'_>,
) -> Result<Least> {
    let algorithm = &Adapted::without_bound(algorithm);
    if journal.is_empty()
        && let Some(finding) = if_unreadable(algorithm, question, context)?
    {
        return Ok(Least::Unproved { claim: None, finding });
    }
    let mut search = Search { algorithm, question, context, journal, searches: 0, theorem: None };
    let (slope, first) = match context.timed("sampling by exact search", || search.start())? {
        Continue(start) => start,
        Break(finding) => return Ok(Least::Unproved { claim: None, finding }),
    };
    search.from(slope, first)
}

struct Search<'a> {
    algorithm: &'a dyn Algorithm,
    question: &'a ProofQuestion,
    context: Context<'a>,
    journal: &'a mut Journal,
    /// How many searches have been made, or taken from the journal.
    searches: usize,
    /// Of the last constant that was proved, which is the least.
    theorem: Option<Box<Theorem>>,
}

/// A value, or a finding that ends the search early.
type Flow<T> = Result<ControlFlow<Finding, T>>;

impl Search<'_> {
    /// The slope, and the least constant that the samples allow.
    fn start(&mut self) -> Flow<(i64, i64)> {
        let slope = self.slope()?;
        let mut choices = vec![Labels::Usual];
        if self.algorithm.knows() != Knows::Position {
            choices.push(Labels::OfLevels([Level::ONE; 2]));
        }
        // The claim must not be negative at level 1.
        let mut constant = -slope;
        for (distance, &labels) in itertools::iproduct!(SAMPLES, &choices) {
            let Sample { worst, level } = match self.sample(distance, labels)? {
                Break(never) => return Ok(Break(never)),
                Continue(None) => break,
                Continue(Some(sample)) => sample,
            };
            let per_distance = (worst + distance - 1) / distance;
            constant = constant.max(per_distance.saturating_sub(slope.saturating_mul(level.get())));
        }
        Ok(Continue((slope, constant)))
    }

    /// By how many D the worst case grows with each level, rounded up.
    fn slope(&mut self) -> Result<i64> {
        if self.algorithm.knows() != Knows::Distance {
            return Ok(0);
        }
        let mut worst = [0; 2];
        for (worst, level) in worst.iter_mut().zip(LEVELS) {
            let (low, high) = (Level::ONE, Level::new(level)?);
            for levels in [[high, high], [high, low], [low, high]] {
                match self.sample(SLOPE_DISTANCE, Labels::OfLevels(levels))? {
                    Continue(Some(sample)) => *worst = sample.worst.max(*worst),
                    Continue(None) => return Ok(0),
                    // Agents that never meet are looked for again, with smaller labels.
                    Break(_) => {
                        self.journal.searches.push(None);
                        return Ok(0);
                    }
                }
            }
        }
        let per_level = SLOPE_DISTANCE * (LEVELS[1] - LEVELS[0]);
        Ok(((worst[1] - worst[0]).max(0) + per_level - 1) / per_level)
    }

    /// The exact worst case, if search finds it. Agents that never meet are a finding, which the
    /// journal cannot hold.
    fn sample(&mut self, distance: i64, labels: Labels) -> Flow<Option<Sample>> {
        self.searches += 1;
        if let Some(&known) = self.journal.searches.get(self.searches - 1) {
            return Ok(Continue(known));
        }
        let sample = match trial(self.algorithm, self.question, distance, labels, self.context)? {
            Trial::Stands(row) => {
                let level = row.witness.setting()?.level();
                row.worst.filter(|_| row.exact).map(|worst| Sample { worst, level })
            }
            Trial::OutOfRange => None,
            Trial::Beaten(never) => return Ok(Break(Finding::Violated(never))),
            Trial::BeatenIfRepeating => {
                return Ok(Break(Finding::Unknown(vec![Open::beaten_if_repeating(distance)])));
            }
        };
        self.journal.searches.push(sample);
        Ok(Continue(sample))
    }

    /// The least provable constant from `first` on.
    fn from(mut self, slope: i64, first: i64) -> Result<Least> {
        let mut failed = first - 1;
        let mut proved = None;
        let mut steps = STEPS.into_iter();
        loop {
            let next = match proved {
                None => steps.next().map(|step| first + step),
                Some(proved) => (failed + 1 < proved).then(|| failed + (proved - failed) / 2),
            };
            let Some(constant) = next else { break };
            match self.is_proved(slope, constant)? {
                Continue(true) => proved = Some(constant),
                Continue(false) => failed = constant,
                Break(finding) => return Ok(Least::Unproved { claim: None, finding }),
            }
        }

        // With no proof, some distance may be far slower than the samples, or have no meeting at all.
        let below = decide(self.algorithm, &self.claiming(slope, failed)?, self.context)?;
        Ok(match (proved, below.finding) {
            (Some(constant), finding) => Least::Proved {
                claim: claim(slope, constant),
                theorem: self.theorem,
                next_smaller: match finding {
                    Finding::Violated(found) => Some(found),
                    _ => None,
                },
            },
            (None, open @ Finding::Unknown(_)) => Least::Unproved { claim: None, finding: open },
            (None, finding) => Least::Unproved { claim: below.claim, finding },
        })
    }

    fn is_proved(&mut self, slope: i64, constant: i64) -> Flow<bool> {
        if let Some(&(_, known)) = self.journal.proofs.iter().find(|tried| tried.0 == constant) {
            return Ok(Continue(known));
        }
        let question = self.claiming(slope, constant)?;
        let is_proved = match try_proof(self.algorithm, &question, self.context)? {
            Proof::Complete(theorem) => {
                self.theorem = Some(theorem);
                true
            }
            Proof::Misread { difference, .. } => {
                return Ok(Break(Finding::Unknown(vec![Open::of_gap(difference)])));
            }
            Proof::Stuck(..) | Proof::Unread(_) => false,
        };
        self.journal.proofs.push((constant, is_proved));
        Ok(Continue(is_proved))
    }

    fn claiming(&self, slope: i64, constant: i64) -> Result<ProofQuestion> {
        Ok(ProofQuestion { claim: Some(claim(slope, constant).parse()?), ..self.question.clone() })
    }
}

fn claim(slope: i64, constant: i64) -> String {
    match (slope, constant) {
        (0, _) => format!("{constant}*D"),
        (_, 0..) => format!("({slope}*level + {constant})*D"),
        (_, _) => format!("({slope}*level - {})*D", constant.unsigned_abs()),
    }
}
