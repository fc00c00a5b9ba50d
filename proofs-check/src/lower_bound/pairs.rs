//! The slowest of several pairs of adjacent starts on one line.

use super::oriented::{Labeling, meeting_time};
use super::trial::{Score, Trial};
use linemeet_core::{Algorithm, Distance, Position, Round};
use linemeet_search::Result;

/// Two adjacent starts, ordered by their meeting time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    /// `Round::MAX` for no meeting, so that this counts as the slowest.
    time: Round,
    /// The position of the left start.
    pub left: Position,
}

impl Pair {
    /// When the agents meet, if they do.
    pub fn time(self) -> Option<Round> {
        Some(self.time).filter(|&time| time != Round::MAX)
    }

    /// The score of an order in which this is the slowest pair. Nothing beats agents that do not meet.
    pub fn score(self) -> Score<Self> {
        if self.time().is_some() { Score::Of(self) } else { Score::Final(self) }
    }
}

/// The slowest of the adjacent starts whose left one is in `lefts`.
pub(super) fn slowest_pair(
    algorithm: &dyn Algorithm,
    labeling: Labeling<'_>,
    lefts: impl Iterator<Item = Position>,
    trial: &Trial,
) -> Result<Pair> {
    let mut slowest = Pair { time: 0, left: 0 };
    for left in lefts {
        match meeting_time(algorithm, labeling, left, trial.briefing(Distance::ONE))? {
            Some(time) => slowest = slowest.max(Pair { time, left }),
            None => return Ok(Pair { time: Round::MAX, left }),
        }
    }
    Ok(slowest)
}
