//! Colourability with no search, by iterated down-set posets. This is round elimination, done exactly.
//!
//! How many labels can 2 colours serve, if nodes see 2 rising labels? Give each label x the set F(x) of all colours of
//! the windows `x y`. If x < y, the colour of `x y` is in F(x), and it is not in F(y), since the next window must differ.
//! So all the sets differ, and there are at most 4 labels. Conversely, list the 4 sets with no set before a superset,
//! and give `x y` any colour of F(x) that F(y) lacks. That is a proper colouring.
//!
//! For longer windows the step is repeated, and needs an order. Call a map f from windows into a poset *proper* if
//! f(left) <= f(right) holds for no two neighbouring windows. Into C incomparable points, that is just a colouring.
//!
//! - A proper f on K labels gives a proper F on K - 1 labels. F(w) is the *down-set* of all f(w y): those elements, and
//!   all below them. The down-sets are again a poset, ordered by inclusion.
//! - A proper F gives back a proper f. For f(w), take any element that F has for w without its last label, and lacks
//!   for w without its first.
//!
//! After K - 1 steps a window is one label. Increasing words then need a different element for each label, and proper
//! words need incomparable ones. So the size of the last poset, or its width, is the most labels that can be served.

use super::antichain::widest_antichain;
use super::words::Words;
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use linemeet_search::{Context, Result};

/// A poset is cut off at this size, as finding its width takes quadratic time.
const MAX_ELEMENTS: usize = 10_000;

/// The elements of one poset, each as a set of indices into the poset before. A set comes before its supersets.
type Poset = Vec<FixedBitSet>;

/// The posets for one window and number of colours.
pub(in crate::lower_bound) struct Posets {
    /// First the colours, then their down-sets, then the down-sets of those, and so on.
    tower: Vec<Poset>,
    /// For each label from 1 on, its element of the last poset.
    element_of_label: Vec<usize>,
    /// Whether no poset was cut off. Only then is it known that no more labels can be served.
    pub is_whole: bool,
}

impl Posets {
    /// Distinct words are taken as proper ones, whose colourings serve them too.
    pub fn new(words: Words, window: u32, colours: u32, context: Context<'_>) -> Result<Self> {
        // The sets {0}, {1}, ... are incomparable, as colours are.
        let points = (colours as usize).min(MAX_ELEMENTS);
        let mut tower = vec![(0..points).map(|c| FixedBitSet::from_iter([c])).collect_vec()];
        let mut is_whole = points == colours as usize;
        // A poset that is cut off is the last. A colouring from a shorter window is also one from a longer.
        while is_whole && tower.len() < window as usize {
            let mut next = down_sets(&tower[tower.len() - 1], context)?;
            is_whole = next.len() <= MAX_ELEMENTS;
            next.truncate(MAX_ELEMENTS);
            tower.push(next);
        }
        let last = &tower[tower.len() - 1];
        let element_of_label = match words {
            // In the reverse order, no label's set is a subset of a larger label's.
            Words::Increasing => (0..last.len()).rev().collect(),
            Words::Distinct | Words::Proper => widest_antichain(last, context)?,
        };
        Ok(Self { tower, element_of_label, is_whole })
    }

    /// How many labels [`Self::colour`] serves.
    pub fn labels(&self) -> u32 {
        self.element_of_label.len() as u32
    }

    /// The colour of a window. Labels beyond those served begin again with the first.
    pub fn colour(&self, window: &[u32]) -> u32 {
        let served = self.element_of_label.len();
        let element = |&label: &u32| self.element_of_label[(label as usize - 1) % served];
        // Each pass replaces every two neighbours by one element of the poset below, until one colour is left.
        let mut row = window.iter().take(self.tower.len()).map(element).collect_vec();
        for poset in self.tower[1..].iter().rev() {
            // There is such an element, unless the window has labels beyond those served.
            let only_in_left = |pair: &[usize]| poset[pair[0]].difference(&poset[pair[1]]).next();
            row = row.windows(2).map(|pair| only_in_left(pair).unwrap_or(0)).collect();
        }
        row[0] as u32
    }
}

/// The down-sets of a poset. If there are more than [`MAX_ELEMENTS`], it stops soon after that many.
fn down_sets(poset: &Poset, context: Context<'_>) -> Result<Poset> {
    // The down-sets that use only the elements before `new`. At first that is the empty set alone.
    let mut sets = vec![FixedBitSet::new()];
    for (new, element) in poset.iter().enumerate() {
        context.check()?;
        // The new element can join just those that already hold everything below it.
        let below: FixedBitSet = (0..new).filter(|&i| poset[i].is_subset(element)).collect();
        let mut with_new = sets.iter().filter(|set| below.is_subset(set)).cloned().collect_vec();
        for set in &mut with_new {
            set.grow_and_insert(new);
        }
        sets.append(&mut with_new);
        if sets.len() > MAX_ELEMENTS {
            break;
        }
    }
    Ok(sets)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example at the top of this file.
    #[test]
    fn two_colours_serve_four_labels_in_rising_pairs() {
        let posets = Posets::new(Words::Increasing, 2, 2, Context::new()).unwrap();
        assert_eq!((posets.labels(), posets.is_whole), (4, true));
        for (x, y, z) in (1..=4).tuple_combinations() {
            assert_ne!(posets.colour(&[x, y]), posets.colour(&[y, z]));
        }
    }
}
