//! CarefulWalk: the referee's strides against every step opened, and Lemma 3.1.

mod support;

use linemeet_core::algorithms::{Careful, KnownDistance, RULING_SET, UnknownDistance};
use linemeet_core::referee::first_meeting;
use linemeet_core::{
    Agent, Algorithm, Case, Crossing, Graph, Knows, Limits, Outcome, Round, Stop, Topology,
    Verdict, replay,
};
use proptest::prelude::*;
use support::{any_branch_on, any_case, any_topology, label, scripted, seeded};

const ROUNDS: Round = 1200;

/// The phases of a careful algorithm, with nothing that tells an engine what is inside.
struct Opened<'a>(&'a Careful<'a>);

impl Algorithm for Opened<'_> {
    fn name(&self) -> &str {
        "opened"
    }

    fn knows(&self) -> Knows {
        self.0.knows()
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.0.phase(index, agent)
    }
}

fn under(mut case: Case, crossing: Crossing, delay: Round) -> Case {
    let mut rules = case.rules();
    rules.crossing = crossing;
    case.set_rules(rules);
    case.delay = delay;
    case
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn strides_miss_no_meeting(inner in scripted(any_branch_on(), 3), case in any_case(any_topology()), delay in 0..60_i64, may_cross in any::<bool>()) {
        let careful = Careful::new(&inner).unwrap();
        let case = under(case, if may_cross { Crossing::Miss } else { Crossing::Meet }, delay);
        let expected = first_meeting(&Opened(&careful), &case, ROUNDS).unwrap();
        prop_assert_eq!(first_meeting(&careful, &case, ROUNDS).unwrap(), expected);
        match replay(&careful, &case, Limits::new(ROUNDS, 1 << 20).unwrap()).unwrap().outcome {
            Outcome::Met { time, position } => prop_assert_eq!(Some((time, position)), expected),
            Outcome::Unmet { within, .. } => prop_assert_eq!((within, expected), (ROUNDS, None)),
            _ => prop_assert_eq!(first_meeting(&Opened(&careful), &case, 4 * ROUNDS).unwrap(), None),
        }
    }

    /// Long walks in step, past the origin and a few placed labels.
    #[test]
    fn strides_side_by_side_miss_no_meeting(
        radius in 1..60_i64,
        start in -40..40_i64,
        gap in prop::sample::select(vec![-3, -2, -1, 1, 2, 3]),
        nodes in prop::collection::btree_set(-70..70_i64, 0..5),
        delay in 0..14_i64,
        may_cross in any::<bool>(),
    ) {
        let placed = nodes.into_iter().map(|node| (node, label(&(1 + (node * 37).rem_euclid(149)).to_string())));
        let case = Case::new("sweeps", Graph::sparse(Topology::Line, placed).unwrap(), [start, start + gap]);
        let case = under(case, if may_cross { Crossing::Miss } else { Crossing::Meet }, delay);
        let inner = Sweeps(radius);
        let careful = Careful::new(&inner).unwrap();
        let expected = first_meeting(&Opened(&careful), &case, ROUNDS).unwrap();
        prop_assert_eq!(first_meeting(&careful, &case, ROUNDS).unwrap(), expected);
    }

    #[test]
    fn where_the_plain_agents_touch_the_careful_ones_meet(inner in scripted(any_branch_on(), 3), case in any_case(any_topology()), delay in 0..60_i64) {
        let plain = under(case.clone(), Crossing::Meet, (delay + 3) / 4);
        if let Some((touch, _)) = first_meeting(&inner, &plain, ROUNDS / 4).unwrap() {
            let careful = Careful::new(&inner).unwrap();
            let met = first_meeting(&Opened(&careful), &under(case, Crossing::Miss, delay), 4 * touch);
            prop_assert!(met.unwrap().is_some());
        }
    }
}

/// Sweeps at one radius, for ever.
struct Sweeps(i64);

impl Algorithm for Sweeps {
    fn name(&self) -> &str {
        "sweeps"
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(0)
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        agent.sweep(self.0)
    }
}

#[test]
fn agents_side_by_side_meet_only_on_a_label_above_both_neighbours() {
    let careful = Careful::new(&Sweeps(1)).unwrap();
    let outcome = |labels: [&str; 4]| {
        let case = Case::new(
            careful.name(),
            Graph::new(Topology::Line, labels.map(label)).unwrap(),
            [1, 2],
        );
        replay(&careful, &case, Limits::default()).unwrap().outcome
    };
    // In round 3, one is still on the 9 that it came to, and the other is back on the 9 that it left.
    assert_eq!(outcome(["1", "2", "9", "3"]), Outcome::Met { time: 3, position: 2 });
    assert!(matches!(outcome(["1", "2", "3", "4"]), Outcome::Never { .. }));
}

#[test]
fn the_bound_is_four_times_that_at_a_quarter_of_the_delay() {
    let line = Graph::new(Topology::Line, ["5", "6", "7"].map(label)).unwrap();
    let mut case = Case::new("careful:unknown-distance", line, [0, 2]);
    let careful = Careful::new(&UnknownDistance).unwrap();
    assert_eq!(careful.name(), case.algorithm);
    // The plain bound steps from F(2) to F(4) after the delay 16.
    for (delay, epoch) in [(0, 2), (64, 2), (65, 4)] {
        case.delay = delay;
        let plain = 2 * 60 * 3 * (25 * 4_i64.pow(epoch) - 2_i64.pow(epoch) - 24);
        assert_eq!(case.bound(&careful), Ok(Some(4 * plain)));
    }
    assert!(Careful::new(&RULING_SET).is_err());
}

#[test]
fn a_long_walk_is_not_opened() {
    let careful = Careful::new(&KnownDistance).unwrap();
    let case = Case::new(careful.name(), Graph::default(), [5, 1_000_000_005]);
    let run = replay(&careful, &case, Limits::default()).unwrap();
    let plain = replay(&KnownDistance, &under(case, Crossing::Meet, 0), Limits::default()).unwrap();
    let touch = plain.outcome.time().unwrap();
    assert_eq!(run.verdict, Verdict::Holds);
    assert!((4 * touch - 8..=4 * touch).contains(&run.outcome.time().unwrap()));
}

#[test]
fn a_long_walk_side_by_side_is_not_opened() {
    let careful = Careful::new(&Sweeps(1 << 50)).unwrap();
    // The labels rise up to the node before the 1, which is above both its neighbours.
    let top = (1 << 40) + 10;
    let graph = Graph::sparse(Topology::Line, [(top + 1, label("1"))]).unwrap();
    let case = Case::new(careful.name(), graph, [10, 11]);
    let (_, node) = first_meeting(&careful, &case, 1 << 55).unwrap().unwrap();
    assert_eq!(node, top);
}
