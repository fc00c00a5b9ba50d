//! Lemmas 4.7 and 4.8: a rendezvous algorithm for adjacent starts gives a colouring in the LOCAL model.
//!
//! In the LOCAL model the nodes of a line exchange messages, and after r rounds each knows the labels within r of it.
//! If agents meet within u rounds, then u + 1 rounds let a node simulate its own agent and those of both neighbours.
//!
//! Say its agent steps right and then left. It meets the right neighbour's in round 1, and the left neighbour's in
//! round 2. With 0 for left, 1 for staying and 2 for right, its *behaviour sequences* are `20` against the left
//! neighbour and `2` against the right one. The algorithm **A_col** joins them with a 3, and reads `2032` in base 4
//! as the node's colour.
//!
//! Neighbours get different colours, because agents that made the same moves would not have met. The algorithm
//! **A_3col** then takes these colours as labels, and reduces them to three with EarlyStopCV. So fast rendezvous would
//! give a fast 3-colouring, which Linial's bound forbids.

use super::behaviour::Behaviour;
use super::oriented::{Labeling, OrientedView, needs_no_position, velocities};
use itertools::Itertools;
use linemeet_core::colouring::{Colour, early_stop_cv};
use linemeet_core::walk::Briefing;
use linemeet_core::{
    Algorithm, Distance, Graph, Kappa, Label, Limits, MAX_ROUNDS, Natural, Position, Round, Stop,
    Topology,
};
use linemeet_search::{Error, Result};
use num_bigint::BigUint;
use std::ops::RangeInclusive;

/// A colour has up to 4u + 2 bits, and a label is written out to at most 2^18.
pub(super) const MAX_TIME: Round = 65_000;
/// A label keeps the position of each 1.
const BYTES_PER_DIGIT: u128 = 40;

/// The paper's A_col and A_3col, built from a rendezvous algorithm that meets within `u` rounds.
#[derive(Clone, Copy)]
pub struct Reduction<'a> {
    algorithm: &'a dyn Algorithm,
    /// Its horizon is u.
    briefing: Briefing,
}

/// What A_col computes at one node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FirstColour {
    /// The node's behaviour sequence against its left neighbour.
    pub left: Behaviour,
    /// And against its right neighbour.
    pub right: Behaviour,
    /// `left`, 3, `right`, read in base 4.
    pub colour: Label,
}

/// A run of A_3col, and what the two lemmas say about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ThreeColouring {
    /// A_col's result at each node.
    pub first: Vec<FirstColour>,
    /// The final colours; none if A_col's are not proper.
    pub colours: Vec<Colour>,
    /// The round in which the last node stops.
    pub rounds: Round,
    /// Whether neighbours differ, in both colourings.
    pub proper: bool,
    /// Whether A_col's colours lie in 1..4^(2u + 1).
    pub in_range: bool,
    /// Whether `rounds` is at most [`Reduction::round_bound`].
    pub in_time: bool,
}

impl<'a> Reduction<'a> {
    /// The algorithms for a meeting time of `u`.
    pub fn new(algorithm: &'a dyn Algorithm, u: Round, kappa: Kappa) -> Result<Self> {
        needs_no_position(algorithm)?;
        if u > MAX_TIME {
            return Err(Error::Space(format!(
                "a meeting time of {u} gives colours of {} bits, and the limit is a time of {MAX_TIME}; \
                 use smaller labels or a smaller kappa",
                4 * i128::from(u) + 2
            )));
        }
        let briefing = Briefing::new(Distance::ONE, kappa, Limits::new(u, MAX_ROUNDS)?);
        Ok(Self { algorithm, briefing })
    }

    /// The same with the memory and the budget of `limits`, which must hold the colours of so many nodes.
    pub(super) fn within(mut self, limits: Limits, nodes: usize) -> Result<Self> {
        let digits = 2 * self.radius() as u128 * nodes as u128;
        limits.fit(format_args!("a colouring with {digits} digits"), BYTES_PER_DIGIT * digits)?;
        self.briefing.limits.budget = limits.budget;
        Ok(self)
    }

    /// The rounds of A_col: u + 1.
    pub fn radius(&self) -> Round {
        self.briefing.limits.horizon + 1
    }

    /// 4^(2u + 1).
    fn largest_colour(&self) -> Natural {
        Natural::power_of_two((4 * self.radius() as u64 - 2).into())
    }

    /// The rounds that the proof of Lemma 4.8 allows A_3col: u + 1 + kappa log* 4^(2u + 1).
    pub fn round_bound(&self) -> Round {
        self.radius() + self.briefing.kappa.get() * Round::from(self.largest_colour().log_star())
    }

    /// A_col at one node of an oriented line or cycle. It is given the labels that u + 1 rounds of messages
    /// bring, and no others. `None` if the node's agent does not meet both neighbours' within u rounds.
    pub fn a_col(&self, graph: &Graph, node: Position) -> Result<Option<FirstColour>> {
        self.first_colour(&|position| Ok(graph.label(position)), node)
    }

