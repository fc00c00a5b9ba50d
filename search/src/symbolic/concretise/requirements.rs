//! What a model requires of each label, and the least labels that do that.
//!
//! A *model* is an assignment from the SAT solver. It says how labels compare with each other and with known numbers,
//! and it gives the bits of the *pinned* labels, those whose bits matter. It is *spurious* if no labels are like that.
//!
//! Say a model has a < b < c, and b >= 10. A *topological sort* puts each node after all that must be smaller: a, b, c.
//! Each node in turn then gets the least unused label that is allowed: 1, 10 and 11. Small labels leave the most room
//! for those above them, so if c must also be below 11, the model is most likely spurious.

use crate::colour_search::Labelling;
use crate::symbolic::logic::Model;
use crate::symbolic::unknowns::UnknownLine;
use linemeet_core::{Label, Natural, Position};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The bits that a pinned label must have.
#[derive(Clone)]
pub enum PinnedBits {
    /// The whole label.
    Exactly(Natural),
    /// The low bits of a label that has more.
    EndsIn(Natural),
}

/// What a model requires of one label.
#[derive(Default)]
pub struct Requirement {
    at_least: Option<Natural>,
    pub below: Option<Natural>,
    pub bits: Option<PinnedBits>,
    /// The nodes that were compared with this one, and have a smaller or a larger label.
    pub smaller: Vec<Position>,
    pub larger: Vec<Position>,
}

impl Requirement {
    /// The least value that it allows, given the labels of all smaller nodes.
    pub fn least(&self, labels: &Labelling) -> Natural {
        let above_smaller = self.smaller.iter().map(|node| labels[node].value().plus(1));
        above_smaller.chain(self.at_least.clone()).max().unwrap_or(1.into())
    }

    /// Whether a value is small enough.
    pub fn has_room_for(&self, value: &Natural) -> bool {
        self.below.as_ref().is_none_or(|below| value < below)
    }
}

/// What a model requires of all labels that have been read.
pub struct Requirements {
    pub nodes: BTreeMap<Position, Requirement>,
    /// Each node after all that must be smaller.
    rising: Vec<Position>,
    /// How many low bits are modelled of a large label.
    width: usize,
}

/// Nodes of which each must have a larger label than the next. The last is the first again.
pub type Cycle = Vec<Position>;

/// A node for which no label was left.
pub struct Conflict {
    pub node: Position,
    /// The value that it would have got.
    pub value: Natural,
    /// The labels of the nodes before it.
    pub labels: Labelling,
}

impl Requirements {
    /// Reads the requirements off a model, unless its orders go round in a cycle.
    pub fn of(line: &UnknownLine<'_>, model: &mut Model) -> Result<Self, Cycle> {
        let mut holds = |guard| line.formula.holds(guard, model);
        let mut nodes = BTreeMap::<Position, Requirement>::new();
        for (&position, node) in &line.nodes {
            let required = nodes.entry(position).or_default();
            required.below = line.limit(position).map(|limit| limit.value().plus(1));
            // The bounds come in rising order, so the last that is reached is the strongest.
            for (bound, &reaches) in &node.at_least {
                if holds(reaches) {
                    required.at_least = Some(bound.clone());
                } else if required.has_room_for(bound) {
                    required.below = Some(bound.clone());
                }
            }
            if let Some(bits) = node.bits.as_ref().filter(|_| node.is_pinned) {
                let low = bits.low.value(&mut holds);
                let is_large = holds(bits.is_large);
                required.bits =
                    Some(if is_large { PinnedBits::EndsIn(low) } else { PinnedBits::Exactly(low) });
            }
        }
        for (&[left, right], &rises) in &line.orders {
            let (smaller, larger) = if holds(rises) { (left, right) } else { (right, left) };
            nodes.entry(larger).or_default().smaller.push(smaller);
            nodes.entry(smaller).or_default().larger.push(larger);
        }
        let rising = sort_topologically(&nodes)?;
        Ok(Self { nodes, rising, width: line.width })
    }

