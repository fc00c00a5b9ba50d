//! The main loop of symbolic search: *counterexample-guided abstraction refinement* (CEGAR; Clarke and others, 2000).
//!
//! The search keeps a number `upper`, and this invariant: every case that the formula has blocked meets within `upper`.
//! It begins with nothing blocked and `upper` at -1. In each turn the solver proposes a *model*: labels, ports and a
//! delay that are not blocked. A search might go like this:
//!
//! | the model | what is done | `upper` |
//! |---|---|---|
//! | meets in round 7 | that is above `upper`, so real labels are found and run; their worst delay takes 19 rounds | 19 |
//! | meets in round 12 | a clause blocks all cases that have the two legs which met | 19 |
//! | meets in round 30, but has a < b < c < a | no line is like that, and a constraint now says so | 19 |
//! | meets in round 23 | real labels are found and run | 23 |
//! | there is none | every case is blocked, so all meet within 23 | 23 |
//!
//! To *sweep* a model is to look for the first meeting of its two walks, at one delay or at all. A *guard* is a
//! condition on the unknowns, which a model makes true or false. A clause blocks the cases in which certain guards
//! hold.
//!
//! `upper` only grows, so a clause stays true once it is made. This file has the turns. `worst` has what happens with a
//! model that is slower than `upper`.

use super::concretise::{Concretised, concretise, similar_models};
use super::crosscheck::CrossCheck;
use super::logic::{Formula, Found, Model};
use super::no_bound::NoBound;
use super::reading::{Ending, MAX_LEGS, Role, Script, Unroller, Walks};
use super::refine::{BlockingClauses, Survivor, Sweep, Swept};
use super::unknowns::{Claims, EARLY, LATE, UnknownDelay, UnknownLine};
use super::worst::{Miss, Unexplained, WorstSoFar};
use crate::context::Context;
use crate::draw::Random;
use crate::error::Result;
use crate::incumbent::Incumbent;
use crate::monitor::Monitor;
use crate::space::Space;
use crate::upper_bound::UpperBound;
use linemeet_core::meeting::Delays;
use linemeet_core::{Algorithm, Round, Threshold};
use linemeet_symbolic::Guard;
use rand::{Rng, SeedableRng};
use std::time::{Duration, Instant};

/// After this many models for which no real line was found, the search raises `upper` without a witness.
const MAX_MISSES: usize = 64;
/// A sweep of all delays has paid if it gave so many new clauses.
const WORTHWHILE_CLAUSES: usize = 2;
/// At most so many models in a row are swept at their own delay only.
const MAX_BACKOFF: u32 = 15;
/// A script that has compared more pairs of labels than this is taken to compare them wherever it goes.
const MANY_ORDERS: usize = 32;

/// Searches the space, checks what it found, and gives the upper bound.
pub fn search<'a>(
    algorithm: &'a dyn Algorithm,
    script: Script,
    space: &'a Space,
    incumbent: &'a mut Incumbent,
    context: Context<'a>,
) -> Result<UpperBound, NoBound> {
    let mut search = Cegar::new(algorithm, script, space, incumbent, context)?;
    let blocked_all =
        context.timed("symbolic search: the refinement loop", || search.block_all_cases());
    context.explain(format_args!(
        "symbolic search: of that, reading the script took {:.3} s, and solving {:.3} s, for {} clauses",
        search.walks.script.reading_time.get().as_secs_f64(),
        search.solving_time.as_secs_f64(),
        search.clauses.len(),
    ));
    blocked_all?;
    let bound = search.worst.upper_bound(&search.line)?;

    let cnf = search.line.formula.take_final_cnf();
    let witnesses = std::mem::take(&mut search.worst.witnesses);
    context.timed("symbolic search: the cross-check with the real algorithm", || {
        search.cross_check().run(witnesses, bound, context)
    })?;
    // The second solver needs the memory.
    drop(search);
    let proof = context.timed("symbolic search: writing and checking the proof", || {
        cnf.refute(space.limits, &context)
    })?;
    Monitor::refuted(&context, &cnf, proof.path());
    Ok(bound)
}

/// Exponential backoff for the sweep of all delays, which costs much more than that of one and often adds nothing.
#[derive(Default)]
struct Backoff {
    /// `pause` is how many models skip that sweep since it last gave too few clauses. `left` of them are still to come.
    pause: u32,
    left: u32,
}

