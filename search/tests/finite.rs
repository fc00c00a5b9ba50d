//! The algorithms for paths and cycles and the baselines, against all three adversaries.
//! `.ci/steps/finite` goes on to 8 nodes with `exhaust`, and to 10^4 with `attack`.

mod common;

use common::space;
use linemeet_core::algorithms::{
    Canonical, Explore, KnownDistanceFinite, OwnLabel, UnknownDistanceFinite,
};
use linemeet_core::{Algorithm, Label, Topology, Verdict};
use linemeet_search::exhaust::{Exhaust, exhaust};
use linemeet_search::{Attack, attack, search};

const PLAIN: [&str; 6] = ["1", "2", "3", "4", "5", "6"];
const MIXED: [&str; 6] = ["2^64", "1", "tower(7)+1", "60", "3", "52"];

#[test]
fn bounds_hold_on_every_small_path_and_cycle() {
    let algorithms: [&dyn Algorithm; 4] =
        [&KnownDistanceFinite, &UnknownDistanceFinite, &Explore, &Canonical];
    for (algorithm, labels) in itertools::iproduct!(algorithms, [PLAIN, MIXED]) {
        for (topology, least) in [(Topology::Path, 2), (Topology::Cycle, 3)] {
            for nodes in least..=labels.len() {
                let labels = labels[..nodes].iter().map(|text| text.parse::<Label>().unwrap());
                let all = Exhaust::new(topology, labels).unwrap();
                for row in exhaust(algorithm, &all, &()).unwrap().0 {
                    assert!(row.exact && row.bound.is_some(), "{row:?}");
                    assert_eq!(row.verdict, Verdict::Holds, "{row:?}");
                }
            }
        }
    }
}

/// At these sizes one agent may see the whole graph while the other relies on its colour.
#[test]
fn attack_finds_nothing_where_the_two_terms_cross() {
    let algorithms: [&dyn Algorithm; 2] = [&KnownDistanceFinite, &UnknownDistanceFinite];
    let topologies = [Topology::Path, Topology::Cycle];
    for (algorithm, topology, nodes) in itertools::iproduct!(algorithms, topologies, [70, 130, 260])
    {
        let mut plan = Attack::new(space(1, "16"));
        (plan.finite, plan.tries) = (Some((topology, nodes)), 200);
        let row = attack(algorithm, &plan, &()).unwrap();
        assert_eq!(row.verdict, Verdict::Unknown, "{row:?}");
        assert!(row.worst.zip(row.bound).is_some_and(|(worst, bound)| worst <= bound), "{row:?}");
    }
}

#[test]
fn the_finite_algorithms_hold_on_the_line() {
    // The reference value of the paper's algorithm.
    assert_eq!(search(&KnownDistanceFinite, &space(2, "65536"), &()).unwrap().worst, Some(2894));
    // From D = 12 on, the term D^2 is the larger one at level 1.
    for (distance, max_label) in [(1, "2^64"), (2, "2"), (5, "16"), (13, "2"), (17, "2")] {
        let row = search(&UnknownDistanceFinite, &space(distance, max_label), &()).unwrap();
        assert_eq!((row.exact, row.verdict), (true, Verdict::Holds), "{row:?}");
    }
}

#[test]
fn search_enumerates_small_labels_for_own_label() {
    for distance in 1..=5 {
        let row = search(&OwnLabel, &space(distance, "18"), &()).unwrap();
        assert_eq!((row.exact, row.verdict), (true, Verdict::Holds), "{row:?}");
    }
    let row = search(&OwnLabel, &space(1, "1000"), &()).unwrap();
    assert_eq!((row.exact, row.verdict), (true, Verdict::Holds), "{row:?}");
}
