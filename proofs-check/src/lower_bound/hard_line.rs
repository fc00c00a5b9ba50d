//! The line of Lemma 4.9: odd labels to the left of the origin, and segments of even labels to its right.
//!
//! ```text
//! position   -2  -1   0 |  1 |  2   3 |  4   5   6 | ...
//! label       5   3   1 |  2 |  4   6 |  8  10  12 | ...
//! segment               |  1 |    2   |      3     |
//! ```
//!
//! Here each segment is in rising order. The adversary puts it into the order that is worst for the algorithm, one
//! segment after the other. Segment j has j nodes and labels near j^2, so one line holds paths of all lengths, and
//! log* of a path's labels is about log* of its length. That turns Linial's bound in the length into one in the labels.

use super::checks::agree;
use super::oriented::{needs_no_position, small_label};
use super::pairs::slowest_pair;
use super::reduction::{MAX_TIME, Reduction};
use super::trial::{Coverage, Trial, by_legs, confirmed};
use linemeet_core::{Algorithm, Assumptions, Case, Graph, Label, Position, Round, Topology};
use linemeet_search::{Context, Error, Monitor, Result};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::ops::RangeInclusive;

const MAX_SEGMENTS: u32 = 1000;
/// A witness lists every label between the farthest two that its agents read.
const MAX_PLACED: Position = 1_000_000;

/// The hard line for one algorithm, up to some segment. Later segments are in rising order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HardLine {
    /// The segments j = 1, 2, ...
    pub segments: Vec<HardSegment>,
    /// What the choice of the worst orders rests on.
    pub assumes: Assumptions,
}

/// The j-th segment, in its worst order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HardSegment {
    /// j, which is also its number of nodes.
    pub index: u32,
    /// Its labels, from left to right.
    pub order: Vec<Label>,
    /// The orders tried.
    pub orders: u64,
    /// Whether those are all.
    pub coverage: Coverage,
    /// The slowest meeting of a node of the segment with its left neighbour; `None` for no meeting.
    pub worst: Option<Round>,
    /// The rounds of A_3col on the segment; `None` if the meetings take too long to build it.
    pub colouring_rounds: Option<Round>,
    /// Whether that colouring passed the checks of [`ThreeColouring`](super::ThreeColouring).
    pub colouring_holds: Option<bool>,
    /// The meeting that takes `worst`, with the earlier segments as chosen and the later ones rising.
    pub witness: Case,
}

impl HardLine {
    /// The positions of segment `j`. The origin is position 0.
    pub fn positions(j: u32) -> RangeInclusive<Position> {
        let j = Position::from(j);
        (j - 1) * j / 2 + 1..=j * (j + 1) / 2
    }

    /// The labels of segment `j`, rising: the even numbers from (j - 1) j + 2 to j (j + 1).
    pub fn labels(j: u32) -> Vec<Label> {
        Self::positions(j).map(|position| Self::default().label(position)).collect()
    }

    /// The label of any node.
    pub fn label(&self, position: Position) -> Label {
        if position <= 0 {
            return small_label(position.unsigned_abs().saturating_mul(2).saturating_add(1));
        }
        let last_position = |segment: &HardSegment| *Self::positions(segment.index).end();
        let segments_before = self.segments.partition_point(|it| last_position(it) < position);
        match self.segments.get(segments_before) {
            Some(segment) => {
                let from_the_end = (last_position(segment) - position) as usize;
                segment.order[segment.order.len() - 1 - from_the_end].clone()
            }
            // This segment has not been ordered yet, so it rises.
            None => small_label(2 * position.unsigned_abs()),
        }
    }
}

/// Orders the segments 1..=`segments` from left to right, each so that its slowest meeting is slowest.
/// If the monitor stops it, the finished segments are returned.
pub fn hard_line(
    algorithm: &dyn Algorithm,
    segments: u32,
    trial: &Trial,
    monitor: &dyn Monitor,
) -> Result<HardLine> {
    needs_no_position(algorithm)?;
    if !(1..=MAX_SEGMENTS).contains(&segments) {
        return Err(Error::Space(format!(
            "{segments} segments cannot be built; give from 1 to {MAX_SEGMENTS}"
        )));
    }
    let context = trial.context(monitor);
    for j in 1..=segments {
        context.planned(trial.orders(j as usize).0);
    }
    let mut line = HardLine { segments: Vec::new(), assumes: by_legs(algorithm) };
    for j in 1..=segments {
        let order_it = || next_segment(algorithm, &line, j, trial, context);
        match context.timed(format!("segment {j}"), order_it) {
            Ok(segment) => line.segments.push(segment),
            Err(Error::Interrupted) if j > 1 => break,
            Err(error) => return Err(error),
        }
    }
    Ok(line)
}

