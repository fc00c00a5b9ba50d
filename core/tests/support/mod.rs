//! Seeded property tests, and random labels, graphs and algorithms for them.

#![allow(dead_code, reason = "each test file uses a part")]

use linemeet_core::{
    Agent, Algorithm, Case, Graph, Kappa, Knows, Label, Move, Natural, Stop, Topology,
};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The same cases on every run. A failure prints its value, which belongs in a test of its own.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2023),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn label(text: &str) -> Label {
    text.parse().unwrap()
}

/// Labels on both sides of the 51/52 threshold, with shared low bits, and of many levels.
pub fn any_label() -> impl Strategy<Value = Label> {
    let exponent = prop_oneof![
        (0..70u64).prop_map(Natural::from),
        (2..9u32, 0..3u64).prop_map(|(k, d)| Natural::tower(k).plus(d))
    ];
    let power =
        prop_oneof![3 => exponent.clone(), 1 => vec(exponent, 1..3).prop_map(sum_of_powers)];
    prop_oneof![
        3 => (1..70u64).prop_map(Natural::from),
        2 => (1..100_000u64).prop_map(Natural::from),
        2 => (vec(power, 1..4), 0..2u64).prop_map(|(powers, low)| sum_of_powers(powers).plus(low)),
    ]
    .prop_map(|value| Label::new(value).unwrap())
}

fn sum_of_powers(exponents: Vec<Natural>) -> Natural {
    exponents
        .into_iter()
        .fold(Natural::ZERO, |sum, exponent| sum.add(&Natural::power_of_two(exponent)))
}

/// Distinct labels, shuffled or in long rising runs.
pub fn labels(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Label>> {
    btree_set(any_label(), count).prop_flat_map(|set| {
        let sorted = Vec::from_iter(set);
        let turned = (Just(sorted.clone()), 0..sorted.len()).prop_map(|(mut labels, at)| {
            labels[at..].reverse();
            labels
        });
        prop_oneof![Just(sorted).prop_shuffle(), turned]
    })
}

pub fn any_topology() -> impl Strategy<Value = Topology> {
    prop_oneof![Just(Topology::Line), Just(Topology::Path), Just(Topology::Cycle)]
}

/// A case on 3 to 11 placed nodes, with kappa = 1 and no delay.
pub fn any_case(topology: impl Strategy<Value = Topology>) -> impl Strategy<Value = Case> {
    (topology, labels(3..12), any::<u16>(), 0..100i64, 0..100i64).prop_map(
        |(topology, labels, flips, first, step)| {
            let n = labels.len() as i64;
            let mut graph = Graph::new(topology, labels).unwrap();
            (0..n).filter(|node| flips >> node & 1 == 1).for_each(|node| graph.flip(node).unwrap());
            let mut case =
                Case::new("scripted", graph, [first % n, (first + 1 + step % (n - 1)) % n]);
            case.kappa = Kappa::ONE;
            case
        },
    )
}

/// What a phase of a [`Scripted`] algorithm branches on.
#[derive(Clone, Copy, Debug)]
pub enum BranchOn {
    Nothing,
    Level,
    /// After the sweep that it needs.
    Colour(i64),
    PositionBit(u64),
    LabelHere,
    PortHere,
}

/// Moves, how often they are made, and whether through `Agent::repeat` or a loop.
pub type Stretch = (Vec<Move>, i64, bool);

/// A random algorithm. After its last phase it starts over, or repeats that phase.
#[derive(Clone, Debug)]
pub struct Scripted {
    pub phases: Vec<(BranchOn, [Vec<Stretch>; 3])>,
    pub repeats_last: bool,
}

impl Algorithm for Scripted {
    fn name(&self) -> &str {
        "scripted"
    }

    fn knows(&self) -> Knows {
        let asks_position =
            self.phases.iter().any(|phase| matches!(phase.0, BranchOn::PositionBit(_)));
        if asks_position { Knows::Position } else { Knows::Nothing }
    }

    fn repeats_from(&self) -> Option<u64> {
        let is_steady = !matches!(
            self.phases.last()?.0,
            BranchOn::LabelHere | BranchOn::PortHere | BranchOn::Colour(_)
        );
        (self.repeats_last && is_steady).then_some(self.phases.len() as u64 - 1)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let count = self.phases.len() as u64;
        let (branch_on, variants) = &self.phases
            [if self.repeats_last { index.min(count - 1) } else { index % count } as usize];
        let here = agent.offset().clamp(*agent.visited().start(), *agent.visited().end());
        let answer = match *branch_on {
            BranchOn::Nothing => 0,
            BranchOn::Level => agent.level()?.get() as usize % 3,
            BranchOn::Colour(stride) => {
                let radius = stride * agent.kappa().times(agent.level()?);
                agent.walk(-agent.offset())?;
                agent.sweep(radius)?;
                u8::from(agent.colour(stride)?).into()
            }
            BranchOn::PositionBit(bit) => agent.position_bit(bit)?.into(),
            BranchOn::LabelHere => agent.label(here)?.value().bit(&Natural::ZERO).into(),
            BranchOn::PortHere => agent.port(here)?.map_or(2, |port| port as usize),
        };
        for (moves, times, is_folded) in &variants[answer] {
            if *is_folded {
                agent.repeat(*times, moves)?;
            } else {
                (0..*times)
                    .try_for_each(|_| moves.iter().try_for_each(|&one| agent.repeat(1, &[one])))?;
            }
        }
        Ok(())
    }
}

pub fn any_branch_on() -> impl Strategy<Value = BranchOn> + Clone {
    prop_oneof![
        Just(BranchOn::Nothing),
        Just(BranchOn::Level),
        (1..4i64).prop_map(BranchOn::Colour),
        Just(BranchOn::LabelHere),
        Just(BranchOn::PortHere)
    ]
}

/// `drift` is the weight, against 8, of the moves that do not end where they began.
pub fn scripted(
    branch_on: impl Strategy<Value = BranchOn>,
    drift: u32,
) -> impl Strategy<Value = Scripted> {
    let closed = prop_oneof![
        (1..12i64).prop_map(Move::Wait),
        (1..9i64).prop_map(Move::Sweep),
        (-8..0i64).prop_map(Move::Sweep)
    ];
    let one =
        (0..8 + drift, closed, 1..9i64, any::<bool>()).prop_map(|(kind, closed, steps, back)| {
            if kind < 8 { closed } else { Move::Walk(if back { -steps } else { steps }) }
        });
    let stretch = (vec(one, 1..4), prop_oneof![Just(1), 1..12i64], any::<bool>());
    let variants = proptest::array::uniform3(vec(stretch, 1..3));
    (vec((branch_on, variants), 1..4), any::<bool>())
        .prop_map(|(phases, repeats_last)| Scripted { phases, repeats_last })
}
