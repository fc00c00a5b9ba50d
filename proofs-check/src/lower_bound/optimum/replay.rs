//! The check that a yes must pass, so that it rests neither on the solver nor on the encoding.
//!
//! The adversary lists the plays of the strategy, and two things are checked.
//!
//! 1. **Each play is won.** The referee, which shares no code with the game, runs the strategy on the play's line. It
//!    must see the meeting in the play's last round.
//! 2. **No play is missing.** This is double counting. Say the agents can see 4 nodes, and there are 5 labels. One
//!    opening fixes the two starts, and leaves 3 * 2 = 6 lines. A play that has fixed a third node stands for 2 of
//!    them. Different plays share no line, so their shares must add up to 6.

use super::adversary::{Agents, continue_if, for_each_play, map_openings};
use super::game::Game;
use super::history::UNREAD;
use super::play::{Opening, Play};
use super::strategy::Strategy;
use crate::lower_bound::checks::agree;
use crate::lower_bound::oriented::small_label;
use linemeet_core::{Algorithm, Case, Graph, Topology, referee};
use linemeet_search::{Context, Result};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A strategy's replay by the referee.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replayed {
    /// One execution for each delay, and each way to label the nodes that the agents see before they meet.
    pub executions: u64,
    /// The labelings, with their ports and delays, that these stand for, in decimal. They are all that the game has.
    pub labelings: String,
}

/// For each number of fixed nodes, how many plays have fixed that many.
type PlaysByNodes = BTreeMap<u64, u64>;

/// Confirms that the strategy wins its game. It is an error if it does not.
pub(super) fn replay(strategy: &Strategy, context: Context<'_>) -> Result<Replayed> {
    let game = strategy.game;
    let openings = game.openings().count() as u64;
    context.planned(openings);
    let mut plays = PlaysByNodes::new();
    for batch in map_openings(game, |opening| replay_opening(strategy, opening, context)) {
        for (nodes, count) in batch?.into_iter().flatten() {
            *plays.entry(nodes).or_default() += count;
        }
    }

    let all_lines = lines_sharing(&game, 2) * openings;
    let covered_lines: BigUint =
        plays.iter().map(|(&nodes, &count)| lines_sharing(&game, nodes) * count).sum();
    agree("the number of labelings", &all_lines, &covered_lines)?;
    Ok(Replayed { executions: plays.values().sum(), labelings: covered_lines.to_string() })
}

/// Has the referee run each play from one opening, and counts those plays.
fn replay_opening(
    strategy: &Strategy,
    opening: Opening,
    context: Context<'_>,
) -> Result<PlaysByNodes> {
    let mut plays = PlaysByNodes::new();
    let mut outcome = Ok(());
    // How the adversary thinks that a play ends is ignored: that is for the referee to say.
    for_each_play(strategy, Agents::FollowStrategy, opening, &mut |play, _end| {
        *plays.entry(play.nodes.len() as u64).or_default() += 1;
        outcome = context.check().and_then(|()| confirm_meeting(strategy, play));
        continue_if(outcome.is_ok())
    });
    context.advanced(1);
    outcome.map(|()| plays)
}

/// Checks that the referee sees the agents meet in the last round of the play.
fn confirm_meeting(strategy: &Strategy, play: &Play) -> Result<()> {
    let labelled = play.nodes.iter().filter(|node| node.label != UNREAD);
    let labels = labelled.map(|node| (node.position, small_label(node.label.into())));
    let mut line = Graph::sparse(Topology::Line, labels)?;
    for node in play.nodes.iter().filter(|node| node.is_flipped) {
        line.flip(node.position)?;
    }
    let mut case = Case::new(strategy.name(), line, [0, play.setup.late_start]);
    case.delay = play.setup.delay;
    case.set_rules(strategy.game.rules);

    let meeting = referee::first_meeting(strategy, &case, strategy.game.deadline(case.delay))?;
    agree("a strategy's time", Some(play.rounds()), meeting.map(|(time, _)| time))
}

/// How many lines share a given choice of `fixed` nodes. Only the nodes that the agents can see count.
fn lines_sharing(game: &Game, fixed: u64) -> BigUint {
    // Each further node whose label matters takes one of the labels that are still unused.
    let unused_labels = (fixed..game.labels_seen()).map(|used| u64::from(game.labels) - used);
    let labelings: BigUint = unused_labels.product();
    // Each further node may also be flipped or not, unless the line is oriented.
    let free_ports = if game.rules.oriented { 0 } else { game.nodes_seen().saturating_sub(fixed) };
    labelings << free_ports
}

#[cfg(test)]
mod tests {
    use super::super::game::Sees;
    use super::super::history::STAY;
    use super::*;

    #[test]
    fn a_play_stands_for_all_ways_to_label_the_other_nodes() {
        let game = Game::new(1, 2, 5, Sees::Visited).unwrap();
        let lines = [2, 3, 4].map(|fixed| lines_sharing(&game, fixed));
        assert_eq!(lines, [6u32, 2, 1].map(BigUint::from));
    }

    #[test]
    fn only_a_strategy_that_wins_passes() {
        let mut strategy = Strategy::example();
        assert_eq!(replay(&strategy, Context::new()).unwrap().executions, 2);
        strategy.steps[3] = STAY;
        assert!(replay(&strategy, Context::new()).is_err());
    }
}