    /// Gives out the labels from the smallest up. Where there is room, each is `gap()` above the least that it could be.
    pub fn assign_labels(&self, gap: &mut dyn FnMut() -> u64) -> Result<Labelling, Conflict> {
        // A label that is pinned has no choice, so no other node may take its value first.
        let pinned_values = self.nodes.values().filter_map(|required| match &required.bits {
            Some(PinnedBits::Exactly(value)) => Some(value),
            _ => None,
        });
        let reserved: FxHashSet<_> = pinned_values.collect();
        let mut used = FxHashSet::default();
        let mut labels = Labelling::default();
        for &node in &self.rising {
            let required = &self.nodes[&node];
            let least = required.least(&labels);
            let is_taken = |value: &Natural| used.contains(value) || reserved.contains(value);
            let value = match &required.bits {
                Some(PinnedBits::Exactly(value)) => value.clone(),
                Some(PinnedBits::EndsIn(low)) => {
                    // One high bit makes it large, and puts it above `least`.
                    let with_high_bit =
                        |index: &Natural| Natural::power_of_two(index.clone()).add(low);
                    let lowest_index = least.bit_length().max((self.width as u64).into());
                    with_high_bit(&first_from(lowest_index, |index| {
                        !is_taken(&with_high_bit(index))
                    }))
                }
                None => {
                    let spaced = least.plus(gap());
                    let from = if required.has_room_for(&spaced) { spaced } else { least.clone() };
                    first_from(from, |value| !is_taken(value))
                }
            };
            let is_allowed =
                value >= least && required.has_room_for(&value) && used.insert(value.clone());
            match Label::new(value.clone()) {
                Ok(label) if is_allowed => labels.insert(node, label),
                _ => return Err(Conflict { node, value, labels }),
            };
        }
        Ok(labels)
    }
}

/// The least number from `number` on that is good.
fn first_from(mut number: Natural, is_good: impl Fn(&Natural) -> bool) -> Natural {
    while !is_good(&number) {
        number = number.plus(1);
    }
    number
}

/// Kahn's algorithm: each node after all that must be smaller, or else a cycle that makes that impossible.
fn sort_topologically(nodes: &BTreeMap<Position, Requirement>) -> Result<Vec<Position>, Cycle> {
    // For each node that is not yet sorted, how many of its smaller nodes are not.
    let mut waiting: FxHashMap<_, _> =
        nodes.iter().map(|(&node, required)| (node, required.smaller.len())).collect();
    let mut ready: Vec<_> = nodes.keys().copied().filter(|node| waiting[node] == 0).collect();
    let mut rising = Vec::new();
    while let Some(node) = ready.pop() {
        waiting.remove(&node);
        rising.push(node);
        for larger in &nodes[&node].larger {
            if let Some(count) = waiting.get_mut(larger) {
                *count -= 1;
                if *count == 0 {
                    ready.push(*larger);
                }
            }
        }
    }
    // Each node that is left waits for a smaller one that is left too. So going down from any of them leads into a cycle.
    let mut path = Vec::new();
    let mut next = waiting.keys().min().copied();
    while let Some(node) = next {
        path.push(node);
        let smaller = &nodes[&node].smaller;
        // Closing it at the latest possible node gives the shortest cycle, and so the strongest clause.
        if let Some(place) = path.iter().rposition(|earlier| smaller.contains(earlier)) {
            path.push(path[place]);
            return Err(path.split_off(place));
        }
        next = smaller.iter().find(|node| waiting.contains_key(node)).copied();
    }
    Ok(rising)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::logic::Formula;
    use crate::{Context, Space};
    use linemeet_core::Distance;

    #[test]
    fn labels_are_as_small_as_the_model_allows_unless_it_has_a_cycle() {
        let space = Space::new(Distance::new(1).unwrap());
        let mut line = UnknownLine::new(Formula::new(space.limits, Context::new()), &space);
        let [a, b, c] = [0, 1, 2];
        let facts = [line.less(a, b), line.less(b, c), line.at_least(b, &10.into())]
            .map(|fact| (fact, true));
        let a_is_below_c = line.less(a, c);
        let requirements = |holds: bool| {
            let values = facts.into_iter().chain([(a_is_below_c, holds)]);
            Requirements::of(&line, &mut Model::of_values(&line.formula.aig, values))
        };

        let labels = requirements(true).ok().unwrap().assign_labels(&mut || 0).ok().unwrap();
        assert_eq!([a, b, c].map(|node| labels[&node].to_string()), ["1", "10", "11"]);
        assert_eq!(requirements(false).err(), Some(vec![a, c, b, a]));
    }
}
