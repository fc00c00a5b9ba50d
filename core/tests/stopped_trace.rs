//! A trace that is stopped has the events so far, and they are true.

use linemeet_core::trace::{Options, Trace, What, Who, trace};
use linemeet_core::{Agent, Algorithm, Budget, Case, Error, Graph, Result, Stop};
use std::sync::atomic::{AtomicU64, Ordering};

/// The phase in which an agent steps forward.
const LAST_PHASE: i64 = 600;

/// Phase `i` waits for `i + 1` rounds, so no two events are alike and none is folded. After so many phases
/// have been run, by whomever, it spends the budget.
struct SelfStopping {
    budget: Budget,
    stop_after: u64,
    phases_run: AtomicU64,
}

impl Algorithm for SelfStopping {
    fn name(&self) -> &str {
        "self-stopping"
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        if self.phases_run.fetch_add(1, Ordering::Relaxed) == self.stop_after {
            self.budget.spend();
        }
        match index as i64 {
            LAST_PHASE => agent.walk(1),
            index => agent.wait(index + 1),
        }
    }
}

/// When phase `index` begins.
fn start_of(index: i64) -> i64 {
    index * (index + 1) / 2
}

/// The trace, and how many phases were run for it.
fn stopped_after(phases: u64) -> (Result<Trace>, u64) {
    let budget = Budget::cancellable();
    let algorithm = SelfStopping { budget, stop_after: phases, phases_run: AtomicU64::new(0) };
    let mut options = Options::default();
    options.max_events = 1_000_000;
    options.limits.budget = budget;
    // The late agent is still waiting when the early one steps onto its node.
    let mut case = Case::new("self-stopping", Graph::default(), [0, 1]);
    case.delay = 5;
    (trace(&algorithm, &case, &options), algorithm.phases_run.into_inner())
}

#[test]
fn wherever_it_is_stopped_no_event_is_false_and_none_is_missing_before_the_stop() {
    let (whole, all_phases) = stopped_after(u64::MAX);
    let whole = whole.unwrap();
    assert_eq!(whole.complete_until, None);
    assert_eq!(whole.replay.unwrap().outcome.time(), Some(start_of(LAST_PHASE) + 1));
    assert_eq!(stopped_after(0).0.unwrap_err(), Error::Interrupted);

    let mut reached = Vec::new();
    // The last few phases may all be run before the stop is noticed.
    for phases in (0..all_phases - 4).step_by(37) {
        let Ok(stopped) = stopped_after(phases).0 else {
            // The first opening has some 60 phases of each agent, which the legs and the referee both run.
            assert!(phases < 300 && reached.is_empty(), "nothing is left of {phases} phases");
            continue;
        };
        assert_eq!(stopped.replay, Err(Error::Interrupted));
        let until = stopped.complete_until.unwrap();
        for (who, wakes) in [(Who::Early, 0), (Who::Late, 5)] {
            let moves = stopped.events.iter().filter(|event| event.agent == who);
            let times = moves.filter(|it| it.what != What::Wake).map(|event| event.time);
            let times = Vec::from_iter(times);
            let expected = |index: usize| wakes + start_of(index as i64);
            assert_eq!(times, Vec::from_iter((0..times.len()).map(expected)));
            assert!(expected(times.len()) >= until, "{who} lacks an event before {until}");
        }
        assert!(stopped.events.iter().all(|event| event.what != What::Meet));
        reached.push(until);
    }
    assert!(reached.is_sorted(), "more work has shown less: {reached:?}");
    assert!(reached.last() > Some(&start_of(LAST_PHASE - 30)), "{reached:?}");
}