/// Finds the worst order of segment `j`, when `line` holds those before it.
fn next_segment(
    algorithm: &dyn Algorithm,
    line: &HardLine,
    j: u32,
    trial: &Trial,
    context: Context<'_>,
) -> Result<HardSegment> {
    let (first, last) = HardLine::positions(j).into_inner();
    let label_under = |order: &[Label], position: Position| {
        if (first..=last).contains(&position) {
            order[(position - first) as usize].clone()
        } else {
            line.label(position)
        }
    };
    // An order's score is the slowest meeting of one of the segment's nodes with its left neighbour.
    let worst = trial.worst(&HardLine::labels(j), context, |order| {
        let labeling = |position| Ok(label_under(order, position));
        Ok(slowest_pair(algorithm, &labeling, first - 1..last, trial)?.score())
    })?;
    let label = |position| label_under(&worst.order, position);
    let labeling = |position| Ok(label(position));

    let witness = witness(algorithm, &label, worst.score.left, first - 1..=last, trial, context)?;
    agree("a meeting on the hard line", worst.score.time(), witness.time)?;

    // A node's colour comes from its meetings with both neighbours, so the last node also needs that with the next segment.
    let with_next_segment = slowest_pair(algorithm, &labeling, last..=last, trial)?;
    let colouring = match with_next_segment.max(worst.score).time() {
        Some(u) if u <= MAX_TIME => Reduction::new(algorithm, u, trial.kappa)?
            .within(trial.limits, j as usize)?
            .three_colours(&labeling, first..=last, Topology::Path)?,
        _ => None,
    };
    Ok(HardSegment {
        index: j,
        orders: worst.tried,
        coverage: worst.coverage,
        worst: witness.time,
        colouring_rounds: colouring.as_ref().map(|run| run.rounds),
        colouring_holds: colouring.map(|run| run.proper && run.in_range && run.in_time),
        order: worst.order,
        witness,
    })
}

/// The replayed case of the agents that start at `left` and just right of it.
///
/// A case is finite, so it lists only the labels of the nodes `shown` and those that the agents read.
fn witness(
    algorithm: &dyn Algorithm,
    label: &dyn Fn(Position) -> Label,
    left: Position,
    shown: RangeInclusive<Position>,
    trial: &Trial,
    context: Context<'_>,
) -> Result<Case> {
    // The meeting is run once more, only to see how far the agents read.
    let (lowest, highest) = (Cell::new(*shown.start()), Cell::new(*shown.end()));
    let noting_reads = |position: Position| {
        lowest.set(lowest.get().min(position));
        highest.set(highest.get().max(position));
        Ok(label(position))
    };
    slowest_pair(algorithm, &noting_reads, left..=left, trial)?;
    let (lowest, highest) = (lowest.get(), highest.get());
    if highest - lowest > MAX_PLACED {
        return Err(Error::Space(format!(
            "a witness would list {} labels, and the limit is {MAX_PLACED}; lower --horizon",
            highest - lowest
        )));
    }
    let positions = (lowest..=highest).take_while(|_| !context.should_stop());
    let line = Graph::sparse(Topology::Line, positions.map(|at| (at, label(at))))?;
    context.check()?;
    confirmed(algorithm, line, [left, left + 1], trial)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The picture at the top of this file.
    #[test]
    fn before_any_segment_is_ordered_the_even_labels_rise() {
        let labels = Vec::from_iter((-2..=6).map(|position| HardLine::default().label(position)));
        assert_eq!(labels, [5, 3, 1, 2, 4, 6, 8, 10, 12].map(small_label));
        assert_eq!(HardLine::positions(3), 4..=6);
    }
}
