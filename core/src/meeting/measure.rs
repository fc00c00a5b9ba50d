//! From the time of a meeting to its *measure*: the number that the rules count.
//!
//! A meeting in round 10 at delay 4 measures 10 under the paper's rules, and 6 if the clock starts when the late agent
//! wakes. If the rules count the cost, it measures the edges that both agents walked in that time.

use crate::walk::{Leg, Segment};
use crate::{Clock, Measure, Round, Rules};

/// What `rules` count for a meeting at `time`. For the cost, `early` and `late` give the edges that an
/// agent has walked after so many rounds of its own.
#[doc(hidden)]
#[inline]
pub fn measured(
    rules: Rules,
    time: Round,
    delay: Round,
    early: impl Fn(Round) -> i64,
    late: impl Fn(Round) -> i64,
) -> Round {
    let counted_from = if rules.clock == Clock::Late { delay.min(time) } else { 0 };
    match rules.measure {
        Measure::Time => time - counted_from,
        Measure::Cost => early(time) - early(counted_from) + late((time - delay).max(0)),
    }
}

/// The edges walked up to any time, on consecutive segments.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Odometer {
    /// For each segment, the edges before each of its pieces, and after the last.
    marks: Vec<Vec<i64>>,
}

/// The edges of some legs up to `time`.
fn edges(legs: &[Leg], time: Round) -> i64 {
    legs.iter().map(|leg| leg.velocity.abs() * (time - leg.start).clamp(0, leg.rounds)).sum()
}

impl Odometer {
    /// For `segments`, before which the agent has walked `walked` edges.
    pub fn new(segments: &[Segment], mut walked: i64) -> Self {
        let marks_of = |segment: &Segment| {
            let mut marks = vec![walked];
            for piece in segment.pieces() {
                walked += piece.times * edges(segment.body(piece), piece.end);
                marks.push(walked);
            }
            marks
        };
        Self { marks: segments.iter().map(marks_of).collect() }
    }

    /// The edges at the end of the segments.
    pub fn total(&self) -> i64 {
        self.marks.last().and_then(|marks| marks.last()).copied().unwrap_or(0)
    }

    /// The edges after round `time`, or at the nearer end of the same `segments`.
    pub fn at(&self, segments: &[Segment], time: Round) -> i64 {
        let index = segments.partition_point(|segment| segment.end() <= time);
        let Some((segment, marks)) = segments.get(index).zip(self.marks.get(index)) else {
            return self.total();
        };
        let index = segment.pieces().partition_point(|piece| piece.end <= time);
        let within = segment.pieces().get(index).map_or(0, |piece| {
            let body = segment.body(piece);
            let rounds = (time - piece.start).max(0);
            let (whole_laps, rest) = (rounds / piece.period, rounds % piece.period);
            whole_laps * edges(body, piece.end) + edges(body, piece.start + rest)
        });
        marks[index] + within
    }
}
