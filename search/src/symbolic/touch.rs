//! The delays at which a leg of the early agent touches one of the late agent, and when.

use super::delay::Run;
use super::unrolled::Leg;
use linemeet_core::{Crossing, MAX_ROUNDS, Position, Round, Sleeper};
use smallvec::SmallVec;

/// A touch at each delay of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Touch {
    pub(super) delays: Run,
    /// The time at the first delay, and how much later it is at each next one.
    time: Round,
    slope: Round,
}

pub(super) type Touches = SmallVec<[Touch; 2]>;

impl Touch {
    pub(super) fn time(&self, delay: Round) -> Round {
        self.time + (delay - self.delays.first) / 2 * self.slope
    }
}

/// The touches at these delays, of those that exist.
fn at(runs: impl IntoIterator<Item = Run>, slope: Round, time: impl Fn(Round) -> Round) -> Touches {
    let runs = runs.into_iter().filter_map(|run| run.within(0, MAX_ROUNDS));
    runs.map(|delays| Touch { delays, time: time(delays.first), slope }).collect()
}

/// The time at which a moving leg is on a node, after at least one round.
fn passes(leg: &Leg, node: Position) -> Option<Round> {
    let rounds = (node - leg.from) * leg.velocity;
    (1..=leg.rounds).contains(&rounds).then_some(leg.start + rounds)
}

/// With the late agent on its start, until the moment at which it wakes.
pub(super) fn with_sleeper(early: &Leg, start: Position, sleeper: Sleeper) -> Touches {
    match (passes(early, start), sleeper) {
        (Some(time), Sleeper::Present) => at(Run::both(time, MAX_ROUNDS), 0, |_| time),
        (Some(time), Sleeper::Absent) => at(Run::both(time, time), 0, |_| time),
        (None, Sleeper::Absent) if early.velocity == 0 && early.from == start => {
            at(Run::both(early.start + 1, early.end()), 2, |delay| delay)
        }
        (None, _) => Touches::new(),
    }
}

/// Round t of the early agent is round t - delay of the late one. At equal velocities the gap stays what
/// it was, so those legs never bring the first touch.
pub(super) fn between(early: &Leg, late: &Leg, crossing: Crossing) -> Touches {
    match (early.velocity, late.velocity) {
        (a, b) if a == b => Touches::new(),
        (_, 0) => passes(early, late.from).map_or_else(Touches::new, |time| {
            at(Run::both(time - late.end(), time - late.start - 1), 0, |_| time)
        }),
        (0, _) => passes(late, early.from).map_or_else(Touches::new, |own| {
            at(Run::both(early.start + 1 - own, early.end() - own), 2, |delay| own + delay)
        }),
        // Head on: after u and w rounds they are on one node if u + w is the gap, and have just crossed
        // if it is one more.
        _ => {
            let gap = (late.from - early.from) * early.velocity;
            let sums = gap..=gap + Round::from(crossing == Crossing::Meet);
            let touches = sums.flat_map(|sum| {
                let (least, most) = ((sum - late.rounds).max(1), (sum - 1).min(early.rounds));
                let delay = |u: Round| early.start + u - late.start - (sum - u);
                let run = (least <= most).then(|| Run { first: delay(least), last: delay(most) });
                at(run, 1, move |one| early.start + least + (one - delay(least)) / 2)
            });
            touches.collect()
        }
    }
}