    fn first_colour(&self, labeling: Labeling<'_>, node: Position) -> Result<Option<FirstColour>> {
        // The labels that the node has heard of. Reading any other would break the lemma's count of rounds.
        let heard = |offset: Position| -> Result<Label, Stop> {
            if offset.abs() > self.radius() {
                let message = format!("A_col needs the label {offset} nodes away");
                return Err(linemeet_core::Error::Disagreement(message).into());
            }
            labeling(node + offset)
        };
        let walk_from = |start: Position| {
            velocities(self.algorithm, &mut OrientedView::new(&heard, start), &self.briefing)
        };
        let [left_walk, own_walk, right_walk] = [-1, 0, 1].map(walk_from);
        // If several fail, the node's own agent is the one to report.
        let (own_walk, left_walk, right_walk) = (own_walk?, left_walk?, right_walk?);

        // Of each meeting's two sequences, the node keeps that of its own agent.
        let with_left = Behaviour::until_meeting([&left_walk, &own_walk], 1);
        let with_right = Behaviour::until_meeting([&own_walk, &right_walk], 1);
        let (Some([_, left]), Some([right, _])) = (with_left, with_right) else { return Ok(None) };

        // No sequence has the digit 3, so the two can be read back from the colour.
        let digits = [left.digits(), &[3], right.digits()].concat();
        let number = BigUint::from_radix_be(&digits, 4).unwrap_or_default();
        Ok(Some(FirstColour { left, right, colour: format!("{number:#x}").parse()? }))
    }

    /// A_3col on the subline `nodes` of an oriented line, or on all nodes of a cycle: A_col, and then
    /// EarlyStopCV with its colours as labels. `None` where [`Self::a_col`] is.
    pub fn a_3col(
        &self,
        graph: &Graph,
        nodes: RangeInclusive<Position>,
    ) -> Result<Option<ThreeColouring>> {
        let is_ring = graph.topology() == Topology::Cycle
            && graph.nodes().is_some_and(|n| nodes == (0..=n - 1));
        let shape = if is_ring { Topology::Cycle } else { Topology::Path };
        self.three_colours(&|position| Ok(graph.label(position)), nodes, shape)
    }

    /// A_3col on `nodes`, which are taken as a path or as a whole cycle.
    pub(super) fn three_colours(
        &self,
        labeling: Labeling<'_>,
        nodes: RangeInclusive<Position>,
        shape: Topology,
    ) -> Result<Option<ThreeColouring>> {
        let mut first = Vec::new();
        for node in nodes {
            let Some(colour) = self.first_colour(labeling, node)? else { return Ok(None) };
            first.push(colour);
        }
        let labels = first.iter().map(|node| node.colour.clone()).collect_vec();
        // EarlyStopCV needs neighbours with different labels. Without them there are no final colours.
        let histories =
            if is_proper(&labels, shape) { early_stop_cv(shape, &labels)? } else { Vec::new() };
        let colours = histories.iter().map(|node| node.colour).collect_vec();
        let rounds = self.radius() + histories.iter().map(|node| node.round).max().unwrap_or(0);
        Ok(Some(ThreeColouring {
            proper: !colours.is_empty() && is_proper(&colours, shape),
            in_range: labels.iter().all(|label| *label.value() <= self.largest_colour()),
            in_time: rounds <= self.round_bound(),
            first,
            colours,
            rounds,
        }))
    }
}

/// Whether neighbours differ.
fn is_proper<T: PartialEq>(colours: &[T], shape: Topology) -> bool {
    colours.windows(2).all(|pair| pair[0] != pair[1])
        && (shape != Topology::Cycle || colours.first() != colours.last())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower_bound::oriented::small_label;
    use linemeet_core::{Agent, Stop};

    /// An odd label steps forward and back, and an even one waits and steps forward.
    struct ByParity;

    impl Algorithm for ByParity {
        fn name(&self) -> &str {
            "by-parity"
        }

        fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
            if agent.label(0)?.value().to_u64().is_some_and(|label| label % 2 == 1) {
                agent.walk(1)?;
                agent.walk(-1)
            } else {
                agent.wait(1)?;
                agent.walk(1)
            }
        }
    }

    /// The example at the top of this file.
    #[test]
    fn a_colour_is_two_behaviour_sequences_with_a_3_between() {
        let line = Graph::new(Topology::Line, [2, 1, 4].map(small_label)).unwrap();
        let reduction = Reduction::new(&ByParity, 2, Kappa::default()).unwrap();
        let node = reduction.a_col(&line, 1).unwrap().unwrap();
        assert_eq!((node.left.digits(), node.right.digits()), (&[2, 0][..], &[2][..]));
        assert_eq!(node.colour, small_label(2 * 64 + 3 * 4 + 2));
    }
}
