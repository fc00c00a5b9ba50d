//! The simpler delays, starts and labels that the shrinker tries. Each list has the simplest first.

use linemeet_core::colouring::MAX_SETTLED;
use linemeet_core::meeting::Meetings;
use linemeet_core::{Graph, Label, Position, Round, Topology};

/// This many delays just above the least are tried one by one.
const SMALL_DELAYS: usize = 8;
/// Labels just above these are tried. Above 4 and 16 a new level begins. Above the last, a label is no longer
/// its own colour, and goes through Phase 1 of EarlyStopCV.
const THRESHOLDS: [u64; 4] = [0, 4, 16, MAX_SETTLED];
/// From each starting point, this many labels are looked at, and this many unused ones among them are tried.
const LABELS_LOOKED_AT: usize = 64;
const LABELS_TRIED: usize = 2;

/// Some delays strictly between `least` and `current`: the smallest, and then `current` less a power of two.
pub(super) fn smaller_delays(least: Round, current: Round) -> impl Iterator<Item = Round> {
    let smallest = (least + 1..current).take(SMALL_DELAYS);
    let steps_down = (0..current.ilog2()).rev().map(move |exponent| current - (1 << exponent));
    smallest.chain(steps_down.filter(move |&delay| delay > least))
}

/// The least delay in one linear part of a delay profile that meets at `time`, if any does.
pub(super) fn delay_meeting_at(part: Meetings, time: Round) -> Option<Round> {
    // The part holds every second delay, and each such step puts the meeting off by its slope.
    let steps = if part.slope == 0 { 0 } else { (time - part.time) / part.slope };
    let delay = part.first + 2 * steps;
    let is_in_part = (part.first..=part.last).contains(&delay);
    (is_in_part && part.time_at(delay) == time).then_some(delay)
}

/// The starts, moved so that the early one keeps only its lowest 0, 1, 2, ... bits.
pub(super) fn starts_without_high_bits(
    [early, late]: [Position; 2],
) -> impl Iterator<Item = [Position; 2]> {
    let bit_length = u64::BITS - early.unsigned_abs().leading_zeros();
    (0..bit_length).map(move |bits_kept| {
        let high_part = early - early % (1 << bits_kept);
        [early - high_part, late - high_part]
    })
}

/// The line and the starts, slid so that the left start is at position 0; `None` if it is there, or cannot be slid.
pub(super) fn slid_to_origin(
    graph: &Graph,
    starts: [Position; 2],
) -> Option<(Graph, [Position; 2])> {
    let shift = starts[0].min(starts[1]);
    // The default label of an unplaced start depends on its position, and would not move along.
    let are_placed = starts.iter().all(|start| graph.placed().contains_key(start));
    if shift == 0 || !are_placed {
        return None;
    }
    let labels = graph.placed().iter().map(|(node, label)| (node - shift, label.clone()));
    let mut slid = Graph::sparse(Topology::Line, labels).ok()?;
    for node in graph.flipped() {
        slid.flip(node - shift).ok()?;
    }
    Some((slid, starts.map(|start| start - shift)))
}

/// A few labels below `label` that `graph` does not use.
pub(super) fn smaller_labels(graph: &Graph, label: &Label) -> Vec<Label> {
    let successor = |label: &Label| Label::above(label.value(), 0);

    // Each starting point keeps something that the algorithm may care about: the side of a threshold, the level,
    // the order among the labels in use, or the low bits.
    let mut starting_points = THRESHOLDS.map(|below| Label::above(&below.into(), 0)).to_vec();
    starting_points.push(Label::least_of(label.level()));
    let next_smaller_in_use = graph.placed().values().filter(|other| *other < label).max();
    starting_points.extend(next_smaller_in_use.cloned());
    starting_points.extend(without_top_bit(label));

    let mut smaller = Vec::new();
    for first in starting_points {
        let unused = std::iter::successors(Some(first), |label| Some(successor(label)))
            .take(LABELS_LOOKED_AT)
            .take_while(|candidate| candidate < label)
            .filter(|candidate| graph.position_of(candidate).is_none());
        smaller.extend(unused.take(LABELS_TRIED));
    }
    smaller.sort();
    smaller.dedup();
    smaller
}

/// `None` for a power of two, and for a label that does not fit in 64 bits.
fn without_top_bit(label: &Label) -> Option<Label> {
    let value = label.value().to_u64()?;
    Label::new(value - (1 << value.ilog2())).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_delays_come_first_and_then_ever_smaller_steps_down() {
        let delays: Vec<_> = smaller_delays(0, 20).collect();
        assert_eq!(delays, [1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 18, 19]);
    }

    #[test]
    fn the_starts_keep_their_distance_as_high_bits_are_dropped() {
        let starts: Vec<_> = starts_without_high_bits([0b1011, 0b1011 + 5]).collect();
        assert_eq!(starts, [[0, 5], [0b1, 6], [0b11, 8], [0b011, 8]]);
    }
}
