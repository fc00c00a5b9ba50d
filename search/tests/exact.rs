//! Exact search against concrete cases.

mod common;
#[path = "../../core/tests/support/mod.rs"]
mod support;

use common::{Liar, on_threads, space};
use linemeet_core::algorithms::{Canonical, KnownDistance, UnknownDistance};
use linemeet_core::referee::first_meeting;
use linemeet_core::{
    Agent, Algorithm, Bound, Budget, Case, Graph, Kappa, Knows, Level, Limits, Setting, Stop,
    Topology, Verdict,
};
use linemeet_search::{Error, Open, Row, Space, ceiling, search, worst_delay};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use std::sync::atomic::{AtomicU32, Ordering};
use support::{BranchOn, any_case, scripted, seeded};

#[track_caller]
fn exact(algorithm: &dyn Algorithm, space: &Space) -> Row {
    let row = search(algorithm, space, &()).unwrap();
    assert!(row.exact && row.verdict == Verdict::Holds, "{row:?}");
    assert_eq!((row.witness.time, row.witness.distance().unwrap()), (row.upper, space.distance));
    if algorithm.knows() != Knows::Position {
        assert!(
            row.witness
                .starts
                .iter()
                .all(|&start| row.witness.graph.label(start) <= space.max_label),
            "{row:?}"
        );
    }
    row
}

/// The slowest meeting on the canonical line, over all early starts below `period` and both sides.
fn over_all_positions(
    algorithm: &dyn Algorithm,
    distance: i64,
    period: i64,
    limits: Limits,
) -> linemeet_search::WorstExecution {
    let cases = (0..period).flat_map(|p| {
        [-distance, distance].map(|gap| Case::new("", Graph::default(), [p, p + gap]))
    });
    cases.map(|case| worst_delay(algorithm, &case, limits).unwrap().peak).max().unwrap()
}

#[test]
fn canonical_is_exact_and_equals_the_maximum_over_positions() {
    for d in (1..=64).chain([1000]) {
        // The agents meet by phase log D + 2, so higher bits cannot matter.
        let period = 8 * (d as u64).next_power_of_two() as i64;
        let expected = over_all_positions(&Canonical, d, period, Limits::default());
        assert_eq!(exact(&Canonical, &space(d, "2^64")).worst, Some(expected.time), "D = {d}");
    }
}

#[test]
fn known_distance_is_exact_at_every_scale() {
    for (max_label, d) in itertools::iproduct!(
        ["65536", "2^64", "2^65537", "tower(20)"],
        (1..=16).chain([1_000_000_000])
    ) {
        exact(&KnownDistance, &space(d, max_label));
    }
}

#[test]
fn unknown_distance_is_exact() {
    for (max_label, d) in itertools::iproduct!(["65536", "2^64"], 1..=16) {
        exact(&UnknownDistance, &space(d, max_label));
    }
}

#[test]
fn a_level_with_one_label_is_not_given_to_both_starts() {
    let worst = |max_label| exact(&UnknownDistance, &space(2, max_label));
    let levels = |row: Row| row.witness.setting().unwrap().levels.map(Level::get);
    assert_eq!(levels(worst("65538")), [5, 5]);
    assert_ne!(levels(worst("65537")), [5, 5]);
}

#[test]
fn threads_change_neither_answer_nor_witness() {
    for (algorithm, d) in
        [(&Canonical as &dyn Algorithm, 37), (&KnownDistance, 3), (&UnknownDistance, 9)]
    {
        let with = |threads| {
            on_threads(threads, || search(algorithm, &space(d, "tower(7)"), &()).unwrap())
        };
        assert_eq!(with(1), with(5));
    }
}

#[test]
fn a_kappa_too_small_for_the_lemma_gets_no_upper() {
    let mut space = space(1, "2^64");
    space.kappa = Kappa::new(59).unwrap();
    let row = search(&KnownDistance, &space, &()).unwrap();
    assert_eq!(
        (row.upper, row.exact, row.open, row.verdict),
        (None, false, Some(Open::SmallKappa), Verdict::Unknown)
    );
    // From level 2 on, 59 is enough.
    space.levels = Some([Level::new(2).unwrap(); 2]);
    assert!(search(&KnownDistance, &space, &()).unwrap().exact);
}

