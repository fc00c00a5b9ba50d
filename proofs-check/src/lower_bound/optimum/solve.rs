//! Which method decides a game.
//!
//! | when | method | why |
//! |---|---|---|
//! | symmetry is to be kept | `synthesis` | the cases rest on renaming the labels |
//! | fewer than 4 labels | `synthesis` | so few labels gain nothing from cases |
//! | otherwise | `cases` | a small case that is refuted settles many large ones |
//! | the cases turn out too large | then `synthesis` | it stores only the plays that matter |

use super::answer::Optimum;
use super::cases::{Cases, solve_by_cases};
use super::game::Game;
use super::synthesis::solve_by_synthesis;
use crate::lower_bound::linial::{Effort, Symmetry};
use linemeet_core::Error::TooLarge;
use linemeet_core::Threshold;
use linemeet_search::{Context, Error, Monitor, Result};

const MIN_LABELS_FOR_CASES: u32 = 4;

impl Game {
    /// Decides the game. Each call of the solver has the budget [`Effort::conflicts`]. If that or the monitor
    /// stops it, the answer is unknown.
    pub fn solve(&self, effort: &Effort, monitor: &dyn Monitor) -> Result<Optimum> {
        let context = Context::of(effort.limits, monitor);
        let mut optimum = Optimum::default();
        match decide(*self, &mut optimum, effort, context) {
            // Running out of time or memory is no error. The answer stays unknown, and keeps the counts so far.
            Ok(()) | Err(Error::Interrupted) => {}
            Err(Error::Model(error @ TooLarge { .. })) => {
                optimum.too_large = Some(error.to_string());
            }
            Err(error) => return Err(error),
        }
        Ok(optimum)
    }
}

fn decide(game: Game, optimum: &mut Optimum, effort: &Effort, context: Context<'_>) -> Result<()> {
    // Tests force the threshold down, so that tiny games take the path of large ones.
    let min_labels = effort.limits.thresholds.pick(Threshold::Slices, MIN_LABELS_FOR_CASES, 0);
    let why_not_cases = if effort.symmetry == Symmetry::Kept {
        "symmetry is kept"
    } else if game.labels < min_labels {
        "the labels are too few for cases"
    } else {
        context.explain("optimum: by cases on the first steps (cube-and-conquer)");
        match solve_by_cases(game, optimum, effort, context)? {
            Cases::Tried => return Ok(()),
            Cases::TooLarge => "the cases are too large",
        }
    };
    context.explain(format_args!(
        "optimum: by counterexample-guided synthesis, since {why_not_cases}"
    ));
    solve_by_synthesis(game, optimum, effort, context)
}
