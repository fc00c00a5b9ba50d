//! The quick colouring, and the built-in algorithms against their Lua texts.

use linemeet_core::colouring::{Colour, QUICK_REACH, quick_colour};
use linemeet_core::lua::Script;
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{
    Algorithm, Case, Graph, Knows, Label, Level, Limits, Natural, Topology, View, algorithms,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeSet;
use std::convert::Infallible;

/// The colour of a node, and how far from it a label was read.
fn colour(labels: &[Label], node: usize) -> (Colour, i64) {
    let node = node as i64;
    let mut reach = 0;
    let Ok(colour) = quick_colour(-node..=labels.len() as i64 - 1 - node, |k| {
        reach = reach.max(k.abs());
        Ok::<_, Infallible>(labels[(node + k) as usize].clone())
    });
    (colour, reach)
}

/// Checks that neighbours differ and that no node looks too far. Returns the least room left.
fn check(labels: &[Label]) -> i64 {
    let coloured = Vec::from_iter((0..labels.len()).map(|node| colour(labels, node)));
    assert!(coloured.windows(2).all(|pair| pair[0].0 != pair[1].0), "{labels:?}: {coloured:?}");
    let rooms =
        labels.iter().zip(&coloured).map(|(label, it)| label.level().get() + QUICK_REACH - it.1);
    let room = rooms.min().unwrap();
    assert!(room >= 0, "{labels:?}: {coloured:?}");
    room
}

/// Labels of the levels 1 to 9, many of which share their low bits.
fn label() -> impl Strategy<Value = Label> {
    let small = (1..20u64).prop_map(Natural::from);
    let sparse = prop::collection::vec(0..20u64, 1..4)
        .prop_map(|bits| bits.iter().fold(0, |n, bit| n | 1 << bit));
    let large = (4..9u32, 0..64u64, 0..12u64)
        .prop_map(|(height, low, shift)| Natural::tower(height).plus(low << shift));
    prop_oneof![small, sparse.prop_map(|n: u64| n.into()), large]
        .prop_map(|n| Label::new(n).unwrap())
}

/// Distinct labels in monotone runs, which are where nodes depend on each other.
fn path() -> impl Strategy<Value = Vec<Label>> {
    let run = (prop::collection::btree_set(label(), 1..24), any::<bool>());
    prop::collection::vec(run, 1..4).prop_map(|runs| {
        let mut used = BTreeSet::new();
        let ordered = runs.into_iter().flat_map(|(run, rises)| {
            if rises { Vec::from_iter(run) } else { Vec::from_iter(run.into_iter().rev()) }
        });
        ordered.filter(|label| used.insert(label.clone())).collect()
    })
}

/// The moves of the first phases, round for round.
fn moves(algorithm: &dyn Algorithm, case: &Case) -> Vec<(i64, i64)> {
    let briefing = Briefing::new(case.distance().unwrap(), case.kappa, Limits::default());
    let mut view = View::new(&case.graph, case.starts[0]);
    let mut cursor = Cursor::default();
    let mut moves: Vec<(i64, i64)> = Vec::new();
    for _ in 0..if algorithm.knows() == Knows::Position { 50 } else { 5 } {
        let (itinerary, next) = cursor.play(algorithm, &mut view, &briefing).unwrap();
        for step in itinerary.steps() {
            match moves.last_mut() {
                Some(last) if last.0 == step.velocity => last.1 += step.rounds,
                _ => moves.push((step.velocity, step.rounds)),
            }
        }
        cursor = next.unwrap();
    }
    moves
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn quick_colours_are_proper_local_and_the_same_in_a_mirror(labels in path()) {
        check(&labels);
        let mirrored = Vec::from_iter(labels.iter().rev().cloned());
        for node in 0..labels.len() {
            prop_assert_eq!(colour(&labels, node).0, colour(&mirrored, labels.len() - 1 - node).0);
        }
    }

    /// A theorem about a built-in algorithm is read from its text.
    #[test]
    fn built_in_algorithms_move_and_promise_as_their_texts(
        labels in path(), distance in 1..4i64, start in -(1i64 << 55)..1 << 55,
    ) {
        for name in ["canonical", "canonical-fast", "known-distance", "known-distance-fast"] {
            let built_in = algorithms::named(name).unwrap();
            let text = Script::of(&built_in.source().unwrap()).unwrap();
            let (graph, start) = match built_in.knows() {
                Knows::Position => (Graph::default(), start),
                _ => (Graph::new(Topology::Line, labels.clone()).unwrap(), start.rem_euclid(labels.len() as i64)),
            };
            let case = Case::new(name, graph, [start, start + distance]);
            prop_assert_eq!(moves(built_in, &case), moves(&text, &case));
            prop_assert_eq!(case.bound(built_in), case.bound(&text));
            prop_assert_eq!(built_in.knows(), text.knows());
        }
    }
}

#[test]
fn quick_colours_are_proper_for_every_order_of_some_labels() {
    fn orders(labels: &mut [Label], fixed: usize) {
        if fixed == labels.len() {
            check(labels);
        }
        for other in fixed..labels.len() {
            labels.swap(fixed, other);
            orders(labels, fixed + 1);
            labels.swap(fixed, other);
        }
    }
    for labels in [[1, 2, 3, 4, 5, 16, 17_u64], [5, 6, 7, 8, 12, 14, 16]] {
        orders(&mut labels.map(|label| Label::new(label).unwrap()), 0);
    }
}

/// Each node waits for the colour of the next lower level, and yet looks only one node further.
#[test]
fn a_staircase_of_levels_is_coloured_within_reach() {
    let levels = (1..=40).map(|level| Level::new(level).unwrap());
    check(&Vec::from_iter(levels.clone().map(Label::largest_of)));
    check(&Vec::from_iter(
        levels.flat_map(|level| [Label::least_of(level), Label::largest_of(level)]),
    ));
}
