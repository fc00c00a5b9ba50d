//! Exact search: all labelings, ports, starts and delays of the infinite line at once.
//!
//! The adversary first answers the algorithm's questions itself, which gives `upper`. Then it builds real
//! labels with the worst answers and replays them, which gives `worst`.
//!
//! | part | job |
//! |---|---|
//! | `starts`, `oracle`, `position` | the starts, the adversary's answers, and what ties two positions together |
//! | `graph` | all walks of one agent, with a phase for each combination of answers |
//! | `sweep`, `sieve` | two such graphs against each other, at all delays that can matter |
//! | `scenarios`, `levels`, `findings` | every pair of starts and ports, each against the claim made for it |
//! | `concretise` | real labels that give the worst answers |

mod concretise;
mod findings;
mod graph;
mod levels;
mod oracle;
mod position;

mod scenarios;
mod sieve;
mod starts;
mod sweep;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::incumbent::Incumbent;
use crate::space::Space;
use crate::upper_bound::{Open, UpperBound};
use findings::{Findings, Lead};
use graph::{Halt, Precision};
use itertools::Itertools;
use linemeet_core::{Algorithm, Knows, Limits};
use oracle::{Choice, Opaque, Start};
use scenarios::{Lemma, Scenarios};
use starts::Pairs;

/// How often the abstraction is made more precise before a gap is accepted.
const MAX_REFINEMENTS: usize = 8;
/// Agents with equal colours get so many times the moves that different colours need, and at least so many.
const PATIENCE: u64 = 16;
const LEAST_PATIENCE: u64 = 20_000;
/// Of a walk that ends there, so many colours are realised.
const EQUAL_COLOURS: usize = 64;

/// What is known about all cases. The real ones that are found go to `best`.
pub(crate) fn search(
    algorithm: &dyn Algorithm,
    space: &Space,
    most_labels: u64,
    best: &mut Incumbent,
    context: Context<'_>,
) -> Result<UpperBound> {
    with_pairs(algorithm, space, most_labels, |pairs| {
        refine(algorithm, space, pairs, best, context)
    })
}

/// The same, with no real case.
pub(crate) fn ceiling(
    algorithm: &dyn Algorithm,
    space: &Space,
    most_labels: u64,
    context: Context<'_>,
) -> Result<UpperBound> {
    let precision = coarsest(space);
    with_pairs(algorithm, space, most_labels, |pairs| {
        let space = &for_equal_colours(algorithm, space, pairs, context)?;
        Ok(Scenarios::new(algorithm, space, pairs, &precision, context)
            .run(Lemma::WhereProved)?
            .ceiling())
    })
}

/// Runs `run` on pairs of levels, and if the algorithm turns out to read its own label, on pairs of
/// labels, if there are at most `most_labels`.
fn with_pairs(
    algorithm: &dyn Algorithm,
    space: &Space,
    most_labels: u64,
    mut run: impl FnMut(&Pairs) -> Result<UpperBound, Halt>,
) -> Result<UpperBound> {
    space.validate()?;
    let mut result = match algorithm.knows() {
        Knows::Position => run(&Pairs::of_positions()),
        _ => run(&Pairs::of_levels(space)),
    };
    if let Err(Halt::Opaque(Opaque::OwnLabel)) = result
        && let Some(largest) = space
            .max_label
            .value()
            .to_u64()
            .filter(|&largest| largest <= most_labels && space.levels.is_none())
    {
        result = run(&Pairs::of_labels(largest));
    }
    match result {
        Ok(ceiling) => Ok(ceiling),
        Err(Halt::Opaque(_)) => Ok(UpperBound::open(Open::ReadsLabels)),
        Err(Halt::TooManyBranches) => Ok(UpperBound::open(Open::TooManyBranches)),
        Err(Halt::Error(error)) => Err::<_, Error>(error),
    }
}

/// The colour at stride D binds the adversary, and the position bits of a weight near D or above.
fn coarsest(space: &Space) -> Precision {
    let d = space.distance.get();
    Precision { strides: [d].into(), lowest_bit: u64::from(d.ilog2().saturating_sub(2)) }
}

/// With a small kappa the adversary may give both agents equal colours, in every phase, and then they tend to walk
/// until the moves run out. That shows as well after fewer, unless the user has chosen how many.
fn for_equal_colours(
    algorithm: &dyn Algorithm,
    space: &Space,
    pairs: &Pairs,
    context: Context<'_>,
) -> Result<Space, Halt> {
    let is_short_sighted = |level| !space.kappa.suffices_for(level);
    let mut brief = space.clone();
    if space.limits.moves == Limits::default().moves
        && algorithm.repeats_from().is_none()
        && pairs.starts.iter().flatten().filter_map(Start::level).any(is_short_sighted)
    {
        let precision = coarsest(space);
        let scenarios = Scenarios::new(algorithm, space, pairs, &precision, context);
        if scenarios.run(Lemma::Assumed)?.ceiling().upper.is_ok() {
            brief.limits.moves =
                (PATIENCE * scenarios.moves()).clamp(LEAST_PATIENCE, space.limits.moves);
        }
    }
    Ok(brief)
}