impl Backoff {
    /// Whether this model is to be swept at all delays.
    fn is_due(&mut self) -> bool {
        let is_due = self.left == 0;
        self.left = self.left.saturating_sub(1);
        is_due
    }

    fn record(&mut self, new_clauses: usize) {
        let has_paid = new_clauses >= WORTHWHILE_CLAUSES;
        self.pause = if has_paid { 0 } else { (2 * self.pause + 1).min(MAX_BACKOFF) };
        self.left = self.pause;
    }
}

/// The state of the loop.
struct Cegar<'a> {
    algorithm: &'a dyn Algorithm,
    line: UnknownLine<'a>,
    walks: Walks,
    clauses: BlockingClauses,
    worst: WorstSoFar<'a>,
    backoff: Backoff,
    random: Random,
    /// The most legs of one agent that a sweep has needed.
    most_legs: usize,
    solving_time: Duration,
}

impl<'a> Cegar<'a> {
    fn new(
        algorithm: &'a dyn Algorithm,
        script: Script,
        space: &'a Space,
        incumbent: &'a mut Incumbent,
        context: Context<'a>,
    ) -> Result<Self> {
        let mut line = UnknownLine::new(Formula::new(space.limits, context), space);
        let mut delay = UnknownDelay::new(&mut line.formula);
        delay.keep_within(&mut line.formula, *space.delays.start(), *space.delays.end());
        let clauses = BlockingClauses::new(delay, Claims::new(algorithm, &mut line)?);
        Ok(Self {
            algorithm,
            line,
            walks: Walks::new(script),
            clauses,
            worst: WorstSoFar::new(algorithm, space, incumbent),
            backoff: Backoff::default(),
            random: Random::seed_from_u64(0),
            most_legs: 0,
            solving_time: Duration::ZERO,
        })
    }

