//! Lemmas 4.7 and 4.8: a rendezvous algorithm for adjacent starts gives a colouring in the LOCAL model.

use super::behaviour::Behaviour;
use super::oriented::{Labeling, OrientedView, meeting_time, needs_no_position, velocities};
use super::trial::{Coverage, Score, Trial, by_legs, confirmed};
use itertools::Itertools;
use linemeet_core::colouring::{Colour, early_stop_cv};
use linemeet_core::walk::Briefing;
use linemeet_core::{
    Algorithm, Assumptions, Case, Distance, Graph, Kappa, Label, Limits, MAX_ROUNDS, Natural,
    Position, Round, Stop, Topology,
};
use linemeet_search::{Error, Monitor, Result};
use num_bigint::BigUint;
use serde::Serialize;
use std::ops::RangeInclusive;

/// A colour has up to 4u + 2 bits, and a label is written out to at most 2^18.
pub(super) const MAX_TIME: Round = 65_000;
/// A label keeps the position of each 1.
const BYTES_PER_DIGIT: u128 = 40;

/// The paper's A_col and A_3col, built from a rendezvous algorithm that meets within `u` rounds.
#[derive(Clone, Copy)]
pub struct Reduction<'a> {
    algorithm: &'a dyn Algorithm,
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
        let heard = |offset: Position| -> Result<Label, Stop> {
            if offset.abs() > self.radius() {
                let message = format!("A_col needs the label {offset} nodes away");
                return Err(linemeet_core::Error::Disagreement(message).into());
            }
            labeling(node + offset)
        };
        let [left, own, right] = [-1, 0, 1].map(|start| {
            velocities(self.algorithm, &mut OrientedView::new(&heard, start), &self.briefing)
        });
        let own = own?;
        let (Some([_, left]), Some([right, _])) = (
            Behaviour::until_meeting([&left?, &own], 1),
            Behaviour::until_meeting([&own, &right?], 1),
        ) else {
            return Ok(None);
        };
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

    pub(super) fn three_colours(
        &self,
        labeling: Labeling<'_>,
        nodes: RangeInclusive<Position>,
        shape: Topology,
    ) -> Result<Option<ThreeColouring>> {
        let first: Result<Option<Vec<_>>> =
            nodes.map(|node| self.first_colour(labeling, node)).collect();
        let Some(first) = first? else { return Ok(None) };
        let labels = first.iter().map(|node| node.colour.clone()).collect_vec();
        let nodes =
            if is_proper(&labels, shape) { early_stop_cv(shape, &labels)? } else { Vec::new() };
        let colours = nodes.iter().map(|node| node.colour).collect_vec();
        let rounds = self.radius() + nodes.iter().map(|node| node.round).max().unwrap_or(0);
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

fn is_proper<T: PartialEq>(colours: &[T], shape: Topology) -> bool {
    colours.windows(2).all(|pair| pair[0] != pair[1])
        && (shape != Topology::Cycle || colours.first() != colours.last())
}

/// The two colourings on many orders of one set of labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ReductionCheck {
    /// The orders tried.
    pub orders: u64,
    /// Whether those are all.
    pub coverage: Coverage,
    /// The slowest adjacent starts in them.
    pub witness: Case,
    /// What the colourings did; `None` if the agents of the witness do not meet, so that there is no u.
    pub colourings: Option<Colourings>,
    /// What the answer rests on. The colourings run every round, so they rest on nothing.
    pub assumes: Assumptions,
}

/// A summary of many [`ThreeColouring`]s.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Colourings {
    /// The witness's meeting time, which stands for the paper's u.
    pub u: Round,
    /// The most base-4 digits in a colour of A_col.
    pub digits: usize,
    /// The most rounds of A_3col.
    pub rounds: Round,
    /// [`Reduction::round_bound`].
    pub round_bound: Round,
    /// Whether all colourings were proper.
    pub proper: bool,
    /// Whether all of A_col's colours were in range.
    pub in_range: bool,
    /// Whether `rounds` is at most `round_bound`.
    pub in_time: bool,
}

