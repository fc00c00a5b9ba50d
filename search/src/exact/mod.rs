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
//! | `realise` | real labels that give the worst answers |

mod findings;
mod graph;
mod levels;
mod oracle;
mod position;
mod realise;
mod scenarios;
mod sieve;
mod starts;
mod sweep;

use crate::attack::{Attack, hunt};
use crate::best::Best;
use crate::ceiling::{Ceiling, Method, Open};
use crate::error::{Error, Result};
use crate::monitor::{Budgeted, Monitor, Quiet};
use crate::plans;
use crate::row::Row;
use crate::space::Space;
use findings::{Findings, Lead};
use graph::{Halt, Precision};
use itertools::Itertools;
use linemeet_core::{Algorithm, Case, Knows, Threshold};
use oracle::{Answer, Opaque};
use scenarios::{Lemma, Scenarios};
use starts::Pairs;

/// For an algorithm that reads its own label, start labels up to this are enumerated.
pub const MAX_ENUMERATED_LABEL: u64 = 512;
/// How often the abstraction is made more precise before a gap is accepted.
const MAX_REFINEMENTS: usize = 8;
/// The tries of local search that follow where exact search leaves a gap.
const TRIES_FOR_GAP: u64 = 4000;

/// The worst case of `algorithm` in `space`: exact where `worst` meets `upper`, else a bracket or a sample.
/// The result does not depend on the number of threads.
pub fn search(algorithm: &dyn Algorithm, space: &Space, monitor: &dyn Monitor) -> Result<Row> {
    if let Some((inner, plain)) = plans::careful::plain(algorithm, space) {
        return plans::careful::row(algorithm, search(inner, &plain, monitor)?, space);
    }
    let monitor = &Budgeted(monitor, space.limits.budget);
    let searched = &space.for_searching();
    let mut best = Best::default();
    if let Some((ceiling, cases)) = plans::search(algorithm, searched, monitor)? {
        cases.into_iter().try_for_each(|case| best.offer(algorithm, case, searched))?;
        return best.confirm(algorithm, ceiling, space);
    }
    let mut ceiling = with_pairs(algorithm, searched, |pairs| {
        refine(algorithm, searched, pairs, &mut best, monitor)
    })?;
    if best.is_final(ceiling) {
        ceiling.method = Method::Answers;
    } else {
        let mut attack = Attack::new(space.clone());
        attack.tries = space.limits.thresholds.pick(Threshold::Budgets, TRIES_FOR_GAP, 20);
        best = best.merge(hunt(algorithm, &attack, &Quiet(monitor))?);
        monitor.check()?;
    }
    let row = best.confirm(algorithm, ceiling, space)?;
    // Shrinking was cut short, and no witness may depend on when a run was stopped.
    searched.limits.budget.check()?;
    Ok(row)
}

/// The slowest real case that enumerating the answers finds, neither shrunk nor replayed. Nothing is
/// sampled, so there is none for an algorithm that reads raw labels.
#[doc(hidden)]
pub fn slowest(
    algorithm: &dyn Algorithm,
    space: &Space,
    monitor: &dyn Monitor,
) -> Result<Option<Case>> {
    let monitor = &Budgeted(monitor, space.limits.budget);
    let space = &space.for_searching();
    let mut best = Best::default();
    with_pairs(algorithm, space, |pairs| refine(algorithm, space, pairs, &mut best, monitor))?;
    Ok(best.into_slowest())
}

/// The abstract half of [`search`] alone: what is known about all cases, with no witness.
pub fn ceiling(algorithm: &dyn Algorithm, space: &Space, monitor: &dyn Monitor) -> Result<Ceiling> {
    if let Some((inner, plain)) = plans::careful::plain(algorithm, space) {
        return Ok(plans::careful::ceiling(ceiling(inner, &plain, monitor)?, space));
    }
    let space = &space.for_searching();
    if let Some(ceiling) = plans::ceiling(algorithm, space, monitor)? {
        return Ok(ceiling);
    }
    let precision = coarsest(space);
    with_pairs(algorithm, space, |pairs| {
        Ok(Scenarios::new(algorithm, space, pairs, &precision, monitor)
            .run(Lemma::WhereProved)?
            .ceiling())
    })
}

/// Runs `run` on pairs of levels, and if the algorithm turns out to read its own label, on pairs of labels.
fn with_pairs(
    algorithm: &dyn Algorithm,
    space: &Space,
    mut run: impl FnMut(&Pairs) -> Result<Ceiling, Halt>,
) -> Result<Ceiling> {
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
            .filter(|&largest| largest <= MAX_ENUMERATED_LABEL && space.levels.is_none())
    {
        result = run(&Pairs::of_labels(largest));
    }
    match result {
        Ok(ceiling) => Ok(ceiling),
        Err(Halt::Opaque(_)) => Ok(Ceiling::open(Open::ReadsLabels)),
        Err(Halt::TooManyBranches) => Ok(Ceiling::open(Open::TooManyBranches)),
        Err(Halt::Error(error)) => Err::<_, Error>(error),
    }
}

/// The colour at stride D binds the adversary, and the position bits of a weight near D or above.
fn coarsest(space: &Space) -> Precision {
    let d = space.distance.get();
    Precision { strides: [d].into(), lowest_bit: u64::from(d.ilog2().saturating_sub(2)) }
}

/// Searches and realises until the two agree, remembering more answers each time that forgetting let the
/// adversary contradict itself.
fn refine(
    algorithm: &dyn Algorithm,
    space: &Space,
    pairs: &Pairs,
    best: &mut Best,
    monitor: &dyn Monitor,
) -> Result<Ceiling, Halt> {
    let mut precision = coarsest(space);
    let mut known: Option<Ceiling> = None;
    for round in 0..MAX_REFINEMENTS {
        let scenarios = Scenarios::new(algorithm, space, pairs, &precision, monitor);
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
    Ok(known.unwrap_or(Ceiling::open(Open::Sampled)))
}

/// Turns leads into real cases.
struct Realiser<'a> {
    algorithm: &'a dyn Algorithm,
    space: &'a Space,
    scenarios: &'a Scenarios<'a>,
    best: &'a mut Best,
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

    fn realise(&mut self, lead: &Lead, enough: impl Fn(&Best) -> bool) -> Result<(), Halt> {
        for story in self.scenarios.stories(lead)? {
            let contradictions = story
                .iter()
                .flat_map(|answers| answers.iter().tuple_windows())
                .filter_map(|pair| match pair {
                    (Answer::Colour { window, .. }, Answer::Colour { window: next, .. })
                        if window == next =>
                    {
                        Some(window.stride)
                    }
                    _ => None,
                });
            self.finer.strides.extend(contradictions);
            let Some((graph, starts)) = realise::realise(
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
