//! The game as a SAT formula, which grows as the adversary finds lost plays.
//!
//! Each history h has three variables, one for each step s. We write them x(h, s). Such a variable says that h can
//! occur under the strategy, and that the agent then takes the step s. There are two kinds of clauses.
//!
//! - **The variables describe a strategy.** A history that can occur has exactly one step, and any other has none.
//!   A root can always occur. A child can occur just if its parent takes the step that leads to it.
//! - **The strategy avoids a lost play.** Say the labels 1 and 2 are adjacent, the deadline is round 1, and both agents
//!   stay. That play is lost, which gives the clause `not x(start on 1, stay) or not x(start on 2, stay)`.
//!
//! A clause of the second kind needs only two literals, however long the play is. Each variable implies all earlier
//! steps of its agent, and the two histories together say all that matters about the line.
//!
//! Every clause holds for every winning strategy. So if the clauses found so far have no model, nothing wins.

use super::game::Game;
use super::history::{
    BACKWARD, FORWARD, History, HistoryTree, Observation, STAY, STEPS, Step, Trail, root,
};
use super::play::{AGENTS, EARLY, End, LATE, Play, Setup};
use super::strategy::Strategy;
use itertools::iproduct;
use linemeet_core::{Offset, Round};
use linemeet_search::sat::{Cnf, Literal};
use rustc_hash::FxHashSet;

pub(super) struct Encoding {
    pub game: Game,
    pub formula: Cnf,
    /// The histories that have variables.
    pub tree: HistoryTree,
    /// For each history, x(h, stay). The variable before it is x(h, backward), and the one after it x(h, forward).
    stay_variables: Vec<Literal>,
    /// The situations whose losing steps have their clauses already. Many plays pass through the same one.
    handled: FxHashSet<Situation>,
}

/// A moment of a play. It determines the round and the gap, and so which steps lose.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Situation {
    setup: Setup,
    histories: [History; 2],
}

impl Encoding {
    /// The formula that every strategy satisfies. It has variables for the first steps only.
    pub fn new(game: Game) -> Self {
        let mut encoding = Self {
            game,
            formula: Cnf::default(),
            tree: HistoryTree::default(),
            stay_variables: Vec::new(),
            handled: FxHashSet::default(),
        };
        for _label in 1..=game.labels {
            encoding.add_history(None);
        }
        encoding
    }

    /// The number of histories that have variables.
    pub fn histories(&self) -> usize {
        self.stay_variables.len()
    }

    /// x(history, step).
    pub fn variable(&self, history: History, step: Step) -> Literal {
        self.stay_variables[history as usize] + Literal::from(step)
    }

    /// Demands that the labels from 1 on take these first steps.
    pub fn fix_first_steps(&mut self, first_steps: &[Step]) {
        for (label, &step) in (1..).zip(first_steps) {
            self.formula.add([self.variable(root(label), step)]);
        }
    }

    /// The history that follows `parent` when `step` shows `seen`. If it is new, it gets its variables.
    pub fn child(&mut self, parent: History, step: Step, seen: Observation) -> History {
        if let Some(child) = self.tree.child(parent, step, seen) {
            return child;
        }
        let child = self.add_history(Some(self.variable(parent, step)));
        self.tree.insert(parent, step, seen, child);
        child
    }

    /// Adds a history that can occur just if the variable `cause` is true. A root has no cause.
    fn add_history(&mut self, cause: Option<Literal>) -> History {
        let backward = self.formula.fresh(STEPS.len());
        let (stay, forward) = (backward + 1, backward + 2);
        // If the history can occur, it has a step.
        match cause {
            Some(cause) => self.formula.add([-cause, backward, stay, forward]),
            None => self.formula.add([backward, stay, forward]),
        }
        self.formula.at_most_one(backward, STEPS.len());
        // If it cannot, it has none. That spares the solver choices which change nothing.
        if let Some(cause) = cause {
            for variable in [backward, stay, forward] {
                self.formula.add([cause, -variable]);
            }
        }
        self.stay_variables.push(stay);
        self.stay_variables.len() as History - 1
    }

