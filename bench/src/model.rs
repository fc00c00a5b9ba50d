//! `canonical` as a Stateright model. The adversary picks the starts and, round by round, when to wake
//! the late agent.

use crate::enumerate::{canonical_phases, canonical_searches};
use stateright::{Checker, Model, Property};
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

struct Canonical {
    distance: i32,
    worst: AtomicI32,
}

/// The positions follow from the clocks, so the state is as small as it can be.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
struct State {
    starts: [i32; 2],
    clocks: [i32; 2],
}

#[derive(Clone, Debug, PartialEq)]
enum Round {
    LateSleeps,
    BothMove,
}

fn position(start: i32, clock: i32) -> i32 {
    // The phases before phase i take 88 * (2^i - 1) rounds.
    let phase = (clock / 88 + 1).ilog2();
    let (radius, within) = (2 << phase, clock - 88 * ((1 << phase) - 1));
    let (block, step) = (1 + within / (4 * radius), within % (4 * radius));
    let offset =
        if step <= 3 * radius { radius - (step - radius).abs() } else { step - 4 * radius };
    start + if canonical_searches(start, phase, block) { offset } else { 0 }
}

impl State {
    fn has_met(&self) -> bool {
        position(self.starts[0], self.clocks[0]) == position(self.starts[1], self.clocks[1])
    }
}

impl Model for Canonical {
    type State = State;
    type Action = Round;

    fn init_states(&self) -> Vec<State> {
        let starts = (0..1 << canonical_phases(self.distance))
            .flat_map(|p| [[p, p - self.distance], [p, p + self.distance]]);
        starts.map(|starts| State { starts, clocks: [0, 0] }).collect()
    }

    fn actions(&self, state: &State, actions: &mut Vec<Round>) {
        if state.has_met() {
            self.worst.fetch_max(state.clocks[0], Relaxed);
        } else {
            actions.push(Round::BothMove);
            actions.extend((state.clocks[1] == 0).then_some(Round::LateSleeps));
        }
    }

    fn next_state(&self, state: &State, round: Round) -> Option<State> {
        Some(State {
            clocks: [state.clocks[0] + 1, state.clocks[1] + i32::from(round == Round::BothMove)],
            ..*state
        })
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("within 704 D", |model: &Self, state: &State| {
            state.clocks[0] <= 704 * model.distance
        })]
    }
}

/// The slowest meeting and the number of states.
pub fn canonical(distance: i32) -> (i32, usize) {
    let checker =
        Canonical { distance, worst: AtomicI32::new(0) }.checker().threads(1).spawn_bfs().join();
    checker.assert_properties();
    (checker.model().worst.load(Relaxed), checker.unique_state_count())
}
