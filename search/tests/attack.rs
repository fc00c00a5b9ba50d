//! Local search and shrinking.

mod common;
#[path = "../../core/tests/support/mod.rs"]
mod support;

use common::{on_threads, space};
use linemeet_core::algorithms::{KnownDistance, UnknownDistance};
use linemeet_core::colouring::early_stop_cv;
use linemeet_core::referee::first_meeting;
use linemeet_core::{Algorithm, Case, Graph, Kappa, Limits, Outcome, Topology, execute};
use linemeet_search::{Attack, Labels, Scope, attack, shrink};
use proptest::prelude::*;
use support::{any_case, any_topology, label, seeded};

fn plan(distance: i64, max_label: &str, tries: u64) -> Attack {
    let mut plan = Attack::new(space(distance, max_label));
    plan.tries = tries;
    plan
}

#[test]
fn it_reaches_the_maxima_of_the_reference_implementation() {
    for (algorithm, distance, max_label, maximum) in
        [(&KnownDistance as &dyn Algorithm, 2, "65536", 2894), (&UnknownDistance, 3, "2", 36077)]
    {
        assert_eq!(
            attack(algorithm, &plan(distance, max_label, 10_000), &()).unwrap().worst,
            Some(maximum)
        );
    }
}

#[test]
fn the_seed_decides_the_answer_and_the_threads_do_not() {
    for kappa in [60, 9] {
        let with = |threads, seed| {
            let mut plan = plan(3, "2^64", 3100);
            (plan.seed, plan.space.kappa) = (seed, Kappa::new(kappa).unwrap());
            on_threads(threads, || attack(&UnknownDistance, &plan, &()).unwrap())
        };
        assert_eq!(with(1, 7), with(6, 7));
        assert!((0..4).any(|seed| with(2, seed) != with(2, 7)));
    }
}

#[test]
fn witnesses_stay_within_a_finite_graph() {
    for topology in [Topology::Path, Topology::Cycle] {
        let mut plan = plan(4, "16", 500);
        plan.finite = Some((topology, 23));
        plan.space.limits = Limits::new(1_000_000, 1 << 20).unwrap();
        let setting = attack(&UnknownDistance, &plan, &()).unwrap().witness.setting().unwrap();
        assert_eq!(
            (setting.topology, setting.nodes, setting.distance.get()),
            (topology, Some(23), 4)
        );
        assert!(setting.level().get() <= 3);
    }
}

/// Each agent's colour, by message passing on its own view.
fn colours(case: &Case) -> [u8; 2] {
    case.starts.map(|start| {
        let radius = case.kappa.times(case.graph.label(start).level());
        let view: Vec<_> = (-radius..=radius).map(|k| case.graph.label(start + k)).collect();
        early_stop_cv(Topology::Path, &view).unwrap()[radius as usize].colour.into()
    })
}

#[test]
fn it_breaks_a_small_kappa_unaided() {
    for kappa in [1, 4, 8, 12, 30, 50] {
        let mut plan = plan(1, "2^64", Attack::DEFAULT_TRIES);
        plan.space.kappa = Kappa::new(kappa).unwrap();
        let row = attack(&KnownDistance, &plan, &()).unwrap();
        assert!(matches!(row.outcome, Outcome::Never { .. }), "kappa {kappa}");
        assert_eq!(first_meeting(&KnownDistance, &row.witness, 100_000), Ok(None));
        let [early, late] = colours(&row.witness);
        assert_eq!(early, late, "kappa {kappa}");
    }
}

#[test]
fn shrinking_drops_all_that_does_not_matter() {
    // The early agent walks straight into the sleeper, whatever the labels are.
    let mut graph =
        Graph::new(Topology::Line, ["900", "2^70", "tower(8)", "77", "5000", "31"].map(label))
            .unwrap();
    [0, 2, 3, 5].into_iter().for_each(|node| graph.flip(node).unwrap());
    let mut case = Case::new("known-distance", graph, [1, 4]);
    case.delay = 1_000_000;
    let small =
        shrink(&KnownDistance, &case, &Scope::new(Labels::Free), Limits::default()).unwrap();
    let mut labels: Vec<_> = small.graph.placed().values().cloned().collect();
    labels.sort();
    assert_eq!(
        (labels, small.graph.flipped().len(), small.starts, small.delay),
        (["1", "2"].map(label).to_vec(), 0, [0, 3], 3)
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn shrinking_keeps_the_time_and_makes_nothing_larger(mut case in any_case(any_topology()), delay in 0..2000i64) {
        (case.delay, case.kappa) = (delay, Kappa::default());
        let limits = Limits::new(10_000_000, 1 << 20).unwrap();
        let small = shrink(&UnknownDistance, &case, &Scope::new(Labels::Free), limits).unwrap();
        let time = |case: &Case| execute(&UnknownDistance, case, limits).unwrap().time();
        prop_assert_eq!(time(&small), time(&case));
        prop_assert_eq!(small.distance(), case.distance());
        prop_assert!(small.delay <= case.delay && small.graph.flipped().len() <= case.graph.flipped().len());
        prop_assert!(small.graph.placed().len() <= case.graph.placed().len());
        prop_assert!((0..2).all(|agent| small.graph.label(small.starts[agent]) <= case.graph.label(case.starts[agent])));
    }
}
