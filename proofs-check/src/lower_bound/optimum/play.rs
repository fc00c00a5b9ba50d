//! A play: one execution of the game, from the adversary's first choices to the meeting or the loss.
//!
//! This play at distance 1 is lost if the deadline is round 2:
//!
//! ```text
//! position     0   1   2
//! label        4   1   3      the early agent starts on 4, and the late one on 1
//! round 1                     both step forward, so the gap is still 1, and the label 3 is seen
//! round 2                     both stay
//! ```
//!
//! A play lists only the nodes that an agent has seen. So it stands for all lines that agree with it on those.

use super::game::{Arrival, Game, Sees};
use super::history::{Observation, Step, Trail, UNREAD};
use itertools::iproduct;
use linemeet_core::{Crossing, Offset, Position, Round, Sleeper};

/// The index, in any pair, of the agent that wakes first. It starts at position 0, and faces the larger positions.
pub(super) const EARLY: usize = 0;
/// The index of the other agent, which wakes after the delay. The delay may be 0.
pub(super) const LATE: usize = 1;
pub(super) const AGENTS: [usize; 2] = [EARLY, LATE];

/// Where and when the late agent begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Setup {
    /// Its start: D or -D.
    pub late_start: Position,
    /// 1 if it faces the same way as the early agent, and -1 if not.
    pub facing: Offset,
    pub delay: Round,
}

impl Setup {
    /// Whether an agent takes a step in this round. Rounds count from 1.
    pub fn is_awake(self, agent: usize, round: Round) -> bool {
        agent == EARLY || round > self.delay
    }

    /// The position of an agent that has left this trail.
    pub fn position(self, agent: usize, trail: Trail) -> Position {
        if agent == EARLY { trail.at } else { self.late_start + self.facing * trail.at }
    }

    /// How far the late agent is to the right of the early one.
    pub fn gap(self, trails: [Trail; 2]) -> Offset {
        self.position(LATE, trails[LATE]) - self.position(EARLY, trails[EARLY])
    }
}

/// All that the adversary fixes before the first round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opening {
    pub setup: Setup,
    /// The labels of the two starts.
    pub labels: [u32; 2],
}

/// A node whose label and ports the adversary has fixed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub position: Position,
    /// [`UNREAD`] if no agent may read it.
    pub label: u32,
    /// Whether its port 0 leads to the smaller position.
    pub is_flipped: bool,
}

/// A line as far as it was seen, and the steps that were taken on it.
#[derive(Clone, Debug)]
pub(super) struct Play {
    pub setup: Setup,
    /// The two starts come first, so `nodes[agent]` is that agent's start.
    pub nodes: Vec<Node>,
    /// The two agents' steps in each round. An agent that sleeps stays.
    pub steps: Vec<[Step; 2]>,
}

impl Play {
    /// The play before its first round.
    pub fn new(Opening { setup, labels }: Opening) -> Self {
        let nodes = vec![
            Node { position: 0, label: labels[EARLY], is_flipped: false },
            Node { position: setup.late_start, label: labels[LATE], is_flipped: setup.facing < 0 },
        ];
        Self { setup, nodes, steps: Vec::new() }
    }

    /// The number of rounds played.
    pub fn rounds(&self) -> Round {
        self.steps.len() as Round
    }

    /// What an agent's step has shown it. It is `None` if that depends on a node which has not been fixed yet.
    pub fn observation(&self, agent: usize, arrival: Arrival, sees: Sees) -> Option<Observation> {
        if !arrival.observes {
            return Some(Observation::NOTHING);
        }
        let position = self.setup.position(agent, arrival.trail);
        let node = self.nodes.iter().find(|node| node.position == position)?;
        let own_start = self.nodes[agent];
        Some(Observation {
            label: if sees == Sees::Own { UNREAD } else { node.label },
            // An agent has no compass. It can only compare a node's ports with those of its start.
            is_flipped: node.is_flipped != own_start.is_flipped,
        })
    }
}

/// How a play ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Met,
    /// The deadline has come, or the agents are too far apart for the rounds that are left.
    Lost,
}

impl Game {
    /// The setups that the rules allow, with one of each set of equivalent ones.
    pub(super) fn setups(&self) -> Vec<Setup> {
        // Once the late agent sleeps through the whole play, a longer delay changes nothing. A sleeper that is
        // absent can still be found in the round that equals its delay, so then it takes one round more.
        let sleeps_throughout =
            self.longest_walk() + Round::from(self.rules.sleeper == Sleeper::Absent);
        let shortest = self.rules.delays.first().min(sleeps_throughout);
        let longest = self.rules.delays.last().min(sleeps_throughout);
        let facings: &[Offset] = if self.rules.oriented { &[1] } else { &[1, -1] };
        let distance = Offset::from(self.distance);

        // Agents that wake together and face one way can swap names, so the late one may be taken to be on the right.
        let is_renamed_copy =
            |setup: &Setup| setup.delay == 0 && setup.facing > 0 && setup.late_start < 0;
        iproduct!(shortest..=longest, [distance, -distance], facings)
            .map(|(delay, late_start, &facing)| Setup { late_start, facing, delay })
            .filter(|setup| !is_renamed_copy(setup))
            .collect()
    }

    /// Each setup with each pair of different start labels.
    pub(super) fn openings(&self) -> impl Iterator<Item = Opening> + use<> {
        iproduct!(self.setups(), 1..=self.labels, 1..=self.labels)
            .filter(|(_, early, late)| early != late)
            .map(|(setup, early, late)| Opening { setup, labels: [early, late] })
    }

    /// How a play ends in a round that changes the gap from `gap_before` to `gap_after`. `None` if it goes on.
    pub(super) fn end(
        &self,
        delay: Round,
        round: Round,
        gap_before: Offset,
        gap_after: Offset,
    ) -> Option<End> {
        let can_be_found = self.rules.sleeper == Sleeper::Present || round >= delay;
        let share_a_node = gap_after == 0 && can_be_found;
        let meet_on_an_edge = self.rules.crossing == Crossing::Meet && gap_before * gap_after < 0;
        if share_a_node || meet_on_an_edge {
            return Some(End::Met);
        }
        // Each step closes the gap by at most one. Ending a hopeless play early gives a shorter counterexample,
        // which rules out more strategies.
        let deadline = self.deadline(delay);
        let early_steps_left = deadline - round;
        let late_steps_left = (deadline - round.max(delay)).max(0);
        let is_hopeless = gap_after.abs() > early_steps_left + late_steps_left;
        (round == deadline || is_hopeless).then_some(End::Lost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_play_is_lost_as_soon_as_the_gap_cannot_be_closed() {
        let game = Game::new(1, 2, 2, Sees::Own).unwrap();
        let after_round_1 = |gap| game.end(0, 1, 1, gap);
        assert_eq!(after_round_1(0), Some(End::Met));
        // The agents have swapped places, which is no meeting.
        assert_eq!(after_round_1(-1), None);
        // In the one round that is left, each can take one step.
        assert_eq!(after_round_1(2), None);
        assert_eq!(after_round_1(3), Some(End::Lost));
    }
}
