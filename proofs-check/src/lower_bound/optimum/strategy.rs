//! A strategy: a table that gives a step for each history.
//!
//! This one wins at distance 1 within two rounds, for two labels:
//!
//! | history | step |
//! |---|---|
//! | start on 1 | forward |
//! | start on 1, then forward | backward |
//! | start on 2 | stay |
//! | start on 2, then stay | forward |
//!
//! The table holds only the histories that have come up in the search. An agent whose history is not in it stays for
//! ever. In the code such an agent's history is `None`.

use super::game::{Game, Sees};
use super::history::{History, HistoryTree, Observation, STAY, Step, Trail, UNREAD, root};
use linemeet_core::{Agent, Algorithm, Port, Stop};

/// An algorithm that wins a [`Game`]. After the last round, or on a label above N, it waits for ever.
#[derive(Clone, Debug)]
pub struct Strategy {
    pub(super) game: Game,
    pub(super) tree: HistoryTree,
    /// The step after each history, by its number.
    pub(super) steps: Vec<Step>,
}

impl Strategy {
    /// The strategy in which the labels from 1 on take these first steps, and then stay.
    pub(super) fn with_first_steps(game: Game, steps: Vec<Step>) -> Self {
        Self { game, tree: HistoryTree::default(), steps }
    }

    /// The history of an agent that wakes on this label.
    pub(super) fn start(&self, label: u32) -> Option<History> {
        (1..=self.game.labels).contains(&label).then(|| root(label))
    }

    /// The step that an agent takes after this history.
    pub(super) fn step(&self, history: Option<History>) -> Step {
        history.map_or(STAY, |history| self.steps[history as usize])
    }

    /// The agent's history once it has taken that step, and has seen this.
    pub(super) fn next(&self, history: Option<History>, seen: Observation) -> Option<History> {
        self.tree.child(history?, self.step(history), seen)
    }

    /// What a real agent sees of the node that it is on, as far as the game lets it look.
    fn observe(&self, agent: &mut Agent<'_>) -> Result<Observation, Stop> {
        let label = if self.game.sees == Sees::Own { UNREAD } else { label_here(agent)? };
        let is_flipped =
            !self.game.rules.oriented && agent.port(agent.offset())? == Some(Port::One);
        Ok(Observation { label, is_flipped })
    }
}

/// The label of the agent's node. All that are too large for a `u32` read as `u32::MAX`, which no table holds.
fn label_here(agent: &mut Agent<'_>) -> Result<u32, Stop> {
    let label = agent.label(agent.offset())?.value().to_u64();
    Ok(label.and_then(|label| label.try_into().ok()).unwrap_or(u32::MAX))
}

/// Phase 0 follows the table, and every later phase waits.
impl Algorithm for Strategy {
    fn name(&self) -> &str {
        "strategy"
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(1)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        if index > 0 {
            return agent.wait(1);
        }
        let last_round = self.game.longest_walk();
        let mut history = self.start(label_here(agent)?);
        let mut trail = Trail::default();
        for round in 1..=last_round {
            let step = self.step(history);
            if step == STAY {
                agent.wait(1)?;
            } else {
                agent.walk(step.into())?;
            }
            // No step depends on the last node, so the agent does not read it.
            if round == last_round {
                break;
            }
            let arrival = self.game.arrive(trail, step);
            let seen = if arrival.observes { self.observe(agent)? } else { Observation::NOTHING };
            history = self.next(history, seen);
            trail = arrival.trail;
        }
        Ok(())
    }
}

#[cfg(test)]
impl Strategy {
    /// The table at the top of this file.
    pub(super) fn example() -> Self {
        use super::history::{BACKWARD, FORWARD};
        let game = Game::new(1, 2, 2, Sees::Own).unwrap();
        let mut tree = HistoryTree::default();
        tree.insert(root(1), FORWARD, Observation::NOTHING, 2);
        tree.insert(root(2), STAY, Observation::NOTHING, 3);
        Self { game, tree, steps: vec![FORWARD, STAY, BACKWARD, FORWARD] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::{Case, Graph, Label, Limits, Topology, execute};

    #[test]
    fn a_strategy_runs_like_any_algorithm() {
        let time = |labels: [u64; 2]| {
            let labels = labels.map(|label| Label::new(label).unwrap());
            let case = Case::new("strategy", Graph::new(Topology::Line, labels).unwrap(), [0, 1]);
            execute(&Strategy::example(), &case, Limits::default()).unwrap().time()
        };
        assert_eq!(time([1, 2]), Some(1));
        assert_eq!(time([2, 1]), Some(2));
    }
}
