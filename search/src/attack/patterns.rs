//! Runs of labels that are hard for the colouring EarlyStopCV, and that random labels would hardly ever form.
//!
//! EarlyStopCV has two phases. Phase 1 is Cole and Vishkin's reduction: a node's new colour says at which bit it
//! first differs from a neighbour, until all colours are at most 51. A label up to 51 is its own colour from the
//! start. Phase 2 brings the colours down to three, and there a node waits for a neighbour with a smaller colour.
//!
//! So along the labels 51, 50, ..., 3 each node waits for the next, and the first one's colour depends on a label 48
//! nodes away. An agent that sees less far may compute a wrong colour. The patterns here build such chains, on the
//! nodes at multiples of a `stride`, since those are the ones that a colour is computed from.

use crate::draw::Random;
use linemeet_core::colouring::MAX_SETTLED;
use linemeet_core::{Graph, Label, Natural, Offset, Position};
use rand::Rng;

/// The longest run that is laid. It is longer than any chain of waiting in Phase 2.
const MAX_RUN: usize = 64;
/// A run ends above the labels 1 and 2, which are left for the starts.
const LEAST_IN_RUN: u64 = 3;
/// A staircase changes only the bits below this one. The bits from here on count up, so that its labels rise.
const STAIRCASE_BITS: u32 = 14;

/// Gives `node` the label. A node that had it gets the label that `node` had, so labels stay distinct.
pub(super) fn put(graph: &mut Graph, node: Position, label: Label) {
    let node = graph.node_at(node);
    if let Some(holder) = graph.position_of(&label) {
        if graph.placed().contains_key(&node) {
            graph.swap(node, holder);
            return;
        }
        // `node` has no placed label to give in return.
        graph.unplace(holder);
    }
    // Beyond the range of positions there is no node to change.
    _ = graph.place(node, label);
}

/// Reverses the order of a few labels, which turns a rising stretch into a falling one.
pub(super) fn reverse(random: &mut Random, graph: &mut Graph, from: Position, stride: Offset) {
    let length = random.random_range(2..8);
    let nodes: Vec<_> = nodes_along(from, stride).take(length).collect();
    let labels: Vec<_> = nodes.iter().map(|&node| graph.label(node)).collect();
    for (node, label) in nodes.into_iter().rev().zip(labels) {
        put(graph, node, label);
    }
}

/// Lays a few rising labels after `from`, most of which agree with the one before in many low bits. That gives a
/// large first colour, and so a longer Phase 1.
pub(super) fn share_low_bits(
    random: &mut Random,
    graph: &mut Graph,
    from: Position,
    stride: Offset,
) {
    let mut value = graph.label(from).value().clone();
    let length = random.random_range(1..7);
    for node in nodes_along(from, stride).skip(1).take(length) {
        let shared_bits = match random.random_range(0..8) {
            // So many that Phase 1 needs several more rounds.
            0 => Natural::tower(random.random_range(3..8)).plus(random.random_range(0..4)),
            // Hardly any.
            1..=3 => random.random_range(0..4).into(),
            // About as many as put the first colour on either side of the threshold of 51.
            _ => random.random_range(10..20).into(),
        };
        value = value.add(&Natural::power_of_two(shared_bits));
        if let Ok(label) = Label::new(value.clone()) {
            put(graph, node, label);
        }
    }
}

/// Lays consecutive labels near `start`, most often falling.
pub(super) fn lay_run(random: &mut Random, graph: &mut Graph, start: Position, stride: Offset) {
    // The longest chain begins at the threshold and goes all the way down, so half of the draws choose each.
    let first = if random.random() {
        MAX_SETTLED
    } else {
        random.random_range(LEAST_IN_RUN..MAX_SETTLED + 8)
    };
    let length = if random.random() { MAX_RUN } else { random.random_range(2..MAX_RUN) };
    let from = start.saturating_add(stride.saturating_mul(random.random_range(-3..=3)));
    let is_falling = random.random_ratio(3, 4);
    if is_falling {
        lay(graph, from, stride, (LEAST_IN_RUN..=first).rev().take(length));
    } else {
        lay(graph, from, stride, (first..).take(length));
    }
}

/// Lays a [`staircase`] just beside `start`.
pub(super) fn lay_staircase(
    random: &mut Random,
    graph: &mut Graph,
    start: Position,
    stride: Offset,
) {
    // One bit further up makes a colour about 4 larger, and the colours are to stay below the threshold.
    let top_bit = random.random_range(2..=MAX_SETTLED / 4);
    let from = start.saturating_add(stride.saturating_mul(random.random_range(1..=3)));
    let high_part = random.random_range(1..1 << 10);
    lay(graph, from, stride, staircase(top_bit, high_part).into_iter());
}

/// Rising labels in which the lowest bit where neighbours differ falls from `top_bit` to 0, two nodes to a bit.
///
/// Their colours after one round of Phase 1 fall strictly, so each node waits for the next. That is a long chain
/// among large labels, which do not skip Phase 1.
fn staircase(top_bit: u64, high_part: u64) -> Vec<u64> {
    let low_ones = (2 << top_bit) - 1;
    let mut label = (high_part << STAIRCASE_BITS) | low_ones;
    let mut labels = vec![label];
    for bit in (0..=top_bit).rev() {
        // The bit is cleared, and then set again.
        for _ in 0..2 {
            label = (label ^ (1 << bit)) + (1 << STAIRCASE_BITS);
            labels.push(label);
        }
    }
    labels
}

/// The nodes `from`, `from + stride`, `from + 2 * stride`, ...
fn nodes_along(from: Position, stride: Offset) -> impl Iterator<Item = Position> {
    std::iter::successors(Some(from), move |node| node.checked_add(stride))
}

fn lay(graph: &mut Graph, from: Position, stride: Offset, values: impl Iterator<Item = u64>) {
    let labels = values.filter_map(|value| Label::new(value).ok());
    for (node, label) in nodes_along(from, stride).zip(labels) {
        put(graph, node, label);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_rises_while_its_lowest_differing_bit_falls() {
        let labels = staircase(2, 1);
        let differing = labels.windows(2).map(|pair| (pair[0] ^ pair[1]).trailing_zeros());
        assert!(labels.is_sorted());
        assert_eq!(differing.collect::<Vec<_>>(), [2, 2, 1, 1, 0, 0]);
    }
}