    /// Excludes a lost play. To learn more from it, this also excludes every other way to lose at once in any of
    /// its rounds.
    pub fn exclude(&mut self, play: &Play) {
        let (game, setup) = (self.game, play.setup);
        let mut histories = AGENTS.map(|agent| root(play.nodes[agent].label));
        let mut trails = [Trail::default(); 2];
        for (round, steps) in (1..).zip(&play.steps) {
            let situation = Situation { setup, histories };
            if self.handled.insert(situation) {
                self.exclude_losing_steps(situation, round, setup.gap(trails));
            }
            // No step follows the last round, so the histories after it need no variables.
            if round == play.rounds() {
                break;
            }
            for agent in AGENTS.into_iter().filter(|&agent| setup.is_awake(agent, round)) {
                let arrival = game.arrive(trails[agent], steps[agent]);
                // The play went on after this round, so the adversary has fixed the node.
                let seen = play.observation(agent, arrival, game.sees);
                let seen = seen.unwrap_or(Observation::NOTHING);
                histories[agent] = self.child(histories[agent], steps[agent], seen);
                trails[agent] = arrival.trail;
            }
        }
    }

    /// Adds a clause for each pair of steps with which the agents lose in this round.
    fn exclude_losing_steps(&mut self, situation: Situation, round: Round, gap: Offset) {
        let Situation { setup, histories } = situation;
        let late_is_awake = setup.is_awake(LATE, round);
        let late_steps: &[Step] = if late_is_awake { &STEPS } else { &[STAY] };
        for (early_step, &late_step) in iproduct!(STEPS, late_steps) {
            let gap_after = gap + setup.facing * Offset::from(late_step) - Offset::from(early_step);
            if self.game.end(setup.delay, round, gap, gap_after) != Some(End::Lost) {
                continue;
            }
            let early_takes_it = self.variable(histories[EARLY], early_step);
            let late_takes_it = self.variable(histories[LATE], late_step);
            if late_is_awake {
                self.formula.add([-early_takes_it, -late_takes_it]);
            } else {
                // A sleeper stays whatever the strategy says, so only the early agent can avoid the loss.
                self.formula.add([-early_takes_it]);
            }
        }
    }

    /// The strategy that a model of the formula describes. `model[v]` is the value of the variable v.
    pub fn strategy(&self, model: &[bool]) -> Strategy {
        let step_after = |history: History| {
            let is_taken = |&step: &Step| model[self.variable(history, step) as usize];
            [BACKWARD, FORWARD].into_iter().find(is_taken).unwrap_or(STAY)
        };
        let steps = (0..self.histories() as History).map(step_after).collect();
        Strategy { game: self.game, tree: self.tree.clone(), steps }
    }
}

#[cfg(test)]
mod tests {
    use super::super::game::Sees;
    use super::super::play::Opening;
    use super::*;
    use linemeet_core::Limits;
    use linemeet_search::sat::{Solved, Solver};

    /// The example at the top of this file. From its one lost play the formula learns all that loses in that round.
    #[test]
    fn a_lost_play_leaves_only_the_steps_that_meet() {
        let game = Game::new(1, 1, 2, Sees::Own).unwrap();
        let mut play = Play::new(Opening { setup: game.setups()[0], labels: [1, 2] });
        play.steps.push([STAY, STAY]);
        let mut encoding = Encoding::new(game);
        encoding.exclude(&play);

        let is_allowed = |&(left, right): &(Step, Step)| {
            let steps = [encoding.variable(root(1), left), encoding.variable(root(2), right)];
            let solved =
                Solver::default().solve(&encoding.formula, &steps, None, Limits::default(), &());
            matches!(solved.unwrap(), Solved::Model(_))
        };
        let allowed = Vec::from_iter(iproduct!(STEPS, STEPS).filter(is_allowed));
        assert_eq!(allowed, [(STAY, BACKWARD), (FORWARD, STAY)]);
    }
}
