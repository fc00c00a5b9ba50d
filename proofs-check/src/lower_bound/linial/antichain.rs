//! A widest antichain of a poset: as many elements as possible, of which none is below another.
//!
//! Among the subsets of {0, 1, 2}, ordered by inclusion, the three sets of one element are a widest antichain.
//!
//! The method is Fulkerson's proof of *Dilworth's theorem*. Make a bipartite graph with two copies of each element, and
//! join the lower copy of a to the upper copy of b if a < b. Find a maximum matching by augmenting paths. *König's
//! theorem* turns it into a minimum vertex cover, and the elements that have neither copy in the cover are a widest
//! antichain.

use fixedbitset::FixedBitSet;
use linemeet_search::{Context, Result};
use std::collections::VecDeque;

/// The indices of a widest antichain among `sets`, which are ordered by inclusion. A set comes before its supersets.
pub(super) fn widest_antichain(sets: &[FixedBitSet], context: Context<'_>) -> Result<Vec<usize>> {
    let count = sets.len();
    let mut above = Vec::new();
    for (index, set) in sets.iter().enumerate() {
        context.check()?;
        above.push((index + 1..count).filter(|&larger| set.is_subset(&sets[larger])).collect());
    }
    let mut matching =
        Matching { above, upper_partner: vec![None; count], lower_partner: vec![None; count] };

    // The upper copies that an alternating path reaches from an unmatched lower copy. No augmenting path passes
    // through one of them, now or later, so later searches skip them.
    let mut reached = FixedBitSet::with_capacity(count);
    for element in (0..count).rev() {
        context.check()?;
        if let Search::Failed { reached: more } = matching.augment(element, reached.clone()) {
            reached = more;
        }
    }

    // König's cover consists of the lower copies that are not reached, and the upper copies that are.
    let lower_copy_is_reached =
        |element: usize| matching.upper_partner[element].is_none_or(|partner| reached[partner]);
    Ok((0..count).filter(|&element| lower_copy_is_reached(element) && !reached[element]).collect())
}

struct Matching {
    /// For each element, those that are larger.
    above: Vec<FixedBitSet>,
    /// For each lower copy, the upper copy that it is matched to.
    upper_partner: Vec<Option<usize>>,
    /// The same matching, seen from the upper copies.
    lower_partner: Vec<Option<usize>>,
}

enum Search {
    Augmented,
    /// There is no augmenting path. These upper copies were reached, by this search or an earlier one.
    Failed {
        reached: FixedBitSet,
    },
}

impl Matching {
    /// Tries to match the lower copy `start`, by a breadth-first search for an augmenting path.
    fn augment(&mut self, start: usize, mut reached: FixedBitSet) -> Search {
        // For each upper copy, the lower copy from which the search came to it.
        let mut came_from = vec![start; self.above.len()];
        let mut queue = VecDeque::from([start]);
        while let Some(lower) = queue.pop_front() {
            let mut new = self.above[lower].clone();
            new.difference_with(&reached);
            for upper in new.ones() {
                came_from[upper] = lower;
                match self.lower_partner[upper] {
                    Some(partner) => queue.push_back(partner),
                    None => {
                        self.flip_path(upper, &came_from);
                        return Search::Augmented;
                    }
                }
            }
            reached.union_with(&new);
        }
        Search::Failed { reached }
    }

    /// Walks the path back from the free upper copy `end`. Each lower copy on it takes the upper copy that it led to,
    /// and so frees its old partner for the lower copy before it.
    fn flip_path(&mut self, end: usize, came_from: &[usize]) {
        let mut free = Some(end);
        while let Some(upper) = free {
            let lower = came_from[upper];
            self.lower_partner[upper] = Some(lower);
            free = self.upper_partner[lower].replace(upper);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sperner's theorem: the only widest antichain of the subsets of four things consists of the six pairs.
    #[test]
    fn the_middle_layer_of_the_subsets_is_widest() {
        let subset = |bits: usize| FixedBitSet::from_iter((0..4).filter(|i| bits >> i & 1 == 1));
        let subsets = Vec::from_iter((0..16).map(subset));
        let antichain = widest_antichain(&subsets, Context::new()).unwrap();
        assert_eq!(antichain, [0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100]);
    }
}
