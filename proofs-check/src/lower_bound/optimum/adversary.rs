//! Plays a strategy on all lines. A node gets its label and its ports when an agent first sees it, so one play
//! stands for all lines that agree with it on what was seen.

use super::game::{End, History, Opening, STEPS, Sees, Sight, Step, Trail};
use super::strategy::Strategy;
use itertools::iproduct;
use linemeet_core::{Position, Round};
use std::ops::ControlFlow;

/// The plays from so many pairs of start labels are in memory at one time.
pub(super) const PAIRS_AT_ONCE: usize = 1024;

/// A line as far as it was seen, and the steps on it.
#[derive(Clone, Debug)]
pub(super) struct Play {
    pub opening: Opening,
    /// As the early agent would see them. The two starts come first.
    pub nodes: Vec<(Position, Sight)>,
    /// The two agents' steps in each round. One that sleeps stays.
    pub steps: Vec<[Step; 2]>,
}

impl Play {
    /// Where the early agent (0) or the late one (1) is.
    pub fn position(&self, agent: usize, trail: Trail) -> Position {
        [trail.at, self.opening.late + self.opening.facing * trail.at][agent]
    }

    /// How far the late agent is to the right of the early one.
    pub fn gap(&self, trails: [Trail; 2]) -> Position {
        self.position(1, trails[1]) - self.position(0, trails[0])
    }

    /// What an agent sees where it is, if that node has been fixed.
    pub fn sight(&self, agent: usize, trail: Trail, sees: Sees) -> Option<Sight> {
        let position = self.position(agent, trail);
        let (_, node) = self.nodes.iter().find(|&&(at, _)| at == position)?;
        Some(Sight {
            label: if sees == Sees::Own { 0 } else { node.label },
            is_flipped: node.is_flipped != self.nodes[agent].1.is_flipped,
        })
    }

    pub fn is_awake(&self, agent: usize, round: Round) -> bool {
        agent == 0 || round > self.opening.delay
    }
}

/// Which agents the adversary faces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Against {
    /// Those that follow the strategy.
    Strategy,
    /// All that take its first step. Of the plays that are lost in one round and agree before it, only one is shown.
    AnySequel,
}

/// Shows `visit` every play from an opening and two start labels, until it breaks off.
pub(super) fn plays(
    strategy: &Strategy,
    against: Against,
    opening: Opening,
    [early, late]: [u32; 2],
    visit: &mut dyn FnMut(&Play, End) -> ControlFlow<()>,
) {
    let nodes = vec![
        (0, Sight { label: early, is_flipped: false }),
        (opening.late, Sight { label: late, is_flipped: opening.facing < 0 }),
    ];
    let play = Play { opening, nodes, steps: Vec::new() };
    let histories = [early, late].map(|label| strategy.first(label));
    _ = Adversary { strategy, against, play, visit }.round(histories, Default::default());
}

/// What a `visit` returns.
pub(super) fn go_on(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

struct Adversary<'a> {
    strategy: &'a Strategy,
    against: Against,
    play: Play,
    visit: &'a mut dyn FnMut(&Play, End) -> ControlFlow<()>,
}

impl Adversary<'_> {
    fn round(&mut self, histories: [Option<History>; 2], trails: [Trail; 2]) -> ControlFlow<()> {
        let game = &self.strategy.game;
        let round = self.play.steps.len() as Round + 1;
        let choices = [0, 1].map(|i| {
            if self.against == Against::AnySequel && round > 1 && self.play.is_awake(i, round - 1) {
                return STEPS[0]..=STEPS[2];
            }
            let step = self.strategy.step(histories[i].filter(|_| self.play.is_awake(i, round)));
            step..=step
        });
        let mut has_lost = false;
        for steps in iproduct!(choices[0].clone(), choices[1].clone()).map(<[Step; 2]>::from) {
            let moved = [0, 1].map(|i| game.after(trails[i], steps[i]));
            let after = self.play.gap(moved.map(|(trail, _)| trail));
            self.play.steps.push(steps);
            match game.end(self.play.opening.delay, round, self.play.gap(trails), after) {
                Some(End::Lost) if std::mem::replace(&mut has_lost, true) => {}
                Some(end) => (self.visit)(&self.play, end)?,
                None => self.reveal(histories, moved)?,
            }
            self.play.steps.pop();
        }
        ControlFlow::Continue(())
    }

    /// Fixes the new nodes that the agents have just reached, in every way, and goes on to the next round.
    fn reveal(
        &mut self,
        histories: [Option<History>; 2],
        moved: [(Trail, bool); 2],
    ) -> ControlFlow<()> {
        let game = &self.strategy.game;
        let mut next = histories;
        for (i, (trail, is_new)) in moved.into_iter().enumerate() {
            let sight =
                if is_new { self.play.sight(i, trail, game.sees) } else { Some(Sight::default()) };
            let Some(sight) = sight else {
                for node in self.strategy.sights() {
                    if node.label == 0
                        || self.play.nodes.iter().all(|(_, used)| used.label != node.label)
                    {
                        self.play.nodes.push((self.play.position(i, trail), node));
                        self.reveal(histories, moved)?;
                        self.play.nodes.pop();
                    }
                }
                return ControlFlow::Continue(());
            };
            if self.play.is_awake(i, self.play.steps.len() as Round) {
                next[i] = self.strategy.next(histories[i], sight);
            }
        }
        self.round(next, moved.map(|(trail, _)| trail))
    }
}
