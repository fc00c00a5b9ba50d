//! Deciding a game by *counterexample-guided inductive synthesis* (CEGIS).
//!
//! Take adjacent agents, two labels and one round. The solver knows nothing yet, and proposes that both labels stay.
//! The adversary answers with the lines `1 2` and `2 1`, on which that loses. From the first the formula learns that
//! 1 must step forward while 2 stays, or 2 backward while 1 stays. From the second it learns the same with the labels
//! swapped. Nothing satisfies both, so no algorithm meets in one round.
//!
//! In general the two take turns:
//!
//! 1. The solver proposes a strategy that avoids all lost plays known so far. If there is none, the answer is no.
//! 2. The adversary looks for plays that this strategy loses. If there are none, the answer is yes.
//! 3. Those counterexamples become clauses, which rule out this strategy and many others.
//!
//! The loop ends, since there are finitely many strategies. Its gain is that the formula holds only the plays that
//! mattered, where all plays would not fit in memory.

use super::adversary::{Agents, continue_if, for_each_play, map_openings};
use super::answer::Optimum;
use super::encoding::Encoding;
use super::game::Game;
use super::play::{End, Opening, Play};
use super::strategy::Strategy;
use super::symmetry::sort_labels;
use crate::lower_bound::linial::{Effort, Symmetry};
use linemeet_search::sat::{Solved, Solver};
use linemeet_search::{Context, Result};

/// The most counterexamples that one opening contributes in one turn. A bad strategy loses nearly every play.
const COUNTEREXAMPLES_PER_OPENING: usize = 64;

/// How the loop ended.
enum Outcome {
    Wins(Strategy),
    /// On the solver's word. No proof has been checked yet.
    NoStrategy,
    OutOfConflicts,
}

/// Decides the game as a whole, and writes what it finds into `optimum`.
pub(super) fn solve_by_synthesis(
    game: Game,
    optimum: &mut Optimum,
    effort: &Effort,
    context: Context<'_>,
) -> Result<()> {
    let mut encoding = Encoding::new(game);
    if effort.symmetry == Symmetry::Broken {
        sort_labels(&mut encoding);
    }
    // Each proposal should stay near the one before, which already wins most plays. So variables begin as false
    // (`phase`), CaDiCaL tries no trivial assignments first (`lucky`), and it eliminates no variables (`elim`).
    let mut solver = Solver::new(&[(c"phase", 0), (c"lucky", 0), (c"elim", 0)]);
    let outcome = take_turns(&mut solver, &mut encoding, optimum, effort, context);

    // The formula is kept even after a stop, so that another solver can be tried on it.
    solver.abandon();
    optimum.histories = encoding.histories();
    optimum.formula = encoding.formula;
    match outcome? {
        Outcome::Wins(strategy) => optimum.say_yes(strategy, context)?,
        Outcome::NoStrategy => {
            // The incremental solver wrote no proof. A fresh one does, on the final formula.
            let refute = || optimum.formula.refute(effort.limits, &context);
            let proof = context.timed("writing and checking the proof", refute)?;
            optimum.say_no(proof);
        }
        Outcome::OutOfConflicts => {}
    }
    Ok(())
}

/// The loop of proposals and counterexamples. It counts both in `optimum`.
fn take_turns(
    solver: &mut Solver,
    encoding: &mut Encoding,
    optimum: &mut Optimum,
    effort: &Effort,
    context: Context<'_>,
) -> Result<Outcome> {
    loop {
        let conflicts = Some(effort.conflicts);
        let solved = solver.solve(&encoding.formula, &[], conflicts, effort.limits, &context)?;
        let proposal = match solved {
            Solved::Model(model) => encoding.strategy(&model),
            Solved::NoModel { .. } => return Ok(Outcome::NoStrategy),
            Solved::Unknown => return Ok(Outcome::OutOfConflicts),
        };
        optimum.proposals += 1;

        let mut has_lost = false;
        let counterexamples = |opening| lost_plays(&proposal, opening, context);
        for batch in map_openings(encoding.game, counterexamples) {
            for play in batch?.iter().flatten() {
                encoding.exclude(play);
                optimum.lines += 1;
                has_lost = true;
            }
            // One turn can add more clauses than the memory holds, so this cannot wait for the solver's own check.
            encoding.formula.fits(effort.limits)?;
        }
        if !has_lost {
            return Ok(Outcome::Wins(proposal));
        }
    }
}

/// The first few plays from one opening that the strategy loses.
fn lost_plays(strategy: &Strategy, opening: Opening, context: Context<'_>) -> Result<Vec<Play>> {
    let mut lost = Vec::new();
    for_each_play(strategy, Agents::FollowStrategy, opening, &mut |play, end| {
        if end == End::Lost {
            lost.push(play.clone());
        }
        continue_if(lost.len() < COUNTEREXAMPLES_PER_OPENING && !context.should_stop())
    });
    // After a stop the list may be empty only because the search was cut short, which must not count as a win.
    context.check()?;
    Ok(lost)
}

#[cfg(test)]
mod tests {
    use super::super::game::Sees;
    use super::*;

    #[test]
    fn two_labels_need_two_rounds() {
        let exists = |rounds| {
            let game = Game::new(1, rounds, 2, Sees::Own).unwrap();
            let mut optimum = Optimum::default();
            solve_by_synthesis(game, &mut optimum, &Effort::default(), Context::new()).unwrap();
            optimum.exists
        };
        assert_eq!([exists(1), exists(2)], [Some(false), Some(true)]);
    }
}
