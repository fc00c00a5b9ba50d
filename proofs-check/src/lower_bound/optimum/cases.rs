//! Deciding a game by cases, in the style of *cube-and-conquer*.
//!
//! A *case*, or cube, is a census: it fixes how many labels step forward, stay and step backward in round 1. Take
//! adjacent agents that have four rounds and read only their own labels. The case "four labels, and all stay" has no
//! strategy. Now a strategy for many labels is also one for any few of them. So no strategy for any number of labels
//! has four that stay, and all larger cases with four such labels are settled too.
//!
//! That is why the cases are tried by rising size, first those of 2 labels, then those of 3, and so on. A case that
//! contains a refuted one is skipped. The search ends in one of three ways:
//!
//! - A case with all N labels has a strategy. The answer is yes.
//! - At some size, every case is refuted or skipped. The answer is no, often long before the size N.
//! - The cases of some size are too large. Then `synthesis` takes over.
//!
//! With its first steps fixed, a case has few enough plays to exclude all lost ones at once. So it takes just one call
//! of the solver, and the cases of one size run in parallel.

use super::adversary::{Agents, continue_if, for_each_play};
use super::answer::Optimum;
use super::attempt::{Attempt, Finding};
use super::census::Census;
use super::game::Game;
use super::play::{End, Opening};
use super::strategy::Strategy;
use crate::lower_bound::linial::Effort;
use itertools::Itertools;
use linemeet_core::Threshold;
use linemeet_search::parallel::{appended, merge_until};
use linemeet_search::sat::Cnf;
use linemeet_search::{Context, Error, Result};

/// With more labels than this there are too many cases.
const MAX_LABELS: u32 = 16;
/// The most lost plays in all cases of one size. Beyond that, they are better added only when they are needed.
const MAX_LOST_PLAYS: u64 = 2_000_000;
/// Of the nine pairs of steps in the last round of a lost play, about so many lose.
const CLAUSES_PER_LOST_PLAY: f64 = 6.0;
/// The solver's budget for the guess that comes before the search.
const GUESS_CONFLICTS: u32 = 20_000;

/// Whether the method could be used.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Cases {
    /// It could. The answer is still unknown if the solver ran out of conflicts.
    Tried,
    TooLarge,
}

/// Decides the game by cases, and writes what it finds into `optimum`.
pub(super) fn solve_by_cases(
    game: Game,
    optimum: &mut Optimum,
    effort: &Effort,
    context: Context<'_>,
) -> Result<Cases> {
    if let Some(guess) = guess(game, effort, context)? {
        guess.count_in(optimum);
        if let Finding::Wins(strategy) = guess.finding {
            optimum.formula = guess.formula;
            optimum.say_yes(strategy, context)?;
            return Ok(Cases::Tried);
        }
    }
    let mut cover = Cover::default();
    match search_by_size(game, &mut cover, optimum, effort, context) {
        Ok(Outcome::Wins { strategy, formula }) => {
            optimum.formula = formula;
            optimum.say_yes(*strategy, context)?;
        }
        Ok(Outcome::AllRefuted) => cover.prove(optimum, effort, context)?,
        Ok(Outcome::OutOfConflicts) => cover.leave_to_another_solver(optimum),
        Ok(Outcome::TooLarge) => return Ok(Cases::TooLarge),
        Err(Error::Interrupted) => {
            cover.leave_to_another_solver(optimum);
            return Err(Error::Interrupted);
        }
        Err(error) => return Err(error),
    }
    Ok(Cases::Tried)
}

/// Tries one likely case of all N labels briefly, since a yes need not wait for the smaller cases.
fn guess(game: Game, effort: &Effort, context: Context<'_>) -> Result<Option<Attempt>> {
    let census = Census::likely(game.labels);
    if !is_small_enough(game, &[census], effort) {
        return Ok(None);
    }
    let brief = Effort { conflicts: effort.conflicts.min(GUESS_CONFLICTS), ..*effort };
    context.planned(1);
    context.timed("guessing a case", || Attempt::run(game, census, &brief, context)).map(Some)
}

/// How the search through the sizes ended.
enum Outcome {
    /// A case of all N labels, with this formula, has this strategy.
    Wins {
        strategy: Box<Strategy>,
        formula: Cnf,
    },
    AllRefuted,
    /// Some case of N labels was not decided.
    OutOfConflicts,
    TooLarge,
}

