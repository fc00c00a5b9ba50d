//! The adversary, who runs a strategy on all lines.
//!
//! Take the labels 1..4, and agents that start on the adjacent labels 1 and 2. Say both step to the right. The left
//! agent reaches the label 2, which is fixed already. The right agent reaches a node that nobody has seen, so the
//! adversary tries the label 3 there, and plays on to the end. Then it comes back, and tries the label 4.
//!
//! This is a depth-first search with *lazy initialisation*: a node gets its label and its ports only when an agent
//! first sees it. One play therefore stands for all lines that agree on what was seen, and there are far fewer plays
//! than lines.

use super::game::{Arrival, Game};
use super::history::{BACKWARD, FORWARD, History, Step, Trail, UNREAD};
use super::play::{AGENTS, EARLY, End, LATE, Node, Opening, Play};
use super::strategy::Strategy;
use itertools::{Itertools, iproduct};
use linemeet_core::Position;
use linemeet_search::Result;
use linemeet_search::parallel::map_all;
use std::ops::{ControlFlow, RangeInclusive};

/// The results of so many openings are in memory at one time.
const OPENINGS_PER_BATCH: usize = 1024;

/// Which steps the agents take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Agents {
    /// Those of the strategy.
    FollowStrategy,
    /// Each takes the strategy's first step, and then tries all steps. This gives the plays of every strategy
    /// that begins in the same way.
    FreeAfterFirstStep,
}

/// Is shown each play that has ended, and says whether to go on.
pub(super) type Visitor<'a> = &'a mut dyn FnMut(&Play, End) -> ControlFlow<()>;

/// What a [`Visitor`] returns.
pub(super) fn continue_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// Shows `visit` every play from one opening, until it breaks off.
///
/// Of several lost plays that differ only in the steps of their last round, just one is shown. The encoding excludes
/// all losing steps of a round at once, so the others would add nothing.
pub(super) fn for_each_play(
    strategy: &Strategy,
    agents: Agents,
    opening: Opening,
    visit: Visitor<'_>,
) {
    let histories = opening.labels.map(|label| strategy.start(label));
    let mut search = Search { strategy, agents, play: Play::new(opening), visit };
    // Whether the visitor broke off is for the visitor to remember.
    _ = search.play_round(histories, [Trail::default(); 2]);
}

/// Does `work` for every opening of a game, on all threads, and gives the results in order, a batch at a time.
pub(super) fn map_openings<T: Send>(
    game: Game,
    work: impl Fn(Opening) -> Result<T> + Sync,
) -> impl Iterator<Item = Result<Vec<T>>> {
    let mut openings = game.openings();
    std::iter::from_fn(move || {
        let batch = openings.by_ref().take(OPENINGS_PER_BATCH).collect_vec();
        (!batch.is_empty()).then(|| map_all(&batch, |&opening| work(opening)))
    })
}

/// The depth-first search. It alternates between moving the agents and fixing what they see.
struct Search<'a> {
    strategy: &'a Strategy,
    agents: Agents,
    /// The path from the opening to where the search is. Each method takes off again what it has put on.
    play: Play,
    visit: Visitor<'a>,
}

impl Search<'_> {
    /// Plays the next round, and all that follow it.
    fn play_round(
        &mut self,
        histories: [Option<History>; 2],
        trails: [Trail; 2],
    ) -> ControlFlow<()> {
        let game = &self.strategy.game;
        let setup = self.play.setup;
        let round = self.play.rounds() + 1;
        let gap_before = setup.gap(trails);
        let [early_steps, late_steps] =
            AGENTS.map(|agent| self.steps_to_try(agent, histories[agent]));

        let mut has_shown_a_loss = false;
        for (early_step, late_step) in iproduct!(early_steps, late_steps) {
            let arrivals =
                [game.arrive(trails[EARLY], early_step), game.arrive(trails[LATE], late_step)];
            let gap_after = setup.gap(arrivals.map(|arrival| arrival.trail));
            self.play.steps.push([early_step, late_step]);
            match game.end(setup.delay, round, gap_before, gap_after) {
                None => self.reveal_nodes(histories, arrivals)?,
                Some(End::Met) => (self.visit)(&self.play, End::Met)?,
                Some(End::Lost) if has_shown_a_loss => {}
                Some(End::Lost) => {
                    has_shown_a_loss = true;
                    (self.visit)(&self.play, End::Lost)?;
                }
            }
            self.play.steps.pop();
        }
        ControlFlow::Continue(())
    }

    /// The steps that an agent may take in the next round.
    fn steps_to_try(&self, agent: usize, history: Option<History>) -> RangeInclusive<Step> {
        let (setup, last_round) = (self.play.setup, self.play.rounds());
        let has_taken_a_step = last_round > 0 && setup.is_awake(agent, last_round);
        if self.agents == Agents::FreeAfterFirstStep && has_taken_a_step {
            return BACKWARD..=FORWARD;
        }
        // A sleeper stays, as does any agent with no history.
        let is_awake = setup.is_awake(agent, last_round + 1);
        let step = self.strategy.step(if is_awake { history } else { None });
        step..=step
    }

    /// Shows the agents the nodes that they have just reached, and goes on to the next round.
    fn reveal_nodes(
        &mut self,
        histories: [Option<History>; 2],
        arrivals: [Arrival; 2],
    ) -> ControlFlow<()> {
        let (game, setup) = (self.strategy.game, self.play.setup);
        let mut next_histories = histories;
        for agent in AGENTS {
            let Some(seen) = self.play.observation(agent, arrivals[agent], game.sees) else {
                // Nobody has seen this node yet. Fix it in each possible way, and begin the revealing again.
                let position = setup.position(agent, arrivals[agent].trail);
                return self.try_each_node(position, histories, arrivals);
            };
            if setup.is_awake(agent, self.play.rounds()) {
                next_histories[agent] = self.strategy.next(histories[agent], seen);
            }
        }
        self.play_round(next_histories, arrivals.map(|arrival| arrival.trail))
    }

    /// Branches on the label and the ports of the node at `position`.
    fn try_each_node(
        &mut self,
        position: Position,
        histories: [Option<History>; 2],
        arrivals: [Arrival; 2],
    ) -> ControlFlow<()> {
        for look in self.strategy.game.observations() {
            // The labels of a line are distinct.
            let is_taken =
                look.label != UNREAD && self.play.nodes.iter().any(|node| node.label == look.label);
            if is_taken {
                continue;
            }
            self.play.nodes.push(Node { position, label: look.label, is_flipped: look.is_flipped });
            self.reveal_nodes(histories, arrivals)?;
            self.play.nodes.pop();
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::game::Sees;
    use super::*;

    /// The example at the top of this file. After their first step the agents stay, so they lose both plays.
    #[test]
    fn a_new_node_gets_each_unused_label() {
        let game = Game::new(1, 2, 4, Sees::Visited).unwrap();
        let strategy = Strategy::with_first_steps(game, vec![FORWARD; 4]);
        let opening = Opening { setup: game.setups()[0], labels: [1, 2] };

        let mut plays = Vec::new();
        for_each_play(&strategy, Agents::FollowStrategy, opening, &mut |play, end| {
            plays.push((play.nodes.iter().map(|node| node.label).collect_vec(), end));
            ControlFlow::Continue(())
        });
        assert_eq!(plays, [(vec![1, 2, 3], End::Lost), (vec![1, 2, 4], End::Lost)]);
    }
}
