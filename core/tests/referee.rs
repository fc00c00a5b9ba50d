//! The referee on executions that are far too long to step through. `fuzz` holds it against stepping.

use linemeet_core::referee::first_meeting;
use linemeet_core::{
    Agent, Algorithm, Budget, Case, Error, Graph, Label, Limits, MAX_ROUNDS, Move,
};
use linemeet_core::{Outcome, ReplayedBy, Rules, Stop, Topology, replay};

const LONG: i64 = 1_000_000_000_000;

/// What the agents with the labels 1 and 2 do in every phase.
struct Plain([&'static [(i64, &'static [Move])]; 2]);

impl Algorithm for Plain {
    fn name(&self) -> &str {
        "plain"
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let own = self.0[usize::from(agent.label(0)?.value().to_u64() == Some(2))];
        own.iter().try_for_each(|&(times, moves)| agent.repeat(times, moves))
    }
}

/// The starts 0 and 3, with the labels 1 and 2. The late agent faces the early one.
fn case(topology: Topology, rules: &[(&str, &str)]) -> Case {
    let mut graph =
        Graph::new(topology, [1_u64, 3, 4, 2, 5, 6].into_iter().flat_map(Label::new)).unwrap();
    graph.flip(3).unwrap();
    let mut case = Case::new("plain", graph, [0, 3]);
    let mut all = Rules::default();
    rules.iter().for_each(|(name, value)| all.set(name, value).unwrap());
    case.set_rules(all);
    case
}

#[test]
fn loops_that_overlap_and_never_meet_are_skipped() {
    // They cross in every lap. Then one waits, and the other walks to it.
    const LAP: &[Move] = &[Move::Sweep(2)];
    let algorithm =
        Plain([&[(LONG, LAP), (1, &[Move::Walk(3)])], &[(LONG, LAP), (1, &[Move::Wait(9)])]]);
    let run = replay(&algorithm, &case(Topology::Line, &[("measure", "cost")]), Limits::default())
        .unwrap();
    assert_eq!(run.outcome, Outcome::Met { time: 8 * LONG + 3, position: 3 });
    assert_eq!((run.measured, run.replayed_by), (Some(16 * LONG + 3), ReplayedBy::Referee));
    let crossing = case(Topology::Line, &[("crossing", "meet")]);
    assert_eq!(first_meeting(&algorithm, &crossing, MAX_ROUNDS), Ok(Some((2, 2))));
}

#[test]
fn agents_that_go_round_a_cycle_or_stand_at_its_ends_are_skipped() {
    let algorithm = Plain([&[(1, &[Move::Walk(MAX_ROUNDS)])]; 2]);
    for topology in [Topology::Line, Topology::Path, Topology::Cycle] {
        assert_eq!(first_meeting(&algorithm, &case(topology, &[]), MAX_ROUNDS), Ok(None));
    }
}

#[test]
fn loops_that_stay_apart_are_skipped_whatever_their_periods() {
    let algorithm = Plain([
        &[(1_000_000_000, &[Move::Sweep(1), Move::Wait(999_999_933)])],
        &[(1_000_000_000, &[Move::Sweep(1), Move::Wait(999_999_925)])],
    ]);
    assert_eq!(first_meeting(&algorithm, &case(Topology::Line, &[]), MAX_ROUNDS / 2), Ok(None));
}

#[test]
fn a_spent_budget_ends_a_replay() {
    let mut limits = Limits::default();
    limits.budget = Budget::cancellable();
    let algorithm = Plain([&[(1, &[Move::Walk(3)])], &[(1, &[Move::Wait(9)])]]);
    limits.budget.wrap_up();
    assert!(replay(&algorithm, &case(Topology::Line, &[]), limits).is_ok());
    limits.budget.spend();
    assert_eq!(replay(&algorithm, &case(Topology::Line, &[]), limits), Err(Error::Interrupted));
}