/// Tries the cases by rising size, and keeps `cover` up to date.
fn search_by_size(
    game: Game,
    cover: &mut Cover,
    optimum: &mut Optimum,
    effort: &Effort,
    context: Context<'_>,
) -> Result<Outcome> {
    for size in 2..=game.labels {
        let mut cases = Census::all(size);
        cases.retain(|&case| !cover.rules_out(case));
        let smaller_game = Game { labels: size, ..game };
        if !is_small_enough(smaller_game, &cases, effort) {
            return Ok(Outcome::TooLarge);
        }

        // A strategy for fewer than N labels decides nothing, so only a win at the last size ends the work early.
        let is_last_size = size == game.labels;
        let ends_the_work = |attempts: &Vec<Attempt>| {
            is_last_size && attempts.last().is_some_and(Attempt::has_strategy)
        };
        let try_case = |index: usize, _: &dyn Fn() -> bool| {
            Attempt::run(smaller_game, cases[index], effort, context).map(|attempt| vec![attempt])
        };
        context.planned(cases.len() as u64);
        let attempts = context.timed(format!("the cases of {size} labels"), || {
            merge_until(0..cases.len(), try_case, ends_the_work, appended)
        })?;

        // The cases of this size take the place of the smaller ones that were not refuted.
        cover.open_formulas.clear();
        for attempt in attempts {
            attempt.count_in(optimum);
            let Attempt { census, formula, finding, .. } = attempt;
            match finding {
                Finding::Wins(strategy) if is_last_size => {
                    return Ok(Outcome::Wins { strategy: Box::new(strategy), formula });
                }
                Finding::Wins(_) | Finding::OutOfConflicts => cover.open_formulas.push(formula),
                Finding::Refuted => {
                    cover.refuted.push(census);
                    cover.refuted_formulas.push(formula);
                }
            }
        }
        if cover.open_formulas.is_empty() {
            return Ok(Outcome::AllRefuted);
        }
    }
    Ok(Outcome::OutOfConflicts)
}

/// Cases that cover all strategies: every winning strategy for N labels, or its mirror image, contains one of them.
#[derive(Default)]
struct Cover {
    /// The cases of any size that have no strategy.
    refuted: Vec<Census>,
    /// Their formulas, in the same order.
    refuted_formulas: Vec<Cnf>,
    /// The formulas of the other cases of the last size that was finished.
    open_formulas: Vec<Cnf>,
}

impl Cover {
    fn rules_out(&self, case: Census) -> bool {
        self.refuted.iter().any(|&smaller| case.contains(smaller))
    }

    /// Answers no, when no case is open. The proofs of the cases are joined into one, which is checked.
    fn prove(self, optimum: &mut Optimum, effort: &Effort, context: Context<'_>) -> Result<()> {
        let refute = || Cnf::refute_each(&self.refuted_formulas, effort.limits, &context);
        match context.timed("writing and checking the proof", refute) {
            Ok((formula, proof)) => {
                optimum.cases = self.refuted;
                optimum.formula = formula;
                optimum.say_no(proof);
                Ok(())
            }
            Err(Error::Interrupted) => {
                self.leave_to_another_solver(optimum);
                Err(Error::Interrupted)
            }
            Err(error) => Err(error),
        }
    }

    /// Gives an unknown answer the formula "one of these cases has a strategy". Refuting it would show a no.
    fn leave_to_another_solver(self, optimum: &mut Optimum) {
        let mut formulas = self.refuted_formulas;
        formulas.extend(self.open_formulas);
        // Before the first size is finished nothing is covered, and "one of no cases" would be false.
        if !formulas.is_empty() {
            optimum.formula = Cnf::any_of(&formulas);
        }
    }
}

/// Whether the formulas of these cases can hold all their lost plays.
fn is_small_enough(game: Game, cases: &[Census], effort: &Effort) -> bool {
    if game.labels > MAX_LABELS {
        return false;
    }
    let most = effort.limits.thresholds.pick(Threshold::Budgets, MAX_LOST_PLAYS, 100);
    // How many plays are lost from an opening depends on the first steps of its two labels, and not on their names.
    // So each pair of first steps is played once, on the labels 1 and 2, and counts for all pairs of labels that have it.
    let label_pairs_by_steps =
        cases.iter().flat_map(|census| census.first_steps().into_iter().permutations(2)).counts();
    let mut lost_plays = 0;
    for (first_steps, label_pairs) in label_pairs_by_steps {
        let strategy = Strategy::with_first_steps(game, first_steps);
        for setup in game.setups() {
            let opening = Opening { setup, labels: [1, 2] };
            for_each_play(&strategy, Agents::FreeAfterFirstStep, opening, &mut |_, end| {
                if end == End::Lost {
                    lost_plays += label_pairs as u64;
                }
                continue_if(lost_plays <= most)
            });
        }
    }
    let clauses = CLAUSES_PER_LOST_PLAY * lost_plays as f64;
    let literals = 2.0 * clauses;
    lost_plays <= most && Cnf::would_fit(0.0, clauses, literals, effort.limits).is_ok()
}
