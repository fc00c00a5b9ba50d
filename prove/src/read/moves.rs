//! The moves of an agent, with unknown lengths, and the legs that they make.

use crate::case::{Leg, Repeat, Walk};
use crate::polynomial::Polynomial;

#[derive(Clone, Debug)]
pub(crate) enum Move {
    /// `rounds` is not negative, and `None` is for ever.
    Go { velocity: i64, rounds: Option<Polynomial> },
    /// `times` is at least 1, and `None` is for ever.
    Loop { body: Vec<Move>, times: Option<Polynomial> },
    /// The moves from here on belong to the phase with this index.
    Phase(Polynomial),
}

/// What moves add up to.
#[derive(Clone, Debug, Default)]
pub(super) struct Total {
    pub(super) rounds: Polynomial,
    pub(super) displacement: Polynomial,
    pub(super) cost: Polynomial,
}

impl Total {
    /// `None` if they never end.
    pub(super) fn of(moves: &[Move]) -> Option<Self> {
        moves.iter().try_fold(Self::default(), Self::after)
    }

    fn after(self, one: &Move) -> Option<Self> {
        let (each, times) = match one {
            Move::Go { velocity, rounds } => {
                let [rounds_each, displacement, cost] =
                    [1, *velocity, velocity.abs()].map(Polynomial::number);
                (Self { rounds: rounds_each, displacement, cost }, rounds.as_ref()?)
            }
            Move::Loop { body, times } => (Self::of(body)?, times.as_ref()?),
            Move::Phase(_) => return Some(self),
        };
        Some(Self {
            rounds: self.rounds + &(each.rounds * times),
            displacement: self.displacement + &(each.displacement * times),
            cost: self.cost + &(each.cost * times),
        })
    }
}

/// The same moves with each of their numbers changed.
pub(super) fn map(moves: &[Move], change: &dyn Fn(&Polynomial) -> Polynomial) -> Vec<Move> {
    let changed = |one: &Move| match one {
        Move::Go { velocity, rounds } => {
            Move::Go { velocity: *velocity, rounds: rounds.as_ref().map(change) }
        }
        Move::Loop { body, times } => {
            Move::Loop { body: map(body, change), times: times.as_ref().map(change) }
        }
        Move::Phase(index) => Move::Phase(change(index)),
    };
    moves.iter().map(changed).collect()
}

/// The legs of some moves. Of a loop within a loop, only the first repetition is kept.
pub(super) fn walk(moves: &[Move]) -> Walk {
    let mut builder = Builder::default();
    builder.follow(moves, Total::default(), None);
    builder.walk
}

#[derive(Default)]
struct Builder {
    walk: Walk,
    phase: String,
}

impl Builder {
    fn follow(&mut self, moves: &[Move], mut before: Total, repeat: Option<usize>) {
        for one in moves {
            let after = before.clone().after(one);
            let end = after.as_ref().map(|after| after.rounds.clone());
            match one {
                Move::Phase(_) => self.name_after(std::slice::from_ref(one)),
                Move::Go { velocity, .. } => self.add(&before, end, *velocity, repeat),
                Move::Loop { body, times } => match Total::of(body) {
                    // One long wait is met more easily than many short ones.
                    Some(each) if each.cost == Polynomial::ZERO => {
                        self.name_after(body);
                        self.add(&before, end, 0, repeat);
                    }
                    Some(each) if repeat.is_none() => {
                        self.walk.repeats.push(Repeat {
                            start: before.rounds.clone(),
                            period: each.rounds,
                            drift: each.displacement,
                            cost: each.cost,
                            times: times.clone(),
                        });
                        self.follow(body, before, Some(self.walk.repeats.len() - 1));
                    }
                    _ => self.follow(body, before, repeat),
                },
            }
            let Some(after) = after else { return };
            before = after;
        }
    }

    fn name_after(&mut self, body: &[Move]) {
        if let Some(Move::Phase(index)) = body.first() {
            self.phase = index.to_string().replace(['*', ' '], "");
        }
    }

    fn add(
        &mut self,
        before: &Total,
        end: Option<Polynomial>,
        velocity: i64,
        repeat: Option<usize>,
    ) {
        match self.walk.legs.last_mut() {
            _ if end.as_ref() == Some(&before.rounds) => {}
            Some(last)
                if (last.velocity, last.repeat) == (velocity, repeat)
                    && last.end.as_ref() == Some(&before.rounds) =>
            {
                last.end = end;
            }
            _ => self.walk.legs.push(Leg {
                phase: self.phase.clone(),
                start: before.rounds.clone(),
                end,
                from: before.displacement.clone(),
                velocity,
                blur: Polynomial::ZERO,
                cost: before.cost.clone(),
                repeat,
            }),
        }
    }
}

/// A stay at offset 0, or within `blur` of it.
pub(super) fn stay(phase: &str, rounds: Polynomial, blur: Polynomial) -> Walk {
    let leg = Leg { phase: phase.into(), end: Some(rounds), blur, ..Leg::default() };
    Walk { legs: vec![leg], repeats: Vec::new() }
}