/// Searches and realises until the two agree, remembering more answers each time that forgetting let the
/// adversary contradict itself.
fn refine(
    algorithm: &dyn Algorithm,
    space: &Space,
    pairs: &Pairs,
    best: &mut Incumbent,
    context: Context<'_>,
) -> Result<UpperBound, Halt> {
    let mut precision = coarsest(space);
    let mut known: Option<UpperBound> = None;
    let brief = for_equal_colours(algorithm, space, pairs, context)?;
    for round in 0..MAX_REFINEMENTS {
        let scenarios = Scenarios::new(algorithm, &brief, pairs, &precision, context);
        let findings = scenarios.run(Lemma::WhereProved)?;
        // More precision can exhaust the limits; the coarser answer still stands then.
        let ceiling = known
            .filter(|known| known.upper.is_ok() && findings.ceiling().upper.is_err())
            .unwrap_or(findings.ceiling());
        known = Some(ceiling);
        let mut finer = precision.clone();
        let mut realiser =
            Realiser { algorithm, space, scenarios: &scenarios, best, finer: &mut finer };
        realiser.follow(&findings)?;
        if ceiling.upper == Err(Open::SmallKappa) && !realiser.best.is_final(ceiling) {
            realiser.follow(&scenarios.run(Lemma::Assumed)?)?;
        }
        if algorithm.knows() == Knows::Position {
            finer.lowest_bit = precision.lowest_bit.saturating_sub(2 << round);
        }
        if best.is_final(ceiling) || finer == precision {
            break;
        }
        drop(scenarios);
        precision = finer;
    }
    Ok(known.unwrap_or(UpperBound::open(Open::Sampled)))
}

/// Turns leads into real cases.
struct Realiser<'a> {
    algorithm: &'a dyn Algorithm,
    space: &'a Space,
    scenarios: &'a Scenarios<'a>,
    best: &'a mut Incumbent,
    /// Gathers the strides to which a story gave two colours.
    finer: &'a mut Precision,
}

impl Realiser<'_> {
    fn follow(&mut self, findings: &Findings) -> Result<(), Halt> {
        for lead in &findings.slowest {
            if self.best.reaches(lead.peak) {
                break;
            }
            self.realise(lead, |best| best.reaches(lead.peak))?;
        }
        if let Some(case) = &findings.suspect_case {
            self.best.offer(self.algorithm, case.clone(), self.space)?;
        }
        for lead in &findings.suspects {
            if self.best.violation.is_none() {
                self.realise(lead, |best| best.violation.is_some())?;
            }
        }
        Ok(())
    }

    fn realise(&mut self, lead: &Lead, enough: impl Fn(&Incumbent) -> bool) -> Result<(), Halt> {
        let mut stories = self.scenarios.stories(lead)?;
        if lead.lacked_lemma && lead.peak.open == Some(Open::Moves) {
            // No labels give equal colours in thousands of phases. Those in the first ones may beat the bound.
            stories.truncate(1);
            stories.iter_mut().flatten().for_each(|answers| answers.truncate(EQUAL_COLOURS));
        }
        for story in stories {
            let contradictions = story
                .iter()
                .flat_map(|answers| answers.iter().tuple_windows())
                .filter_map(|pair| match pair {
                    (Choice::Colour { query, .. }, Choice::Colour { query: next, .. })
                        if query == next =>
                    {
                        Some(query.stride)
                    }
                    _ => None,
                });
            self.finer.strides.extend(contradictions);
            let Some((graph, starts)) = concretise::concretise(
                self.space,
                self.scenarios.pairs.get(lead.pair),
                lead.frame,
                &story,
            ) else {
                continue;
            };
            // A claim on the canonical line is that for the usual levels, which the nearest starts may lack.
            let is_canonical = self.algorithm.knows() == Knows::Position;
            let lifted = is_canonical.then(|| levels::lifted(starts, self.scenarios.bits_asked()));
            for starts in std::iter::once(starts).chain(lifted.flatten()) {
                let mut case = self.space.case(self.algorithm, graph.clone(), starts);
                case.delay = lead.peak.delay;
                self.best.offer(self.algorithm, case, self.space)?;
                if enough(self.best) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
