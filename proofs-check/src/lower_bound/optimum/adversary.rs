//! Plays a strategy on all labelings. A node gets its label when an agent first reads it, so one play stands
//! for all labelings that agree with it on what was read.

use super::game::{History, Step, Trail};
use super::strategy::Strategy;
use linemeet_core::{Offset, Position};
use std::ops::ControlFlow;

/// A line that is labelled as far as it was read, and the steps on it.
#[derive(Clone, Debug, Default)]
pub(super) struct Play {
    /// The left agent starts at 0.
    pub labels: Vec<(Position, u32)>,
    /// The two agents' steps in each round.
    pub steps: Vec<[Step; 2]>,
}

impl Play {
    pub fn label(&self, position: Position) -> Option<u32> {
        self.labels.iter().find(|&&(at, _)| at == position).map(|&(_, label)| label)
    }
}

/// How a play ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Met,
    /// The agents are too far apart for the rounds that are left.
    Lost,
}

/// Shows `visit` every play from two start labels, until it breaks off.
pub(super) fn plays(
    strategy: &Strategy,
    starts: [u32; 2],
    visit: &mut dyn FnMut(&Play, End) -> ControlFlow<()>,
) {
    let positions = [0, Position::from(strategy.game.distance)];
    let play = Play { labels: positions.into_iter().zip(starts).collect(), steps: Vec::new() };
    let agents = starts.map(|label| (strategy.first(label), Trail::default()));
    _ = Adversary { strategy, positions, play, visit }.round(agents);
}

type Agents = [(Option<History>, Trail); 2];

struct Adversary<'a> {
    strategy: &'a Strategy,
    positions: [Position; 2],
    play: Play,
    visit: &'a mut dyn FnMut(&Play, End) -> ControlFlow<()>,
}

impl Adversary<'_> {
    fn round(&mut self, agents: Agents) -> ControlFlow<()> {
        let game = &self.strategy.game;
        let steps = agents.map(|(history, _)| self.strategy.step(history));
        let moved = [0, 1].map(|i| game.after(agents[i].1, steps[i]));
        let gap: Offset = self.positions[1] + moved[1].0.at - moved[0].0.at;
        self.play.steps.push(steps);
        if gap == 0 {
            (self.visit)(&self.play, End::Met)?;
        } else if game.is_lost(gap, self.play.steps.len() as u32) {
            (self.visit)(&self.play, End::Lost)?;
        } else {
            self.read([0, 1].map(|i| (agents[i].0, moved[i].0)), moved.map(|(_, is_new)| is_new))?;
        }
        self.play.steps.pop();
        ControlFlow::Continue(())
    }

    /// Labels the nodes that the agents have just reached, in every way, and goes on to the next round.
    fn read(&mut self, agents: Agents, is_new: [bool; 2]) -> ControlFlow<()> {
        let mut next = agents;
        for i in 0..2 {
            let position = self.positions[i] + agents[i].1.at;
            let Some(label) = (if is_new[i] { self.play.label(position) } else { Some(0) }) else {
                for label in 1..=self.strategy.game.labels {
                    if self.play.labels.iter().all(|&(_, used)| used != label) {
                        self.play.labels.push((position, label));
                        self.read(agents, is_new)?;
                        self.play.labels.pop();
                    }
                }
                return ControlFlow::Continue(());
            };
            next[i].0 = self.strategy.next(agents[i].0, label);
        }
        self.round(next)
    }
}
