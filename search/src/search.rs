//! The worst case on the infinite line.
//!
//! A search closes in on the maximum from both sides. An [`UpperBound`] says that no case takes longer than some
//! time. The [`Incumbent`] is the slowest real case found. If the two agree, the answer is exact.
//!
//! [`engines::TABLE`] says which engines work on them. This file runs those engines, and logs each choice.

use crate::attack::{Attack, local_search};
use crate::context::Context;
use crate::engines::{self, Engine, MAX_ENUMERATED_LABEL, Situation, start_labels_up_to};
use crate::error::{Error, Result};
use crate::exact::{self, Obstacle, StartPairs};
use crate::incumbent::Incumbent;
use crate::monitor::Monitor;
use crate::plans::{self, careful};
use crate::row::Row;
use crate::space::Space;
use crate::symbolic;
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{Algorithm, Case, Threshold};
use std::fmt::Display;

/// The tries of local search that follow where the other engines leave a gap.
const TRIES_FOR_GAP: u64 = 4000;
/// The same in tests that force thresholds small.
const SMALL_TRIES_FOR_GAP: u64 = 20;

/// The worst case of `algorithm` in `space`: exact where `worst` meets `upper`, else a bracket or a sample.
/// The result does not depend on the number of threads.
pub fn search(algorithm: &dyn Algorithm, space: &Space, monitor: &dyn Monitor) -> Result<Row> {
    let context = Context::of(space.limits, monitor);
    search_to_the_end(algorithm, space, context)
}

/// [`search_until_stopped`], where a stop is always an error.
fn search_to_the_end(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<Row> {
    let row = search_until_stopped(algorithm, space, context)?;
    if row.open == Some(Open::Interrupted) { Err(Error::Interrupted) } else { Ok(row) }
}

/// Like [`search`], but a search that is stopped when it has a case and no upper bound gives that case, with
/// [`Open::Interrupted`].
pub(crate) fn search_until_stopped(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<Row> {
    let searched = space.for_searching();
    searched.validate()?;
    let distance = space.distance;
    let mut search = Search { now: Situation::new(algorithm, &searched), asked: space, context };
    for rule in &engines::TABLE {
        if !(rule.applies)(&search.now) {
            continue;
        }
        let engine = rule.engine;
        context.explain(format_args!("D = {distance}: trying {engine}, because {}", rule.because));
        let row = context.timed(format_args!("D = {distance}: {engine}"), || search.run(engine))?;
        if let Some(row) = row {
            return Ok(row);
        }
    }

    let Situation { incumbent, bound, detail, .. } = search.now;
    let row = Row { detail, ..incumbent.confirm(algorithm, bound, space, context)? };
    // Shrinking may have been cut short, and no finished row may depend on when a run was stopped.
    if row.open != Some(Open::Interrupted) {
        searched.limits.budget.check()?;
    }
    Ok(row)
}

/// One search, with a method for each engine.
struct Search<'a> {
    /// Its space is the one [for searching](Space::for_searching).
    now: Situation<'a>,
    /// The space as the caller gave it.
    asked: &'a Space,
    context: Context<'a>,
}

impl Search<'_> {
    /// Runs one engine. It returns a row only if that is the whole answer, with its witness confirmed.
    fn run(&mut self, engine: Engine) -> Result<Option<Row>> {
        let Situation { algorithm, space, .. } = self.now;
        match engine {
            Engine::CarefulReduction => return self.careful_reduction(),
            Engine::Plans => self.plans()?,
            Engine::Answers => self.answers(engine, &StartPairs::coarsest(algorithm, space))?,
            Engine::AnswersForEachLabelPair => {
                if let Some(largest) = start_labels_up_to(space, MAX_ENUMERATED_LABEL) {
                    self.answers(engine, &StartPairs::of_labels(largest))?;
                }
            }
            Engine::Symbolic => self.symbolic()?,
            Engine::LocalSearch => self.local_search()?,
        }
        Ok(None)
    }

    fn settle(&mut self, bound: UpperBound, detail: Option<String>) {
        self.now.bound = bound;
        self.now.detail = detail;
        self.now.is_settled = true;
    }

    fn explain_failure(&self, engine: Engine, why: impl Display) {
        let distance = self.asked.distance;
        self.context.explain(format_args!("D = {distance}: {engine} gives no upper bound: {why}"));
    }

    fn careful_reduction(&self) -> Result<Option<Row>> {
        let algorithm = self.now.algorithm;
        let Some((inner, plain_space)) = careful::plain(algorithm, self.asked) else {
            return Ok(None);
        };
        let plain_row = search_to_the_end(inner, &plain_space, self.context)?;
        careful::row(algorithm, plain_row, self.asked).map(Some)
    }

    fn plans(&mut self) -> Result<()> {
        let Situation { algorithm, space, .. } = self.now;
        let (bound, slowest) = plans::search(algorithm, space, self.context)?;
        if let Some(case) = slowest {
            self.now.incumbent.offer(algorithm, case, space)?;
        }
        self.settle(bound, None);
        Ok(())
    }

    fn answers(&mut self, engine: Engine, pairs: &StartPairs) -> Result<()> {
        let Situation { algorithm, space, .. } = self.now;
        let incumbent = Some(&mut self.now.incumbent);
        let found = match exact::search(algorithm, space, pairs, incumbent, self.context)? {
            // The two agents' branches were too many together, though each agent's could be listed.
            Ok(bound) if bound.upper == Err(Open::TooManyBranches) => {
                Err(Obstacle::TooManyBranches)
            }
            found => found,
        };
        // If this is only the fallback for symbolic search and fails too, then that engine's reason is the one to
        // report: it names what to change in the script.
        let is_fallback = self.now.has_tried_symbolic;
        match found {
            Ok(bound) => {
                if let Err(why) = bound.upper {
                    self.explain_failure(engine, why);
                }
                if bound.upper.is_ok() || !is_fallback {
                    self.settle(bound.by(Method::Answers), None);
                }
            }
            Err(obstacle) => {
                self.explain_failure(engine, obstacle);
                self.now.obstacle = Some(obstacle);
                if !is_fallback {
                    self.now.bound = UpperBound::open(obstacle.into());
                }
            }
        }
        Ok(())
    }

    fn symbolic(&mut self) -> Result<()> {
        let Situation { algorithm, space, .. } = self.now;
        let found = symbolic::search(algorithm, space, &mut self.now.incumbent, self.context)?;
        let Some((bound, detail)) = found else { return Ok(()) };
        match (bound.upper, &detail) {
            (Ok(_), _) => {}
            (Err(why), None) => self.explain_failure(Engine::Symbolic, why),
            (Err(why), Some(detail)) => {
                self.explain_failure(Engine::Symbolic, format_args!("{why} ({detail})"));
            }
        }
        self.now.has_tried_symbolic = true;
        // These two are limits of the engine. Every other reason is a fact about the algorithm, or a stop.
        self.now.is_settled = !matches!(bound.upper, Err(Open::NotModelled | Open::TooLarge));
        self.now.bound = bound;
        self.now.detail = detail;
        Ok(())
    }

    fn local_search(&mut self) -> Result<()> {
        let thresholds = self.asked.limits.thresholds;
        let mut attack = Attack::new(self.asked.clone());
        attack.tries = thresholds.pick(Threshold::Budgets, TRIES_FOR_GAP, SMALL_TRIES_FOR_GAP);
        let found = local_search(self.now.algorithm, &attack, self.context.quiet())?;
        self.now.incumbent = std::mem::take(&mut self.now.incumbent).merge(found);

        let bound = self.now.bound;
        if self.context.should_stop() {
            // The worst case now depends on when the stop came, so the row must not pass for a finished one.
            self.settle(UpperBound::open(Open::Interrupted), None);
        } else if bound.upper.is_err() && bound.method == Method::Answers {
            // The enumeration established nothing, so all that the row says comes from samples.
            self.now.bound = bound.by(Method::Sampling);
        }
        Ok(())
    }
}

