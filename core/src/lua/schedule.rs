//! The moves that a script makes between two questions, with its loops found again.

use crate::walk::fold::repeat_at_front;
use crate::{Agent, Limit, Move, Stop, Threshold, Thresholds};

/// A shorter repeat is cheaper move by move.
const MIN_MOVES: usize = 16;

#[derive(Debug)]
pub(super) enum Stretch {
    /// Made once.
    Plain(Vec<Move>),
    /// Asked for with `loop`: the body counts once against the limit on moves.
    Loop(Vec<Move>, i64),
    /// Written out by the script, and closed: every repetition counts, as the script did the work.
    Found(Vec<Move>, i64),
}

impl Stretch {
    pub(super) fn len(&self) -> usize {
        let (Self::Plain(moves) | Self::Loop(moves, _) | Self::Found(moves, _)) = self;
        moves.len()
    }

    pub(super) fn perform(&self, agent: &mut Agent<'_>) -> Result<(), Stop> {
        match self {
            Self::Plain(moves) => moves.iter().try_for_each(|&one| match one {
                Move::Walk(steps) => agent.walk(steps),
                Move::Wait(rounds) => agent.wait(rounds),
                Move::Sweep(radius) => agent.sweep(radius),
            }),
            Self::Loop(body, times) => agent.repeat(*times, body),
            Self::Found(body, times) => {
                let price = |one: &Move| if matches!(one, Move::Sweep(_)) { 3 } else { 1 };
                let price: u64 = body.iter().map(price).sum();
                let left = agent.limits().moves.saturating_sub(agent.cursor.moves);
                let affordable = times.unsigned_abs().min(left / price);
                agent.repeat(affordable as i64, body)?;
                agent.cursor.moves += affordable.saturating_sub(1) * price;
                if affordable < times.unsigned_abs() {
                    Err(Stop::Limit(Limit::Moves))
                } else {
                    Ok(())
                }
            }
        }
    }
}

/// Appends `moves` to `stretches`, with each closed body that repeats given once.
pub(super) fn fold(moves: &[Move], thresholds: Thresholds, stretches: &mut Vec<Stretch>) {
    let least = thresholds.pick(Threshold::Folds, MIN_MOVES, 2);
    let displacement = |one: &Move| i128::from(one.displacement());
    let mut plain = 0;
    let mut at = 0;
    while at + least <= moves.len() {
        let Some((body, times)) = repeat_at_front(&moves[at..], least, displacement) else {
            at += 1;
            continue;
        };
        if plain < at {
            stretches.push(Stretch::Plain(moves[plain..at].into()));
        }
        stretches.push(Stretch::Found(moves[at..at + body].into(), times as i64));
        at += body * times;
        plain = at;
    }
    if plain < moves.len() {
        stretches.push(Stretch::Plain(moves[plain..].into()));
    }
}
