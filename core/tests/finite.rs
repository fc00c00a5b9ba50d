//! The algorithms for paths and cycles and the baselines, against the referee and the paper's algorithm.

mod support;

use linemeet_core::algorithms::{
    Canonical, Explore, KnownDistance, KnownDistanceFinite, OwnLabel, UnknownDistanceFinite,
};
use linemeet_core::referee::first_meeting;
use linemeet_core::walk::Leg;
use linemeet_core::{Algorithm, Case, Graph, Kappa, Label, Limits, Round, Topology};
use proptest::prelude::*;
use support::{any_case, any_topology, label, seeded};

fn finite() -> impl Strategy<Value = Topology> {
    prop_oneof![Just(Topology::Path), Just(Topology::Cycle)]
}

fn numbered(topology: Topology, nodes: u64) -> Graph {
    Graph::new(topology, (1..=nodes).flat_map(Label::new)).unwrap()
}

#[track_caller]
fn assert_meets_within_bound(algorithm: &dyn Algorithm, case: &Case) {
    let bound = case.bound(algorithm).unwrap().expect("it promises a time");
    let met = first_meeting(algorithm, case, bound).unwrap();
    assert!(met.is_some(), "{} misses {bound} in\n{case}", algorithm.name());
}

/// The first legs of one of the early agent's phases, with the time counted from its start.
fn legs(algorithm: &dyn Algorithm, case: &Case, phase: usize, rounds: Round) -> Vec<Leg> {
    let [mut walker, _] = case.walkers(algorithm, Limits::default()).unwrap();
    let segment = walker.segment(phase).unwrap().unwrap();
    let legs = segment.legs().map(|leg| Leg { start: leg.start - segment.start(), ..leg });
    let legs = legs.take_while(|leg| leg.start < rounds);
    legs.map(|leg| Leg { rounds: leg.rounds.min(rounds - leg.start), ..leg }).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_referee_sees_a_meeting_within_the_bound(mut case in any_case(finite()), delay in 0..200i64) {
        (case.kappa, case.delay) = (Kappa::default(), delay);
        for algorithm in [&KnownDistanceFinite as &dyn Algorithm, &UnknownDistanceFinite, &Explore, &Canonical] {
            assert_meets_within_bound(algorithm, &case);
        }
    }

    #[test]
    fn own_label_meets_on_any_graph(
        topology in any_topology(),
        labels in proptest::collection::hash_set(prop_oneof![1..9u64, 1..5000u64, 1..u64::MAX], 7),
        (late, delay) in (1..7i64, 0..150i64),
    ) {
        let mut labels = Vec::from_iter(labels);
        labels.sort_by_key(|label| label.reverse_bits());
        let graph = Graph::new(topology, labels.into_iter().flat_map(Label::new)).unwrap();
        let mut case = Case::new("own-label", graph, [0, late]);
        case.delay = delay;
        assert_meets_within_bound(&OwnLabel, &case);
    }

    #[test]
    fn known_distance_finite_is_the_papers_on_the_line(case in any_case(Just(Topology::Line))) {
        for phase in 0..2 {
            prop_assert_eq!(legs(&KnownDistanceFinite, &case, phase, 999), legs(&KnownDistance, &case, phase, 999));
        }
    }

    #[test]
    fn cutting_stage_one_short_keeps_the_colour(mut case in any_case(finite()), kappa in 1..61i64) {
        case.kappa = Kappa::new(kappa).unwrap();
        prop_assert_eq!(legs(&KnownDistanceFinite, &case, 1, 99), legs(&KnownDistance, &case, 1, 99));
    }

    #[test]
    fn who_has_seen_everything_ends_at_the_smallest_label(case in any_case(finite())) {
        let smallest = case.graph.placed().iter().min_by_key(|(_, label)| *label).map(|(&node, _)| node);
        for algorithm in [&Explore as &dyn Algorithm, &UnknownDistanceFinite] {
            let [mut walker, _] = case.walkers(algorithm, Limits::default()).unwrap();
            let offset = walker.offset_at(1_000_000).unwrap().unwrap();
            prop_assert_eq!(Some(walker.world().node(offset)), smallest);
        }
    }
}

/// The positions 0 and 4096 agree in their twelve lowest bits.
#[test]
fn canonical_is_quick_across_the_seam_of_a_cycle() {
    let case = Case::new("canonical", numbered(Topology::Cycle, 4097), [0, 4096]);
    assert_eq!(case.bound(&Canonical).unwrap(), Some(1408));
    assert_meets_within_bound(&Canonical, &case);
}

/// The formulas of docs/results/finite.md, worked out for D = 3 and the start labels 1 and 4, of level 2.
#[test]
fn bounds_are_the_documented_ones() {
    let bound = |algorithm: &dyn Algorithm, topology, nodes| {
        Case::new("", numbered(topology, nodes), [0, 3]).bound(algorithm).unwrap()
    };
    assert_eq!(bound(&KnownDistanceFinite, Topology::Path, 10), Some(8 * 10 + 36));
    assert_eq!(bound(&KnownDistanceFinite, Topology::Cycle, 5000), Some(8 * 360 + 36));
    assert_eq!(bound(&UnknownDistanceFinite, Topology::Path, 10), Some(11 * 4 + 13 * 16));
    assert_eq!(bound(&UnknownDistanceFinite, Topology::Cycle, 10), Some(11 * 4 + 13 * 8));
    assert_eq!(bound(&UnknownDistanceFinite, Topology::Cycle, 5000), Some(16 * 512));
    assert_eq!(bound(&Explore, Topology::Path, 10), Some(5 * 10 - 7));
    assert_eq!(bound(&Explore, Topology::Cycle, 10), Some(25));
    assert_eq!(bound(&Explore, Topology::Line, 10), None);
    assert_eq!(bound(&OwnLabel, Topology::Line, 10), Some(192 * 4 * 4));
}

#[test]
fn own_label_promises_nothing_for_a_tower_and_still_meets_a_short_label() {
    let graph = Graph::new(Topology::Line, [label("tower(9)"), label("5")]).unwrap();
    let case = Case::new("own-label", graph, [0, 1]);
    assert_eq!(case.bound(&OwnLabel).unwrap(), None);
    assert!(first_meeting(&OwnLabel, &case, 1000).unwrap().is_some());
}