    /// Takes turns until the formula has no model.
    fn block_all_cases(&mut self) -> Result<(), NoBound> {
        let mut hints = self.starts_have_top_levels();
        loop {
            if let Some(model) = self.next_model(&hints)? {
                self.examine(model)?;
            } else if !hints.is_empty() {
                hints.pop();
            } else if !self.worst.misses.is_empty() {
                self.worst.accept_mildest_miss(&self.line, &mut self.clauses)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Long labels tend to be the slow ones, and a high `upper` early on saves many small steps. So the first models are
    /// asked for under these guards.
    fn starts_have_top_levels(&mut self) -> Vec<Guard> {
        let mut guards = Vec::new();
        for (agent, start) in self.line.starts().into_iter().enumerate() {
            if let Some(limit) = self.line.limit(start) {
                guards.push(self.line.has_level(agent, limit.level()));
            }
        }
        guards
    }

    /// A model in which the hints hold, and which is not like one that gave no real line.
    fn next_model(&mut self, hints: &[Guard]) -> Result<Option<Model>> {
        if self.worst.misses.len() >= MAX_MISSES {
            return Ok(None);
        }
        let unlike_misses = self.worst.misses.iter().map(|miss| !miss.similar_models);
        let assumed: Vec<_> = unlike_misses.chain(hints.iter().copied()).collect();
        let begun = Instant::now();
        let found = self.line.formula.find(&assumed, None)?;
        self.solving_time += begun.elapsed();
        Ok(if let Found::Model(model) = found { Some(model) } else { None })
    }

    /// One turn of the loop. It blocks the model, or shows that no line is like it, or runs a real case for it, or sets
    /// it aside as a miss. It may instead find that more of the script must be read.
    fn examine(&mut self, mut model: Model) -> Result<(), NoBound> {
        let roles =
            [EARLY, LATE].map(|agent| self.walks.role_in(&mut self.line, agent, &mut model));
        let clauses_before = self.clauses.len();
        let swept = self.try_to_block(&mut model, roles)?;
        // Reading more of the script may have added constraints, and the model may break those.
        let is_current = self.line.formula.is_current(&model);

        let Swept::Survived(survivor) = swept else {
            if is_current && self.clauses.len() == clauses_before {
                return Err(NoBound::disagreement("the solver offers a case that was excluded"));
            }
            return Ok(());
        };
        if let Some((agent, Ending::ReadTooLittle)) = survivor.ending
            && self.walks.widen(&mut self.line, roles[agent])
        {
            return Ok(());
        }
        if is_current { self.make_real(model, roles, survivor) } else { Ok(()) }
    }

    /// Sweeps a model at its own delay, and now and then at all others too, since its walks are at hand.
    fn try_to_block(&mut self, model: &mut Model, roles: [Role; 2]) -> Result<Swept> {
        let claim = self.clauses.claims.bound(|guard| self.line.formula.holds(guard, model));
        let allowed = claim.map_or(self.worst.upper, |claim| claim.min(self.worst.upper));
        let delay = self.clauses.delay.value(&self.line.formula, model);
        let swept = self.sweep(model, roles, Some(delay), Some(allowed))?;
        if matches!(swept, Swept::Survived(_)) || !self.backoff.is_due() {
            return Ok(swept);
        }
        let clauses_before = self.clauses.len();
        let swept = self.sweep(model, roles, None, Some(allowed))?;
        self.sweep_other_orders(model, roles, allowed)?;
        self.backoff.record(self.clauses.len() - clauses_before);
        Ok(swept)
    }

    /// A script that compares labels wherever it goes needs a few clauses for each delay, and the solver would bring
    /// them up one by one. Sweeps with random orders find many at once. Those need not be the orders of any line: a
    /// clause is true whatever model it came from.
    fn sweep_other_orders(
        &mut self,
        model: &Model,
        roles: [Role; 2],
        allowed: Round,
    ) -> Result<()> {
        while self.compares_everywhere() {
            let orders = self.line.orders.values().map(|&order| (order, self.random.random()));
            let mut varied = self.line.formula.vary(model, orders);
            let clauses_before = self.clauses.len();
            self.sweep(&mut varied, roles, None, Some(allowed))?;
            if self.clauses.len() < clauses_before + WORTHWHILE_CLAUSES {
                break;
            }
        }
        Ok(())
    }

    fn compares_everywhere(&self) -> bool {
        self.line.orders.len()
            > self.line.space.limits.thresholds.pick(Threshold::Waves, MANY_ORDERS, 0)
    }

    /// Sweeps a model at one delay, or at all. With `allowed`, each meeting within that gives a clause. Without it, the
    /// sweep only measures.
    fn sweep(
        &mut self,
        model: &mut Model,
        roles: [Role; 2],
        delay: Option<Round>,
        allowed: Option<Round>,
    ) -> Result<Swept> {
        let takes_later_touches = delay.is_some() && self.compares_everywhere();
        let max_legs = MAX_LEGS.min(self.line.space.limits.moves) as usize;
        let rules = self.worst.rules;
        let (first, last) = delay.map_or(rules.delays.range().into_inner(), |delay| (delay, delay));
        let (walks, script) = self.walks.open(&mut self.line, roles);
        let mut sweep = Sweep {
            unroller: Unroller { line: &mut self.line, model, script: Some(script), max_legs },
            walks,
            unrolled: Default::default(),
            clauses: allowed.is_some().then_some(&mut self.clauses),
            rules,
            allowed: allowed.unwrap_or(Round::MAX),
            alive: Delays::range(first, last),
            takes_later_touches,
            worst: None,
        };
        let swept = sweep.run()?;
        for unrolled in &sweep.unrolled {
            self.most_legs = self.most_legs.max(unrolled.legs.len());
        }
        Ok(swept)
    }

    /// Looks for a real line that is like a model which could not be blocked, and runs it.
    fn make_real(
        &mut self,
        mut model: Model,
        roles: [Role; 2],
        survivor: Survivor,
    ) -> Result<(), NoBound> {
        let colours: Vec<_> =
            roles.iter().flat_map(|&role| &self.walks.of(role).colours).copied().collect();
        match concretise(self.algorithm, &mut self.line, &mut model, &colours)? {
            Concretised::Spurious => {}
            Concretised::NotFound => {
                let similar_models = similar_models(&mut self.line, &mut model, &colours);
                let measure = match self.sweep(&mut model, roles, None, None)? {
                    Swept::AllMet { worst } => Some(worst),
                    Swept::Survived(_) => None,
                };
                self.worst.misses.push(Miss { similar_models, measure });
            }
            Concretised::Found(case) => {
                if let Some(Unexplained { case, otherwise }) =
                    self.worst.take_witness(*case, survivor, &mut self.line, &mut self.clauses)?
                {
                    // The real run does not bear the model out. A misreading of the script is the likeliest reason.
                    self.cross_check().run_on(case)?;
                    return Err(otherwise);
                }
            }
        }
        Ok(())
    }

    fn cross_check(&mut self) -> CrossCheck<'_, 'a> {
        CrossCheck::new(self.algorithm, &mut self.line, &mut self.walks, self.most_legs)
    }
}
