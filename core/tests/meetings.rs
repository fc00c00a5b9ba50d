//! Legs against the referee.

mod support;

use linemeet_core::algorithms::{KnownDistance, UnknownDistance};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::referee::first_meeting;
use linemeet_core::{
    Algorithm, Case, Graph, Kappa, Limits, Move, Outcome, Round, Topology, execute,
};
use proptest::prelude::*;
use std::cmp::Reverse;
use support::{BranchOn, any_branch_on, any_case, any_topology, scripted, seeded};

const HORIZON: Round = 3000;

fn limits() -> Limits {
    Limits::new(HORIZON, 1 << 40).unwrap()
}

fn by_legs(algorithm: &dyn Algorithm, case: &Case) -> Option<(Round, i64)> {
    match execute(algorithm, case, limits()).unwrap() {
        Outcome::Met { time, position } => Some((time, position)),
        _ => None,
    }
}

/// Position p becomes `last - p`, and the ports move with their nodes.
fn mirrored(case: &Case, last: i64) -> Case {
    let graph = &case.graph;
    let mut mirror = case.clone();
    mirror.graph = Graph::sparse(
        graph.topology(),
        graph.placed().iter().map(|(p, label)| (last - p, label.clone())),
    )
    .unwrap();
    graph
        .placed()
        .keys()
        .filter(|p| !graph.flipped().contains(p))
        .for_each(|p| mirror.graph.flip(last - p).unwrap());
    mirror.starts = case.starts.map(|start| last - start);
    mirror
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn legs_agree_with_the_referee(algorithm in scripted(any_branch_on(), 2), mut case in any_case(any_topology()), delay in 0..200i64) {
        case.delay = delay;
        prop_assert_eq!(by_legs(&algorithm, &case), first_meeting(&algorithm, &case, HORIZON).unwrap());
    }

    #[test]
    fn dropping_delays_keeps_the_latest_meeting_and_its_least_delay(
        mut algorithm in scripted(prop_oneof![Just(BranchOn::Nothing), Just(BranchOn::Level)], 1),
        first_sweep in 1..150i64,
        case in any_case(any_topology()),
    ) {
        // A long sweep leaves many periods of delays alive when the repeating phase begins.
        algorithm.phases.insert(0, (BranchOn::Level, [1, 2, 3].map(|k| vec![(vec![Move::Sweep(k * first_sweep)], 1, true)])));
        algorithm.repeats_last = true;
        let limits = Limits::new(200_000, 1 << 40).unwrap();
        let latest = |wanted| {
            let [mut early, mut late] = case.walkers(&algorithm, limits).unwrap();
            let mut latest = None;
            let unmet = sweep(&mut early, &mut late, Frame::of(&case.graph, case.starts), wanted, Delays::range(0, 2000), limits.horizon, |met| {
                latest = latest.max(Some((met.latest().0, Reverse(met.latest().1))));
            });
            unmet.unwrap().is_none().then_some(latest)
        };
        prop_assert_eq!(latest(Wanted::Latest), latest(Wanted::All));
    }

    #[test]
    fn a_proof_of_never_meeting_is_not_contradicted_later(
        mut algorithm in scripted(prop_oneof![Just(BranchOn::Nothing), Just(BranchOn::Level)], 4),
        mut case in any_case(any_topology()),
        delay in 0..6i64,
    ) {
        (algorithm.repeats_last, case.delay) = (true, delay);
        if let Outcome::Never { from, period } = execute(&algorithm, &case, Limits::new(20_000, 1 << 40).unwrap()).unwrap() {
            prop_assert_eq!(first_meeting(&algorithm, &case, 3 * (from + period) + 1000).unwrap(), None);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn all_delays_at_once_is_each_delay_alone(algorithm in scripted(any_branch_on(), 1), mut case in any_case(any_topology())) {
        const DELAYS: Round = 150;
        let mut times = vec![Vec::new(); DELAYS as usize + 1];
        let [mut early, mut late] = case.walkers(&algorithm, limits()).unwrap();
        sweep(&mut early, &mut late, Frame::of(&case.graph, case.starts), Wanted::All, Delays::range(0, DELAYS), HORIZON, |met| {
            (met.first..=met.last).step_by(2).for_each(|delay| times[delay as usize].push(met.time_at(delay)));
        })
        .unwrap();
        for (delay, mut times) in (0..).zip(times) {
            case.delay = delay;
            times.retain(|&time| time <= HORIZON);
            let expected = first_meeting(&algorithm, &case, HORIZON).unwrap().map(|(time, _)| time);
            prop_assert_eq!(times, Vec::from_iter(expected), "delay {}", delay);
        }
    }

    #[test]
    fn mirroring_a_finite_graph_changes_nothing(
        algorithm in scripted(any_branch_on(), 2),
        mut case in any_case(prop_oneof![Just(Topology::Path), Just(Topology::Cycle)]),
        delay in 0..100i64,
    ) {
        case.delay = delay;
        let last = case.graph.nodes().unwrap() - 1;
        let expected = by_legs(&algorithm, &case).map(|(time, position)| (time, last - position));
        prop_assert_eq!(by_legs(&algorithm, &mirrored(&case, last)), expected);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn mirroring_the_line_changes_nothing(mut case in any_case(Just(Topology::Line)), delay in 0..300i64) {
        // Unplaced labels are not symmetric, so all that a colour can depend on is placed.
        let labels: Vec<_> = (-700..700).map(|p| (p, case.graph.label(p))).collect();
        labels.into_iter().for_each(|(p, label)| _ = case.graph.place(p, label).unwrap());
        (case.delay, case.kappa) = (delay, Kappa::default());
        for algorithm in [&KnownDistance as &dyn Algorithm, &UnknownDistance] {
            let run = |case: &Case| execute(algorithm, case, Limits::default()).unwrap();
            let Outcome::Met { time, position } = run(&case) else { panic!("no meeting") };
            prop_assert_eq!(run(&mirrored(&case, 0)), Outcome::Met { time, position: -position });
        }
    }
}
