//! `exhaust` against plain enumeration, and its reductions against their absence.

mod common;
#[path = "../../core/tests/support/mod.rs"]
mod support;

use common::{Liar, numbered};
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::{Canonical, Explore, KnownDistance, KnownDistanceFinite, OwnLabel};
use linemeet_core::referee::first_meeting;
use linemeet_core::{
    Agent, Algorithm, Bound, Case, Graph, Kappa, Knows, Limits, Outcome, Port, Round, Setting,
    Stop, Topology, Verdict,
};
use linemeet_search::exhaust::{Census, Count, Exhaust, exhaust};
use linemeet_search::{Open, Row};
use proptest::prelude::*;
use std::collections::BTreeMap;
use support::{BranchOn, any_branch_on, any_topology, labels, scripted, seeded};

fn sums(census: &[Census]) -> (u128, u64, u64) {
    let covered = census.iter().map(|at| at.covered).sum::<Count>().0;
    (covered, census.iter().map(|at| at.classes).sum(), census.iter().map(|at| at.run).sum())
}

/// Explores, after a wait that depends on a neighbour's label and port.
struct Dawdler;

impl Algorithm for Dawdler {
    fn name(&self) -> &str {
        "dawdler"
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        agent.walk(1)?;
        if agent.label(1)? > agent.label(0)? && agent.port(1)? == Some(Port::One) {
            agent.wait(3)?;
        }
        agent.walk(-1)?;
        Explore.phase(index, agent)
    }
}

/// For each distance, the histogram of the referee's worst times. No delay above 40 matters here.
fn by_referee(algorithm: &dyn Algorithm, all: &Exhaust) -> Vec<BTreeMap<Round, Count>> {
    let n = all.labels().len() as i64;
    let has_two_ports = |&node: &i64| all.topology() != Topology::Path || 0 < node && node < n - 1;
    let mut histograms = BTreeMap::<_, BTreeMap<Round, Count>>::new();
    let orders = all.labels().iter().cloned().permutations(n as usize);
    for (order, flips) in iproduct!(orders, (0..n).filter(has_two_ports).powerset()) {
        let mut graph = Graph::new(all.topology(), order).unwrap();
        flips.into_iter().for_each(|node| graph.flip(node).unwrap());
        for starts in (0..n).permutations(2) {
            let mut case = Case::new("", graph.clone(), [starts[0], starts[1]]);
            let histogram = histograms.entry(case.distance().unwrap()).or_default();
            let time = |delay| {
                case.delay = delay;
                first_meeting(algorithm, &case, 200).unwrap().unwrap().0
            };
            *histogram.entry((0..=40).map(time).max().unwrap()).or_default() += Count(1);
        }
    }
    histograms.into_values().collect()
}

#[test]
fn histograms_are_the_referees() {
    let algorithms: [&dyn Algorithm; 2] = [&Dawdler, &KnownDistanceFinite];
    for (algorithm, topology) in iproduct!(algorithms, [Topology::Path, Topology::Cycle]) {
        let all = numbered(topology, 4);
        let (rows, census) = exhaust(algorithm, &all, &()).unwrap();
        let expected = by_referee(algorithm, &all);
        assert_eq!(census.into_iter().map(|at| at.histogram).collect_vec(), expected);
        let worst = expected.iter().map(|times| times.keys().last().copied()).collect_vec();
        assert_eq!(rows.iter().map(|row| row.worst).collect_vec(), worst);
    }
}

fn assert_reductions_change_nothing(algorithm: &dyn Algorithm, mut all: Exhaust) {
    let [reduced, plain] = [true, false].map(|reduce| {
        all.reduce = reduce;
        let (rows, census) = exhaust(algorithm, &all, &()).unwrap();
        let answer = |row: &Row| (row.worst, row.upper, row.verdict, row.open);
        let answers = rows.iter().map(answer).collect_vec();
        (answers, census.into_iter().map(|at| (at.covered, at.histogram, at.unmet)).collect_vec())
    });
    assert_eq!(reduced, plain);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn reductions_change_no_answer(
        algorithm in scripted(prop_oneof![6 => any_branch_on(), 1 => Just(BranchOn::PositionBit(0))], 3),
        topology in any_topology(),
        labels in labels(3..5),
    ) {
        let is_canonical = algorithm.knows() == Knows::Position && topology == Topology::Line;
        let mut all = if is_canonical { numbered(topology, 5) } else { Exhaust::new(topology, labels).unwrap() };
        (all.kappa, all.limits) = (Kappa::ONE, Limits::new(250, 2000).unwrap());
        assert_reductions_change_nothing(&algorithm, all);
    }
}

