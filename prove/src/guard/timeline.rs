//! The moves of one phase, as an offset that is a function of time.
//!
//! The reading and the real agent fold loops in different ways, and a loop may have 10^18 repetitions. So
//! two walks are not compared move by move, but by their offsets at the turns of both.

use super::points::Values;
use crate::polynomial::Polynomial;
use crate::read::Move;
use linemeet_core::walk::Itinerary;

/// A length beyond every horizon, which stands for all larger ones. The product of two fits in 128 bits.
const FOR_EVER: i128 = 1 << 62;

/// Stretches in order, from time 0 and offset 0.
#[derive(Default)]
pub(super) struct Timeline {
    stretches: Vec<Stretch>,
    rounds: i128,
    displacement: i128,
}

struct Stretch {
    start: i128,
    end: i128,
    from: i128,
    motion: Motion,
}

enum Motion {
    Straight {
        velocity: i128,
    },
    /// The body takes time, and is made again and again until the stretch ends.
    Loop(Timeline),
}

impl Timeline {
    /// Of moves that were read, where the unknowns have these values.
    pub(super) fn of_reading(moves: &[Move], values: &Values) -> Self {
        let count = |length: &Option<Polynomial>| {
            let length = length.as_ref().and_then(|length| values.of(length).try_into().ok());
            length.unwrap_or(FOR_EVER).min(FOR_EVER)
        };
        let mut timeline = Self::default();
        for one in moves {
            match one {
                Move::Go { velocity, rounds } => timeline.go(*velocity, count(rounds)),
                Move::Loop { body, times } => {
                    timeline.repeat(Self::of_reading(body, values), count(times));
                }
                Move::Phase(_) => {}
            }
        }
        timeline
    }

    /// Of moves that the real agent made.
    pub(super) fn of_itinerary(itinerary: &Itinerary) -> Self {
        let mut timeline = Self::default();
        for (steps, times) in itinerary.stretches() {
            let mut body = Self::default();
            steps.iter().for_each(|step| body.go(step.velocity, step.rounds.into()));
            timeline.repeat(body, times.into());
        }
        timeline
    }

    fn go(&mut self, velocity: i64, rounds: i128) {
        self.push(Motion::Straight { velocity: velocity.into() }, rounds);
    }

    fn repeat(&mut self, body: Self, times: i128) {
        let rounds = body.rounds * times;
        self.push(Motion::Loop(body), rounds);
    }

    fn push(&mut self, motion: Motion, rounds: i128) {
        let (start, end) = (self.rounds, (self.rounds + rounds).min(FOR_EVER));
        if start < end {
            self.stretches.push(Stretch { start, end, from: self.displacement, motion });
            self.rounds = end;
            self.displacement = self.offset_at(end);
        }
    }

    pub(super) fn rounds(&self) -> i128 {
        self.rounds
    }

    pub(super) fn is_endless(&self) -> bool {
        self.rounds == FOR_EVER
    }

    /// The offset at a time from 0 to [`Self::rounds`].
    pub(super) fn offset_at(&self, time: i128) -> i128 {
        let index = self.stretches.partition_point(|stretch| stretch.end < time);
        let Some(Stretch { start, from, motion, .. }) = self.stretches.get(index) else { return 0 };
        let elapsed = time - start;
        from + match motion {
            Motion::Straight { velocity } => velocity * elapsed,
            Motion::Loop(body) => {
                elapsed / body.rounds * body.displacement + body.offset_at(elapsed % body.rounds)
            }
        }
    }

    /// The first turn of either walk at which the two are apart, as long as both last. Of each loop, the
    /// turns of the first two repetitions and of the last are looked at.
    pub(super) fn first_difference(&self, other: &Self) -> Option<i128> {
        let end = self.rounds.min(other.rounds);
        let mut turns = vec![end];
        self.add_turns(0, end, &mut turns);
        other.add_turns(0, end, &mut turns);
        turns.into_iter().filter(|&time| self.offset_at(time) != other.offset_at(time)).min()
    }

    /// Adds the times of the turns before `until`, for a walk that begins at `begin`.
    fn add_turns(&self, begin: i128, until: i128, turns: &mut Vec<i128>) {
        for stretch in self.stretches.iter().take_while(|stretch| begin + stretch.start < until) {
            let (start, end) = (begin + stretch.start, (begin + stretch.end).min(until));
            turns.push(start);
            if let Motion::Loop(body) = &stretch.motion {
                let last = (end - start - 1) / body.rounds;
                for repetition in (0..last.min(2)).chain([last]) {
                    body.add_turns(start + repetition * body.rounds, until, turns);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each part is some times a list of walks, where 0 waits for a round.
    fn walk(parts: &[(i128, &[i64])]) -> Timeline {
        let mut timeline = Timeline::default();
        for &(times, steps) in parts {
            let mut body = Timeline::default();
            steps.iter().for_each(|&step| body.go(step.signum(), step.abs().max(1).into()));
            timeline.repeat(body, times);
        }
        timeline
    }

    #[test]
    fn walks_are_equal_however_their_loops_are_folded() {
        let many = 1 << 50;
        let plain = walk(&[(many, &[2, -2])]);
        let shifted = walk(&[(1, &[1, 1]), (many - 1, &[-2, 2]), (1, &[-2])]);
        assert_eq!((plain.first_difference(&shifted), shifted.rounds()), (None, 4 * many));
        assert_eq!(walk(&[(many, &[3, -1])]).offset_at(4 * 1000 + 3), 2 * 1000 + 3);
    }

    #[test]
    fn one_odd_repetition_among_many_is_a_difference() {
        let plain = walk(&[(1 << 50, &[2, -2])]);
        let odd = walk(&[(1 << 30, &[2, -2]), (1, &[1, 0, 0, -1]), (1 << 30, &[2, -2])]);
        assert_eq!(plain.first_difference(&odd), Some((4 << 30) + 2));
    }
}
