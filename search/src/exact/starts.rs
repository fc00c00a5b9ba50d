//! The pairs of starts over which the abstract search ranges.
//!
//! The *abstract search* uses no labeling: the adversary answers the algorithm's questions in every possible way. Only
//! the starts are fixed in advance, by their levels or their labels, unless they are on the canonical line.
//!
//! With start labels up to 16, a start has level 1, 2 or 3, and so there are nine pairs of levels: (1, 1), (1, 2),
//! ..., (3, 3). Most algorithms learn nothing more about their start's label. For one that does, the pairs are the
//! 16 * 15 pairs of different labels instead.
//!
//! There may be millions of pairs, so they are numbered and not stored. The early start changes slowest, and the
//! last pair has the highest levels.

use super::oracle::Start;
use crate::space::Space;
use linemeet_core::{Algorithm, Knows, Label, Level};

/// A numbered list of pairs of an early and a late start.
pub(crate) struct StartPairs {
    /// What the early agent's start may be, and what the late agent's may be.
    pub(super) starts: [Vec<Start>; 2],
    /// Whether a start is not paired with itself. Two starts can share a level, but not a label.
    are_distinct: bool,
    count: usize,
}

impl StartPairs {
    /// The starts, told apart only as far as every algorithm can: by their levels, or not at all on the
    /// canonical line.
    pub(crate) fn coarsest(algorithm: &dyn Algorithm, space: &Space) -> Self {
        if algorithm.knows() == Knows::Position {
            Self::only([Start::Position, Start::Position])
        } else if let Some(levels) = space.levels {
            Self::only(levels.map(Start::Level))
        } else {
            Self::of_levels(&space.max_label)
        }
    }

    /// Any two different labels up to `largest`.
    pub(crate) fn of_labels(largest: u64) -> Self {
        let labels: Vec<_> = (1..=largest).flat_map(Label::new).map(Start::Label).collect();
        let count = labels.len() * (labels.len() - 1);
        Self { starts: [labels.clone(), labels], are_distinct: true, count }
    }

    /// The pairs of levels that two different labels up to `max_label` can have.
    fn of_levels(max_label: &Label) -> Self {
        let top = max_label.level();
        let levels: Vec<_> = (1..=top.get()).flat_map(Level::new).map(Start::Level).collect();
        let mut count = levels.len() * levels.len();
        if *max_label == Label::least_of(top) {
            // Only one label has the top level, so the last pair, (top, top), does not occur.
            count -= 1;
        }
        Self { starts: [levels.clone(), levels], are_distinct: false, count }
    }

    fn only(pair: [Start; 2]) -> Self {
        Self { starts: pair.map(|start| vec![start]), are_distinct: false, count: 1 }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The early and the late start of the pair with this number.
    pub(super) fn get(&self, index: usize) -> [&Start; 2] {
        let [early_starts, late_starts] = &self.starts;
        let partners = if self.are_distinct { late_starts.len() - 1 } else { late_starts.len() };
        let early = index / partners;
        let mut late = index % partners;
        if self.are_distinct && late >= early {
            // Step over the early start itself.
            late += 1;
        }
        [&early_starts[early], &late_starts[late]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_label_is_paired_with_itself() {
        let pairs = StartPairs::of_labels(3);
        let listed: Vec<_> = (0..pairs.count()).map(|i| pairs.get(i).map(Start::clone)).collect();
        let expected = [[1, 2], [1, 3], [2, 1], [2, 3], [3, 1], [3, 2]]
            .map(|pair: [u64; 2]| pair.map(|label| Start::Label(Label::new(label).unwrap())));
        assert_eq!(listed, expected);
    }

    #[test]
    fn the_top_level_is_paired_with_itself_only_if_it_has_two_labels() {
        // Level 3 begins at the label 5.
        let count = |max_label: u64| StartPairs::of_levels(&Label::new(max_label).unwrap()).count();
        assert_eq!([count(4), count(5), count(6)], [4, 8, 9]);
    }
}
