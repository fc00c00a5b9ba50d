//! One stage of a simulated agent, with the dance that the real agent makes of it.
//!
//! With D = 2, the walk through the nodes 1, 2, 1 is in the segments 0, 1, 0. It has visited the segment to its right
//! and come back, so the real agent is on the nodes 1, 1, 0 after the three rounds of its dance.

use super::dance::{Dance, Dances};
use itertools::Itertools;
use linemeet_core::Offset;

/// The nodes of a walk are packed into one word, a byte each, so it has at most so many rounds.
pub(super) const MAX_ROUNDS: Offset = 8;

pub(super) struct Walk {
    /// The node at the start and after each round.
    pub nodes: Vec<Offset>,
    /// The segment of each of those nodes.
    pub segments: Vec<Offset>,
    /// The real agent's node after each round of the dance; `None` if no dance fits.
    pub danced: Option<[Offset; 3]>,
    /// The lowest byte of the node after each round.
    packed: u64,
}

impl Walk {
    /// All walks of so many rounds from one node, on a line with segments of `d` nodes.
    pub fn all_from(start: Offset, d: Offset, rounds: Offset, dances: &Dances) -> Vec<Self> {
        let all_steps = (0..rounds).map(|_| -1..=1).multi_cartesian_product();
        all_steps.map(|steps| Self::new(start, &steps, d, dances)).collect()
    }

    fn new(start: Offset, steps: &[Offset], d: Offset, dances: &Dances) -> Self {
        let mut nodes = vec![start];
        for step in steps {
            nodes.push(nodes[nodes.len() - 1] + step);
        }
        let segments = nodes.iter().map(|node| node.div_euclid(d)).collect_vec();
        let (first, last) = (segments[0], segments[segments.len() - 1]);
        let leftmost = segments.iter().copied().fold(first, Offset::min);
        let rightmost = segments.iter().copied().fold(first, Offset::max);
        let danced = Dance::of(leftmost - first, rightmost - first, last - first).map(|dance| {
            let [a, b, c] = dances.moves(dance).map(Offset::from);
            [first + a, first + a + b, first + a + b + c]
        });
        let packed = nodes[1..].iter().fold(0, |word, &node| word << 8 | u64::from(node as u8));
        Self { nodes, segments, danced, packed }
    }

    pub fn visits(&self, segment: Offset) -> bool {
        self.segments.contains(&segment)
    }

    /// A quick test that is true of all walks of `rounds` rounds that meet. Most pairs do not, and there are billions.
    ///
    /// Walks that meet have an equal byte, so their exclusive or has a zero byte. The test for that is the usual one of
    /// SWAR programming: subtract 1 from each byte, and see whether a top bit appears that was not there before.
    pub fn may_meet(&self, other: &Self, rounds: Offset) -> bool {
        let low_bits = (u64::MAX / 255) >> (8 * (MAX_ROUNDS - rounds));
        let top_bits = low_bits << 7;
        let difference = self.packed ^ other.packed;
        difference.wrapping_sub(low_bits) & !difference & top_bits != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example at the top of this file.
    #[test]
    fn the_real_agent_follows_an_excursion() {
        let walk = Walk::new(1, &[1, -1], 2, &Dances::PAPER);
        assert_eq!((&walk.segments[..], walk.danced), (&[0, 1, 0][..], Some([1, 1, 0])));
    }

    #[test]
    fn the_quick_test_finds_just_the_walks_that_meet() {
        let [left, right] = [0, 2].map(|start| Walk::all_from(start, 3, 3, &Dances::PAPER));
        for (left, right) in left.iter().cartesian_product(&right) {
            let meet = (1..=3).any(|round| left.nodes[round] == right.nodes[round]);
            assert_eq!(left.may_meet(right, 3), meet);
        }
    }
}
