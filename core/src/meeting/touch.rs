//! The delays at which two legs on a line touch, in closed form.
//!
//! A *leg* is motion at one velocity. Say the early agent walks from node 0 to node 3 in its rounds 1 to 3, and the
//! late agent waits on node 2 in its own rounds 1 to 5. The early agent is on node 2 in round 2. At delay d that is
//! the late agent's round 2 - d, which is one of 1 to 5 if d is one of -3 to 1. So these legs touch at the delays -3
//! to 1, always in round 2.
//!
//! Every pair of legs is like that: the delays form a range, and the time is linear in the delay. All engines get
//! their meetings from here. Only the referee does not, because it is the check on them.

use crate::walk::Leg;
use crate::{Crossing, Offset, Round};
use std::ops::Range;

/// How two agents come together. That decides how the time depends on the delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Approach {
    /// The early agent walks up to the late one, which waits. The time is the same at each delay.
    EarlyArrives,
    /// The late agent walks up to the early one, or wakes where it is. Each round of delay adds one to the time.
    LateArrives,
    /// They walk towards each other. They touch at every second delay, and two rounds of delay add one to the time.
    HeadOn,
}

/// A range of delays at which two legs touch. Delays may be negative: the caller keeps those that it cares about.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Touch {
    /// The least delay.
    pub first: Round,
    /// The largest delay.
    pub last: Round,
    /// The time at `first`, on the early agent's clock.
    time: Round,
    approach: Approach,
}

impl Touch {
    /// The time of the touch at one of its delays, on the early agent's clock.
    #[inline]
    pub fn time_at(&self, delay: Round) -> Round {
        match self.approach {
            Approach::EarlyArrives => self.time,
            Approach::LateArrives => self.time + (delay - self.first),
            Approach::HeadOn => self.time + (delay - self.first) / 2,
        }
    }

    /// How much later the touch is when the delay grows by two.
    #[inline]
    pub(super) fn slope(&self) -> Round {
        match self.approach {
            Approach::EarlyArrives => 0,
            Approach::HeadOn => 1,
            Approach::LateArrives => 2,
        }
    }

    /// The parities of its delays, with 0 for even and 1 for odd.
    #[inline]
    pub fn parities(&self) -> Range<usize> {
        if self.approach == Approach::HeadOn {
            let parity = (self.first & 1) as usize;
            parity..parity + 1
        } else {
            0..2
        }
    }
}

/// Reports the touches of a leg of the early agent and a leg of the late one. Each leg has the times of its own
/// agent's clock, and both have their positions in the same coordinates.
///
/// Legs of equal velocity give none. Their gap stays what it was, so they cannot bring a *first* meeting.
#[doc(hidden)]
#[inline]
pub fn touches(early: &Leg, late: &Leg, crossing: Crossing, mut report: impl FnMut(Touch)) {
    if early.velocity == late.velocity {
        return;
    }
    if late.velocity == 0 {
        if let Some(time) = arrival(early, late.from) {
            // The late agent's round `time - delay` must be one of its leg.
            let (first, last) = (time - late.end(), time - late.start - 1);
            report(Touch { first, last, time, approach: Approach::EarlyArrives });
        }
    } else if early.velocity == 0 {
        if let Some(own_time) = arrival(late, early.from) {
            // The early agent's round `own_time + delay` must be one of its leg.
            let (first, last) = (early.start + 1 - own_time, early.end() - own_time);
            report(Touch { first, last, time: early.start + 1, approach: Approach::LateArrives });
        }
    } else {
        let gap = (late.from - early.from) * early.velocity;
        if let Some(touch) = head_on(early, late, gap) {
            report(touch);
        }
        // Agents that have just crossed on an edge have walked one step more than the gap.
        if crossing == Crossing::Meet
            && let Some(touch) = head_on(early, late, gap + 1)
        {
            report(touch);
        }
    }
}