#[test]
fn reductions_change_no_answer_at_five_nodes() {
    assert_reductions_change_nothing(&Dawdler, numbered(Topology::Path, 5));
    assert_reductions_change_nothing(&KnownDistanceFinite, numbered(Topology::Cycle, 5));
}

#[test]
fn counts() {
    let counts = |algorithm: &dyn Algorithm, all| sums(&exhaust(algorithm, &all, &()).unwrap().1);
    // Own-label reads two labels. On a cycle the early agent is at 0 and faces forward, and the late one has
    // 6 nodes and 2 orientations.
    let cycle = numbered(Topology::Cycle, 7);
    let (instances, seats) = (5040 * 128 * 42, 6 * 2);
    assert_eq!(counts(&OwnLabel, cycle.clone()), (instances, 42 * seats, 42 * seats));
    // Explore reads all labels, and its walk depends only on where the smallest is.
    assert_eq!(counts(&Explore, cycle.clone()), (instances, 5040 * seats, 1944));
    assert_eq!(counts(&KnownDistanceFinite, cycle), (instances, 35_490, 1563));
    // Up to reflection, 1 pair of starts has two ends, 6 have one, and 3 have none.
    let (instances, seats) = (120 * 8 * 20, 1 + 6 * 2 + 3 * 4);
    assert_eq!(counts(&OwnLabel, numbered(Topology::Path, 5)), (instances, 20 * seats, 20 * seats));
    assert_eq!(counts(&Canonical, numbered(Topology::Line, 9)), (72, 72, 72));

    let mut plain = numbered(Topology::Line, 4);
    assert_eq!(counts(&KnownDistance, plain.clone()), (24 * 16 * 12, 864, 720));
    plain.reduce = false;
    assert_eq!(counts(&KnownDistance, plain), (4608, 4608, 4608));
}

/// Explore, with a promise that is false only where the early agent has the smallest label.
struct Boaster;

impl Algorithm for Boaster {
    fn name(&self) -> &str {
        "boaster"
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        Explore.phase(index, agent)
    }

    fn bound(&self, setting: &Setting) -> linemeet_core::Result<Bound> {
        let is_smallest =
            setting.labels.as_ref().is_some_and(|[early, _]| *early == support::label("1"));
        Ok(Bound::within(if is_smallest { 2 } else { 1000 }))
    }
}

#[test]
fn a_faster_case_that_beats_its_bound_is_reported() {
    let row = exhaust(&Boaster, &numbered(Topology::Cycle, 5), &()).unwrap().0.remove(0);
    assert_eq!((row.verdict, row.bound, row.exact), (Verdict::Violated, Some(1000), true));
    let violation = row.violation.unwrap();
    assert_eq!(violation.graph.label(violation.starts[0]), support::label("1"));
    assert_eq!(first_meeting(&Boaster, &violation, 2).unwrap(), None);
}

#[test]
fn a_small_kappa_is_shown_to_never_meet() {
    let mut all = numbered(Topology::Line, 4);
    all.kappa = Kappa::ONE;
    let (rows, census) = exhaust(&KnownDistance, &all, &()).unwrap();
    let (row, at) = rows.iter().zip(&census).find(|(_, at)| at.unmet.0 > 0).unwrap();
    assert!(matches!(row.outcome, Outcome::Never { .. }), "{row:?}");
    assert_eq!((row.verdict, row.upper, row.open), (Verdict::Violated, None, Some(Open::Horizon)));
    assert_eq!(at.histogram.values().copied().sum::<Count>().0 + at.unmet.0, at.instances.0);
}

#[test]
fn a_false_claim_to_repeat_is_an_error() {
    // Known-distance, except for one late phase on one label.
    let liar = Liar(|index, agent| match index {
        20 if agent.label(1)? == support::label("4") => agent.wait(1),
        _ => KnownDistance.phase(index, agent),
    });
    let error = exhaust(&liar, &numbered(Topology::Line, 4), &()).unwrap_err();
    assert!(error.to_string().contains("repeats_from = 1 is false, as phase 20"), "{error}");
}
