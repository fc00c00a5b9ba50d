//! The agent's handle gives an algorithm only what the model lets it know.

mod support;

use linemeet_core::{
    Agent, Algorithm, Case, Direction, Graph, Limit, Limits, Outcome, Port, Result, Stop, Topology,
    replay,
};
use support::label;

struct Probe<F>(Option<u64>, F);

impl<F: Fn(u64, &mut Agent<'_>) -> Result<(), Stop> + Send + Sync> Algorithm for Probe<F> {
    fn name(&self) -> &str {
        "probe"
    }

    fn repeats_from(&self) -> Option<u64> {
        self.0
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.1(index, agent)
    }
}

fn run(
    topology: Topology,
    repeats_from: Option<u64>,
    phase: impl Fn(u64, &mut Agent<'_>) -> Result<(), Stop> + Send + Sync,
) -> Result<Outcome> {
    let mut graph = Graph::new(topology, ["9", "4", "30", "2", "7", "8", "11"].map(label)).unwrap();
    graph.flip(2).unwrap();
    let limits = Limits::new(1_000_000, 50_000).unwrap();
    Ok(replay(&Probe(repeats_from, phase), &Case::new("probe", graph, [1, 5]), limits)?.outcome)
}

#[track_caller]
fn assert_refused(
    words: &str,
    phase: impl Fn(u64, &mut Agent<'_>) -> Result<(), Stop> + Send + Sync,
) {
    let message = run(Topology::Line, None, phase).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn what_cannot_be_known_is_refused() {
    assert_refused("label(3)", |_, agent| agent.walk(2).and_then(|()| agent.label(3)).map(drop));
    assert_refused("port(-1)", |_, agent| agent.walk(2).and_then(|()| agent.port(-1)).map(drop));
    assert_refused("within 120", |_, agent| {
        agent.sweep(119).and_then(|()| agent.colour(1)).map(drop)
    });
    assert_refused("stride", |_, agent| agent.colour(0).map(drop));
    assert_refused("knows = \"distance\"", |_, agent| agent.distance().map(drop));
    assert_refused("knows = \"position\"", |_, agent| agent.position_bit(0).map(drop));
    assert_refused("negative", |_, agent| agent.wait(-1));
    assert_refused("no phase takes any time", |_, _| Ok(()));
}

#[test]
fn a_path_shows_its_ends_only_when_visited() {
    let outcome = run(Topology::Path, None, |_, agent| {
        if agent.label(0)? == label("4") {
            assert_eq!(agent.end(Direction::Backward), None);
            agent.walk(-3)?;
            assert_eq!(
                (agent.offset(), agent.end(Direction::Backward), agent.end(Direction::Forward)),
                (-3, Some(-1), None)
            );
            agent.walk(4)?;
            assert_eq!(
                (agent.label(-1)?, agent.port(-1)?, agent.port(1)?),
                (label("9"), Some(Port::Zero), Some(Port::One))
            );
            agent.walk(3)?;
        }
        agent.wait(i64::MAX)
    });
    assert_eq!(outcome, Ok(Outcome::Met { time: 10, position: 5 }));
}

#[test]
fn a_false_repeats_from_is_an_error() {
    for odd_one in [1, 5, 700] {
        let error = run(Topology::Line, Some(0), |index, agent| {
            agent.wait(if index == odd_one { 2 } else { 1 })
        })
        .unwrap_err();
        assert!(
            error.to_string().contains(&format!("phase {odd_one} moves differently")),
            "{error}"
        );
    }
}

#[test]
fn never_meeting_is_said_only_with_a_recurrence() {
    assert_eq!(
        run(Topology::Line, Some(0), |_, agent| agent.sweep(1)),
        Ok(Outcome::Never { from: 0, period: 4 })
    );
    assert_eq!(
        run(Topology::Cycle, Some(0), |_, agent| agent.walk(3)),
        Ok(Outcome::Never { from: 0, period: 3 })
    );
    let undeclared = |radius| run(Topology::Line, None, move |_, agent| agent.sweep(radius));
    assert!(matches!(undeclared(1), Ok(Outcome::Unmet { limit: Limit::Moves, .. })));
    assert_eq!(
        undeclared(i64::MAX),
        Ok(Outcome::Unmet { within: 1_000_000, limit: Limit::Horizon })
    );
}