/// The delays at which the late agent wakes on the node `start` while the early agent is there in this leg.
/// An agent that is absent until it wakes can be met in no other way before it moves.
#[doc(hidden)]
#[inline]
pub fn touch_on_waking(early: &Leg, start: Offset) -> Option<Touch> {
    let (first, last) = if early.velocity != 0 {
        let time = arrival(early, start)?;
        (time, time)
    } else if early.from == start {
        (early.start + 1, early.end())
    } else {
        return None;
    };
    Some(Touch { first, last, time: first, approach: Approach::LateArrives })
}

/// The round in which a moving leg steps onto `node`, if it does.
#[inline]
fn arrival(leg: &Leg, node: Offset) -> Option<Round> {
    let steps = (node - leg.from) * leg.velocity;
    (1..=leg.rounds).contains(&steps).then(|| leg.start + steps)
}

/// The delays at which, in some round, two opposite legs have made `steps` steps between them.
#[inline]
fn head_on(early: &Leg, late: &Leg, steps: Round) -> Option<Touch> {
    // The early agent makes some of the steps, and the late one the rest. Each makes at least one.
    let fewest = (steps - late.rounds).max(1);
    let most = (steps - 1).min(early.rounds);
    if fewest > most {
        return None;
    }
    // The delay is the difference between the two clocks in that round.
    let delay =
        |early_steps: Round| (early.start + early_steps) - (late.start + steps - early_steps);
    Some(Touch {
        first: delay(fewest),
        last: delay(most),
        time: early.start + fewest,
        approach: Approach::HeadOn,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pairs (delay, time) that `touches` reports.
    fn reported(early: &Leg, late: &Leg, crossing: Crossing) -> Vec<(Round, Round)> {
        let mut pairs = Vec::new();
        touches(early, late, crossing, |touch| {
            for delay in touch.first..=touch.last {
                if touch.parities().contains(&((delay & 1) as usize)) {
                    pairs.push((delay, touch.time_at(delay)));
                }
            }
        });
        pairs.sort_unstable();
        pairs
    }

    /// The same pairs, from a look at each round of the one leg beside each round of the other.
    fn by_rounds(early: &Leg, late: &Leg, crossing: Crossing) -> Vec<(Round, Round)> {
        let place = |leg: &Leg, time: Round| leg.from + leg.velocity * (time - leg.start);
        let mut pairs = Vec::new();
        for time in early.start + 1..=early.end() {
            for own_time in late.start + 1..=late.end() {
                let share_a_node = place(early, time) == place(late, own_time);
                let swap = place(early, time) == place(late, own_time - 1)
                    && place(early, time - 1) == place(late, own_time);
                if share_a_node || swap && crossing == Crossing::Meet {
                    pairs.push((time - own_time, time));
                }
            }
        }
        pairs.sort_unstable();
        pairs
    }

    #[test]
    fn a_walker_finds_a_waiter_in_the_same_round_at_each_delay() {
        let walk = Leg { start: 0, rounds: 3, from: 0, velocity: 1 };
        let wait = Leg { start: 0, rounds: 5, from: 2, velocity: 0 };
        let pairs = reported(&walk, &wait, Crossing::default());
        assert_eq!(pairs, [(-3, 2), (-2, 2), (-1, 2), (0, 2), (1, 2)]);
    }

    #[test]
    fn all_short_legs_touch_as_they_do_round_by_round() {
        let mut legs = Vec::new();
        for velocity in -1..=1 {
            for rounds in 1..=4 {
                for from in -3..=3 {
                    legs.extend([0, 3].map(|start| Leg { start, rounds, from, velocity }));
                }
            }
        }
        for early in &legs {
            for late in legs.iter().filter(|late| late.velocity != early.velocity) {
                for crossing in [Crossing::default(), Crossing::Meet] {
                    let expected = by_rounds(early, late, crossing);
                    assert_eq!(reported(early, late, crossing), expected, "{early:?} {late:?}");
                }
            }
        }
    }
}
