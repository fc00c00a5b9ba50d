//! Colourability by iterated down-sets.
//!
//! Call a map f from windows into a poset proper if never f(prefix) <= f(suffix) for a legal word. On C
//! incomparable points that is a colouring. A proper f on K-windows gives a proper F on (K - 1)-windows:
//! F(w) is the down-set of all f(w y). Conversely f(w) is any element of F(prefix) \ F(suffix). At K = 1,
//! increasing words need N different elements, and proper words N incomparable ones.

use super::words::Words;
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use linemeet_search::{Monitor, Result};
use std::collections::VecDeque;

/// A level is cut off at this size, as its width takes quadratic time.
const MAX_ELEMENTS: usize = 10_000;

/// The elements of one poset, as sets of elements of the one before. A subset comes before its supersets.
type Level = Vec<FixedBitSet>;

/// The posets for one window and number of colours, with an element of the last for each label.
pub(in crate::lower_bound) struct Posets {
    levels: Vec<Level>,
    of_label: Vec<usize>,
    /// Whether no level was cut off, so that no more labels can be served.
    pub is_whole: bool,
}

impl Posets {
    /// `words` are increasing, or else taken as proper.
    pub fn new(words: Words, window: u32, colours: u32, monitor: &dyn Monitor) -> Result<Self> {
        let points = (colours as usize).min(MAX_ELEMENTS);
        let mut levels = vec![(0..points).map(|c| FixedBitSet::from_iter([c])).collect_vec()];
        let mut is_whole = points == colours as usize;
        // A colouring from a shorter window is one from a longer, so a level that is cut off is the last.
        while is_whole && levels.len() < window as usize {
            let mut next = down_sets(&levels[levels.len() - 1], monitor)?;
            is_whole = next.len() <= MAX_ELEMENTS;
            next.truncate(MAX_ELEMENTS);
            levels.push(next);
        }
        let last = &levels[levels.len() - 1];
        let of_label = match words {
            Words::Increasing => (0..last.len()).rev().collect(),
            _ => widest_antichain(last, monitor)?,
        };
        Ok(Self { levels, of_label, is_whole })
    }

    /// The labels that [`Self::colour`] serves.
    pub fn labels(&self) -> u32 {
        self.of_label.len() as u32
    }

    /// The colour of a window. Labels beyond those served begin again with the first.
    pub fn colour(&self, window: &[u32]) -> u32 {
        let element = |&label: &u32| self.of_label[(label as usize - 1) % self.of_label.len()];
        let mut row = window.iter().take(self.levels.len()).map(element).collect_vec();
        for level in self.levels[1..].iter().rev() {
            let only_in_first = |pair: &[usize]| level[pair[0]].difference(&level[pair[1]]).next();
            row = row.windows(2).map(|pair| only_in_first(pair).unwrap_or(0)).collect();
        }
        row[0] as u32
    }
}

/// The down-sets of a poset, or more than [`MAX_ELEMENTS`] of them.
fn down_sets(poset: &Level, monitor: &dyn Monitor) -> Result<Level> {
    let mut sets = vec![FixedBitSet::new()];
    for (top, element) in poset.iter().enumerate() {
        monitor.check()?;
        let below: FixedBitSet = (0..top).filter(|&e| poset[e].is_subset(element)).collect();
        let mut more = sets.iter().filter(|set| below.is_subset(set)).cloned().collect_vec();
        more.iter_mut().for_each(|set| set.grow_and_insert(top));
        sets.append(&mut more);
        if sets.len() > MAX_ELEMENTS {
            break;
        }
    }
    Ok(sets)
}

/// A largest antichain, by the theorems of Dilworth and König: match elements to larger ones, and take
/// those that an alternating path from an unmatched element reaches as the smaller but not as the larger.
fn widest_antichain(poset: &Level, monitor: &dyn Monitor) -> Result<Vec<usize>> {
    let n = poset.len();
    let mut above = Vec::new();
    for (e, element) in poset.iter().enumerate() {
        monitor.check()?;
        above.push((e + 1..n).filter(|&larger| element.is_subset(&poset[larger])).collect());
    }
    let mut matching = Matching { above, up: vec![None; n], down: vec![None; n] };
    // What a failed search reaches is of no use to a later one, so it stays marked.
    let mut reached = FixedBitSet::with_capacity(n);
    for e in (0..n).rev() {
        monitor.check()?;
        if let Some(more) = matching.augment(e, reached.clone()) {
            reached = more;
        }
    }
    let is_smaller = |e: usize| matching.up[e].is_none_or(|larger| reached[larger]);
    Ok((0..n).filter(|&e| is_smaller(e) && !reached[e]).collect())
}

struct Matching {
    above: Vec<FixedBitSet>,
    up: Vec<Option<usize>>,
    down: Vec<Option<usize>>,
}

impl Matching {
    /// Matches `start` along an alternating path, or returns the larger elements that such paths reach.
    fn augment(&mut self, start: usize, mut reached: FixedBitSet) -> Option<FixedBitSet> {
        let (mut queue, mut via) = (VecDeque::from([start]), vec![start; self.up.len()]);
        while let Some(smaller) = queue.pop_front() {
            let mut new = self.above[smaller].clone();
            new.difference_with(&reached);
            for larger in new.ones() {
                via[larger] = smaller;
                let Some(taken_by) = self.down[larger] else {
                    let mut free = Some(larger);
                    while let Some(larger) = free {
                        self.down[larger] = Some(via[larger]);
                        free = self.up[via[larger]].replace(larger);
                    }
                    return None;
                };
                queue.push_back(taken_by);
            }
            reached.union_with(&new);
        }
        Some(reached)
    }
}
