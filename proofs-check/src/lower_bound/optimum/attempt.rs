//! One case of a game, put to the solver.
//!
//! The case "2 forward, 1 stay" becomes a formula of three parts: the labels 1 and 2 step forward and 3 stays; the
//! labels 1 and 2 are sorted, since they could be swapped; and no play is lost. The last part is complete, so a model
//! is a winning strategy for those three labels.

use super::adversary::{Agents, continue_if, for_each_play};
use super::answer::Optimum;
use super::census::Census;
use super::encoding::Encoding;
use super::game::Game;
use super::play::End;
use super::strategy::Strategy;
use super::symmetry::sort_labels_with_equal_first_steps;
use crate::lower_bound::linial::Effort;
use linemeet_search::sat::{Cnf, Solved, Solver};
use linemeet_search::{Context, Result};

/// What the solver said about a case.
pub(super) enum Finding {
    Wins(Strategy),
    /// On the solver's word. No proof has been checked yet.
    Refuted,
    OutOfConflicts,
}

/// A case, its formula, and what the solver said.
pub(super) struct Attempt {
    pub census: Census,
    pub formula: Cnf,
    pub finding: Finding,
    lost_plays: u64,
    histories: usize,
}

impl Attempt {
    /// Builds the formula of a case, and solves it. The census must be one of all the game's labels.
    pub fn run(game: Game, census: Census, effort: &Effort, context: Context<'_>) -> Result<Self> {
        let first_steps = census.first_steps();
        let mut encoding = Encoding::new(game);
        encoding.fix_first_steps(&first_steps);
        sort_labels_with_equal_first_steps(&mut encoding, &first_steps);

        let beginning = Strategy::with_first_steps(game, first_steps);
        let mut lost_plays = 0;
        for opening in game.openings() {
            for_each_play(&beginning, Agents::FreeAfterFirstStep, opening, &mut |play, end| {
                if end == End::Lost {
                    encoding.exclude(play);
                    lost_plays += 1;
                }
                continue_if(!context.should_stop())
            });
            context.check()?;
        }

        // Nearly all clauses have two literals, and simplifying those takes more time than it saves.
        let mut solver = Solver::new(&[(c"inprocessing", 0)]);
        let conflicts = Some(effort.conflicts);
        let solved = solver.solve(&encoding.formula, &[], conflicts, effort.limits, &context)?;
        let finding = match solved {
            Solved::Model(model) => Finding::Wins(encoding.strategy(&model)),
            Solved::NoModel { .. } => Finding::Refuted,
            Solved::Unknown => Finding::OutOfConflicts,
        };
        context.advanced(1);
        let histories = encoding.histories();
        Ok(Self { census, formula: encoding.formula, finding, lost_plays, histories })
    }

    pub fn has_strategy(&self) -> bool {
        matches!(self.finding, Finding::Wins(_))
    }

    /// Adds the work of this attempt to the counts of the answer.
    pub fn count_in(&self, optimum: &mut Optimum) {
        optimum.lines += self.lost_plays;
        optimum.histories = optimum.histories.max(self.histories);
        optimum.proposals += u64::from(self.has_strategy());
    }
}

#[cfg(test)]
mod tests {
    use super::super::game::Sees;
    use super::*;

    /// Agents that have one round left and are still adjacent cannot meet from both sides. So in a game of two
    /// rounds, the two labels must not take the same first step.
    #[test]
    fn in_two_rounds_the_first_steps_must_differ() {
        let game = Game::new(1, 2, 2, Sees::Own).unwrap();
        let has_strategy = |forward, stay| {
            let census = Census { forward, stay, backward: 0 };
            let attempt = Attempt::run(game, census, &Effort::default(), Context::new());
            attempt.unwrap().has_strategy()
        };
        assert!(has_strategy(1, 1));
        assert!(!has_strategy(2, 0) && !has_strategy(0, 2));
    }
}