/// `known-distance`, but for a look at one raw label or port.
struct Peeking(fn(&mut Agent<'_>) -> Result<(), Stop>);

impl Algorithm for Peeking {
    fn name(&self) -> &str {
        "peeking"
    }

    fn knows(&self) -> Knows {
        Knows::Distance
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        KnownDistance.phase(index, agent)?;
        self.0(agent)
    }
}

#[test]
fn raw_labels_and_ports_get_no_upper() {
    for peek in [
        Peeking(|agent| agent.label(1).map(drop)),
        Peeking(|agent| agent.port(1).map(drop)),
        Peeking(|agent| agent.label(0).map(drop)),
    ] {
        let row = search(&peek, &space(1, "2^64"), &()).unwrap();
        assert_eq!(
            (row.upper, row.open, row.verdict),
            (None, Some(Open::ReadsLabels), Verdict::Unknown)
        );
        assert!(row.worst.is_some());
    }
    // Few start labels can be listed. The value is that of the reference implementation for `known-distance`.
    assert_eq!(exact(&Peeking(|agent| agent.label(0).map(drop)), &space(1, "2")).worst, Some(367));
}

#[test]
fn upper_does_not_rest_on_repeats_from() {
    // `known-distance`, but an agent of level 1 pauses in one phase.
    let liar = Liar(|index, agent| match index {
        37 if agent.level()? == Level::ONE => agent.wait(8),
        _ => KnownDistance.phase(index, agent),
    });
    let error = search(&liar, &space(1, "2^64"), &()).unwrap_err();
    assert!(error.to_string().contains("phase 37 moves differently"), "{error}");
}

fn blind_branch_on() -> impl Strategy<Value = BranchOn> {
    prop_oneof![
        Just(BranchOn::Nothing),
        Just(BranchOn::Level),
        (1..4i64).prop_map(BranchOn::Colour)
    ]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn no_case_of_the_papers_algorithms_beats_upper(mut case in any_case(Just(Topology::Line)), delay in 0..700i64) {
        (case.kappa, case.delay) = (Kappa::default(), delay);
        let mut space = Space::new(case.distance().unwrap());
        space.levels = Some(case.setting().unwrap().levels);
        for algorithm in [&KnownDistance as &dyn Algorithm, &UnknownDistance] {
            let upper = ceiling(algorithm, &space, &()).unwrap().upper.unwrap();
            let worst = worst_delay(algorithm, &case, Limits::default()).unwrap().peak;
            prop_assert!(worst.open.is_none() && worst.time <= upper);
            prop_assert!(first_meeting(algorithm, &case, upper).unwrap().is_some());
        }
    }

    #[test]
    fn no_case_of_a_random_algorithm_beats_upper(algorithm in scripted(blind_branch_on(), 1), mut case in any_case(Just(Topology::Line)), first in 0..40i64) {
        let mut space = Space::new(case.distance().unwrap());
        (space.levels, space.kappa) = (Some(case.setting().unwrap().levels), case.kappa);
        (space.delays, space.limits) = (first..=first + 12, Limits::new(1500, 1 << 30).unwrap());
        if let Ok(upper) = ceiling(&algorithm, &space, &()).unwrap().upper {
            for delay in space.delays {
                case.delay = delay;
                prop_assert!(first_meeting(&algorithm, &case, upper).unwrap().is_some());
            }
        }
    }

    #[test]
    fn bits_asked_in_any_order_give_the_maximum_over_positions(algorithm in scripted((0..6u64).prop_map(BranchOn::PositionBit), 0), d in 1..9i64) {
        let mut space = space(d, "2^64");
        (space.delays, space.limits) = (5..=5, Limits::new(1500, 1 << 30).unwrap());
        let times = itertools::iproduct!(0..64, [-d, d]).map(|(p, gap)| {
            let mut case = Case::new("", Graph::default(), [p, p + gap]);
            case.delay = 5;
            first_meeting(&algorithm, &case, 1500).unwrap().map(|(time, _)| time)
        });
        let expected = times.collect::<Option<Vec<_>>>().and_then(|times| times.into_iter().max());
        let row = search(&algorithm, &space, &()).unwrap();
        prop_assert_eq!((row.worst, row.upper), (expected, expected));
    }
}

/// A script's bound can be slow, and the canonical line compares that of every level.
#[test]
fn no_bound_is_asked_for_after_a_stop() {
    struct Stopping(Budget, AtomicU32);

    impl Algorithm for Stopping {
        fn name(&self) -> &str {
            "stopping"
        }

        fn knows(&self) -> Knows {
            Knows::Position
        }

        fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
            Canonical.phase(index, agent)
        }

        fn bound(&self, setting: &Setting) -> linemeet_core::Result<Bound> {
            if setting.level().get() > 5 {
                self.0.wrap_up();
                self.1.fetch_add(1, Ordering::Relaxed);
            }
            Canonical.bound(setting)
        }
    }

    let mut space = space(3, "2^64");
    space.limits.budget = Budget::cancellable();
    let stopping = Stopping(space.limits.budget, AtomicU32::new(0));
    assert_eq!(search(&stopping, &space, &()), Err(Error::Interrupted));
    assert_eq!(stopping.1.into_inner(), 1);
}

/// Waits and sweeps for as long as its level says, and then loops by its colour. All loops have one period.
#[derive(Debug)]
struct Looping {
    waits: [i64; 3],
    loops: [[i64; 4]; 3],
    bounds: [i64; 3],
}

impl Algorithm for Looping {
    fn name(&self) -> &str {
        "looping"
    }

    fn knows(&self) -> Knows {
        Knows::Distance
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(1)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let d = agent.distance()?;
        if index == 0 {
            let level = agent.level()?.get();
            agent.sweep(63 * d)?;
            return agent.wait(self.waits[level as usize - 1]);
        }
        let colour = agent.colour_within(d, 63)?;
        for radius in self.loops[usize::from(u8::from(colour))] {
            agent.sweep(radius * d)?;
            agent.wait(4 * d * (2 - radius.abs()))?;
        }
        Ok(())
    }

    fn bound(&self, setting: &Setting) -> linemeet_core::Result<Bound> {
        let slack = self.bounds[setting.level().get() as usize - 1];
        let late = self.waits[setting.levels[1].get() as usize - 1];
        Ok(Bound::within((252 + slack) * setting.distance.get() + late))
    }
}

/// One pair of levels is searched with no sieve, and all together with what is known of their loops.
#[test]
fn sifting_by_endless_loops_loses_no_level() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut verdicts = [0; 2];
    for _ in 0..400 {
        let looping = Looping {
            waits: [(); 3].map(|()| random.random_range(0..40)),
            loops: [(); 3].map(|()| [(); 4].map(|()| random.random_range(-2..=2))),
            bounds: [(); 3].map(|()| random.random_range(10..60)),
        };
        let mut all = space(random.random_range(1..4), "16");
        let mut rules = all.rules();
        rules.set("crossing", "meet").unwrap();
        all.set_rules(rules);
        let of_levels = |levels: (i64, i64)| {
            let mut one = all.clone();
            one.levels = Some(<[_; 2]>::from(levels).map(|level| Level::new(level).unwrap()));
            ceiling(&looping, &one, &()).unwrap()
        };
        let apart: Vec<_> = itertools::iproduct!(1..=3, 1..=3).map(of_levels).collect();
        let uppers: Option<Vec<_>> = apart.iter().map(|one| one.upper.ok()).collect();
        let together = ceiling(&looping, &all, &()).unwrap();
        assert_eq!(
            together.upper.ok(),
            uppers.and_then(|all| all.into_iter().max()),
            "{looping:?}"
        );
        assert_eq!(
            together.within_bounds,
            apart.iter().all(|one| one.within_bounds),
            "{looping:?}"
        );
        verdicts[usize::from(together.within_bounds)] += u32::from(together.upper.is_ok());
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}
