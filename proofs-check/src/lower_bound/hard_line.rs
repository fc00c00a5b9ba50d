//! The line of Lemma 4.9: odd labels to the left of the origin, and segments of even labels to its right.

use super::checks::agree;
use super::oriented::{needs_no_position, small_label};
use super::reduction::{MAX_TIME, Reduction, slowest_pair};
use super::trial::{Coverage, Trial, by_legs, confirmed};
use linemeet_core::{Algorithm, Assumptions, Case, Graph, Label, Position, Round, Topology};
use linemeet_search::{Error, Monitor, Result};
use serde::Serialize;
use std::cell::Cell;
use std::ops::RangeInclusive;

const MAX_SEGMENTS: u32 = 1000;
/// A witness lists every label between the farthest two that its agents read.
const MAX_PLACED: Position = 1_000_000;

/// The hard line for one algorithm, up to some segment. Later segments are in rising order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HardLine {
    /// The segments j = 1, 2, ...
    pub segments: Vec<HardSegment>,
    /// What the choice of the worst orders rests on.
    pub assumes: Assumptions,
}

/// The j-th segment, in its worst order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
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
        let end = |segment: &HardSegment| *Self::positions(segment.index).end();
        match self.segments.get(self.segments.partition_point(|segment| end(segment) < position)) {
            Some(segment) => {
                segment.order[segment.order.len() - 1 - (end(segment) - position) as usize].clone()
            }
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
    (1..=segments).for_each(|j| monitor.planned(trial.orders(j as usize).0));
    let mut line = HardLine { segments: Vec::new(), assumes: by_legs(algorithm) };
    for j in 1..=segments {
        match next_segment(algorithm, &line, j, trial, monitor) {
            Err(Error::Interrupted) if j > 1 => break,
            segment => line.segments.push(segment?),
        }
    }
    Ok(line)
}

fn next_segment(
    algorithm: &dyn Algorithm,
    line: &HardLine,
    j: u32,
    trial: &Trial,
    monitor: &dyn Monitor,
) -> Result<HardSegment> {
    let (first, last) = HardLine::positions(j).into_inner();
    let label = |order: &[Label], position: Position| {
        let own = usize::try_from(position - first).ok().and_then(|i| order.get(i));
        own.cloned().unwrap_or_else(|| line.label(position))
    };
    let worst = trial.worst(&HardLine::labels(j), monitor, |order| {
        Ok(slowest_pair(algorithm, &|p| Ok(label(order, p)), first - 1..last, trial)?.score())
    })?;
    let labeling = |position| Ok(label(&worst.order, position));

    let (left, read) = (worst.score.left, Cell::new((first - 1, last)));
    let noting = |position: Position| {
        read.set((read.get().0.min(position), read.get().1.max(position)));
        labeling(position)
    };
    slowest_pair(algorithm, &noting, left..=left, trial)?;
    let (low, high) = read.get();
    if high - low > MAX_PLACED {
        return Err(Error::Space(format!(
            "a witness would list {} labels, and the limit is {MAX_PLACED}; lower --horizon",
            high - low
        )));
    }
    let placed = (low..=high).take_while(|_| !monitor.should_stop());
    let graph = Graph::sparse(Topology::Line, placed.map(|p| (p, label(&worst.order, p))))?;
    monitor.check()?;
    let witness = confirmed(algorithm, graph, [left, left + 1], trial)?;
    agree("a meeting on the hard line", worst.score.time(), witness.time)?;

    // The last node also needs its meeting with the next segment.
    let u = slowest_pair(algorithm, &labeling, last..=last, trial)?.max(worst.score).time();
    let mut run = None;
    if let Some(u) = u.filter(|&u| u <= MAX_TIME) {
        let reduction =
            Reduction::new(algorithm, u, trial.kappa)?.within(trial.limits, j as usize)?;
        run = reduction.three_colours(&labeling, first..=last, Topology::Path)?;
    }
    Ok(HardSegment {
        index: j,
        orders: worst.tried,
        coverage: worst.coverage,
        worst: witness.time,
        colouring_rounds: run.as_ref().map(|run| run.rounds),
        colouring_holds: run.map(|run| run.proper && run.in_range && run.in_time),
        order: worst.order,
        witness,
    })
}