/// The slowest real case that the enumeration of answers finds, neither shrunk nor replayed. Nothing is
/// sampled, so there is none for an algorithm that reads raw labels.
#[doc(hidden)]
pub fn slowest(
    algorithm: &dyn Algorithm,
    space: &Space,
    monitor: &dyn Monitor,
) -> Result<Option<Case>> {
    let context = Context::of(space.limits, monitor);
    let mut incumbent = Incumbent::default();
    by_answers_alone(algorithm, &space.for_searching(), Some(&mut incumbent), context)?;
    Ok(incumbent.into_slowest())
}

/// The upper bound alone: what is known about all cases, with no witness.
///
/// It is quicker than [`search`], and may be higher. It uses only the engines that need no real cases, so it
/// neither refines an abstraction nor searches symbolically.
pub fn ceiling(
    algorithm: &dyn Algorithm,
    space: &Space,
    monitor: &dyn Monitor,
) -> Result<UpperBound> {
    let context = Context::of(space.limits, monitor);
    upper_bound(algorithm, space, context)
}

fn upper_bound(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<UpperBound> {
    if let Some((inner, plain_space)) = careful::plain(algorithm, space) {
        return Ok(careful::upper_bound(upper_bound(inner, &plain_space, context)?, space));
    }
    let space = &space.for_searching();
    if plans::applies(algorithm, space) {
        plans::upper_bound(algorithm, space, context)
    } else {
        by_answers_alone(algorithm, space, None, context)
    }
}

/// The enumeration of answers, and if the algorithm reads its own label, the same for each pair of labels.
fn by_answers_alone(
    algorithm: &dyn Algorithm,
    space: &Space,
    mut incumbent: Option<&mut Incumbent>,
    context: Context<'_>,
) -> Result<UpperBound> {
    space.validate()?;
    let mut enumerate =
        |pairs| exact::search(algorithm, space, &pairs, incumbent.as_deref_mut(), context);
    let mut found = enumerate(StartPairs::coarsest(algorithm, space))?;
    if found == Err(Obstacle::ReadsOwnLabel)
        && let Some(largest) = start_labels_up_to(space, MAX_ENUMERATED_LABEL)
    {
        found = enumerate(StartPairs::of_labels(largest))?;
    }
    Ok(found.unwrap_or_else(|obstacle| UpperBound::open(obstacle.into())))
}