impl Colourings {
    /// Whether all three checks passed.
    pub fn holds(&self) -> bool {
        self.proper && self.in_range && self.in_time
    }
}

/// Finds the worst meeting time u over orders of `labels`, and runs A_3col for that u on the same orders.
///
/// On the line, the first and the last label are only neighbours, so that every start is among `labels`.
/// On a cycle all nodes are coloured, and the agents see no other labels.
pub fn check_reduction(
    algorithm: &dyn Algorithm,
    topology: Topology,
    labels: &[Label],
    trial: &Trial,
    monitor: &dyn Monitor,
) -> Result<ReductionCheck> {
    needs_no_position(algorithm)?;
    let n = labels.len() as Position;
    let (nodes, lefts) = match topology {
        Topology::Line if n >= 4 => (1..=n - 2, 0..n - 1),
        Topology::Cycle if n >= 4 => (0..=n - 1, 0..n),
        _ => {
            return Err(Error::Space(
                "the reduction needs a line or a cycle, and at least 4 labels".into(),
            ));
        }
    };
    monitor.planned(trial.orders(labels.len()).0.saturating_mul(2));
    let slowest = |graph: &Graph| {
        slowest_pair(algorithm, &|position| Ok(graph.label(position)), lefts.clone(), trial)
    };
    let graph = |order: &[Label]| Graph::new(topology, order.iter().cloned());
    let worst = trial.worst(labels, monitor, |order| Ok(slowest(&graph(order)?)?.score()))?;
    let (line, u) = (graph(&worst.order)?, worst.score.time());
    let starts = [worst.score.left, line.node_at(worst.score.left + 1)];
    let mut check = ReductionCheck {
        orders: worst.tried,
        coverage: worst.coverage,
        witness: confirmed(algorithm, line, starts, trial)?,
        colourings: None,
        assumes: by_legs(algorithm),
    };
    let Some(u) = u else { return Ok(check) };

    let reduction =
        Reduction::new(algorithm, u, trial.kappa)?.within(trial.limits, labels.len())?;
    let (round_bound, [proper, in_range, in_time]) = (reduction.round_bound(), [true; 3]);
    let mut all = Colourings { u, digits: 0, rounds: 0, round_bound, proper, in_range, in_time };
    // The same scores lead the search through the same orders.
    trial.worst(labels, monitor, |order| {
        let graph = graph(order)?;
        let run = reduction.a_3col(&graph, nodes.clone())?.ok_or_else(|| {
            linemeet_core::Error::Disagreement(format!("agents that met within {u} rounds do not"))
        })?;
        let digits = run.first.iter().map(|c| c.left.digits().len() + 1 + c.right.digits().len());
        all.digits = digits.fold(all.digits, usize::max);
        all.rounds = all.rounds.max(run.rounds);
        all.proper &= run.proper;
        all.in_range &= run.in_range;
        all.in_time &= run.in_time;
        Ok(slowest(&graph)?.score())
    })?;
    check.colourings = Some(all);
    check.assumes = Assumptions::NONE;
    Ok(check)
}

/// Two adjacent starts, ordered by their meeting time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    /// `Round::MAX` for no meeting.
    time: Round,
    pub left: Position,
}

impl Pair {
    pub fn time(self) -> Option<Round> {
        Some(self.time).filter(|&time| time != Round::MAX)
    }

    pub fn score(self) -> Score<Self> {
        if self.time().is_some() { Score::Of(self) } else { Score::Final(self) }
    }
}

/// The slowest of the adjacent starts whose left one is in `lefts`.
pub(super) fn slowest_pair(
    algorithm: &dyn Algorithm,
    labeling: Labeling<'_>,
    lefts: impl Iterator<Item = Position>,
    trial: &Trial,
) -> Result<Pair> {
    let mut slowest = Pair { time: 0, left: 0 };
    for left in lefts {
        match meeting_time(algorithm, labeling, left, trial.briefing(Distance::ONE))? {
            Some(time) => slowest = slowest.max(Pair { time, left }),
            None => return Ok(Pair { time: Round::MAX, left }),
        }
    }
    Ok(slowest)
}
