//! Finds labels that give wanted colours, by *min-conflicts* local search (Minton and others, 1992).
//!
//! The exact engines treat a colour as a free choice of the adversary. Say the worst case has colour 2 at node 0 and
//! colour 1 at node 3, both at stride 3. A witness needs real labels on ..., -3, 0, 3, 6, ... for which the colouring
//! gives just that. The colouring is hard to invert, but it has only three results and reads only about ten labels.
//! So this works well:
//!
//! 1. Give each node a random label when a colouring first reads it.
//! 2. Pick a colour that is still wrong, and draw a new label for one of the nodes that it read.
//! 3. Keep the new label unless more colours are wrong than before, and go back to step 2.
//!
//! The caller says which labels a node may have. It also replays the result, so a failure here can cost an exact
//! answer, but never makes one wrong.

use crate::draw::Random;
use linemeet_core::colouring::{Colour, centre_colour, quick_colour};
use linemeet_core::{Budget, Label, Offset, Position};
use rand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// One in so many changes that make one more colour wrong is kept all the same, to get out of local minima.
const NOISE: u32 = 200;
/// A node that more colours than this read is seldom redrawn.
const MANY_READERS: usize = 64;
/// A node that is read for the first time gets so many draws for a label that is allowed and unused.
const DRAWS_FOR_NEW_NODE: usize = 100;

/// The labels of some nodes. No two are equal.
pub(crate) type Labelling = FxHashMap<Position, Label>;

/// Draws a label that a node may have, given the others; `None` if this draw gave none. It need not be unused.
pub(crate) type DrawLabel<'a> = &'a dyn Fn(Position, &Labelling, &mut Random) -> Option<Label>;

/// A question for the colour of `centre`, among the nodes at up to `radius` strides on each side of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Neighbourhood {
    pub(crate) centre: Position,
    pub(crate) stride: Offset,
    pub(crate) radius: i64,
    /// Whether the question is for `quick_colour`, and not for the paper's EarlyStopCV.
    pub(crate) is_quick: bool,
}

impl Neighbourhood {
    /// The colour of the centre. `label_at` is asked only about the nodes on which that depends.
    pub(crate) fn colour<E>(
        &self,
        mut label_at: impl FnMut(Position) -> Result<Label, E>,
    ) -> Result<Colour, E> {
        let multiples = -self.radius..=self.radius;
        let label = |multiple: i64| label_at(self.centre + multiple * self.stride);
        if self.is_quick { quick_colour(multiples, label) } else { centre_colour(multiples, label) }
    }
}

/// A colour that is wanted, and what its last evaluation found.
#[derive(Clone)]
struct Constraint {
    neighbourhood: Neighbourhood,
    wanted: Colour,
    /// The multiples of the stride that were read.
    read: RangeInclusive<i64>,
    is_satisfied: bool,
}

impl Constraint {
    fn node(&self, multiple: i64) -> Position {
        self.neighbourhood.centre + multiple * self.neighbourhood.stride
    }

    fn nodes(&self) -> impl Iterator<Item = Position> {
        self.read.clone().map(|multiple| self.node(multiple))
    }

    fn reads(&self, node: Position) -> bool {
        let Neighbourhood { centre, stride, .. } = self.neighbourhood;
        let offset = node - centre;
        offset % stride == 0 && self.read.contains(&(offset / stride))
    }
}

/// The state of one local search.
pub(crate) struct ColourSearch<'a> {
    labels: Labelling,
    used: FxHashSet<Label>,
    draw: DrawLabel<'a>,
    random: &'a mut Random,
    constraints: Vec<Constraint>,
    /// The indices of the constraints that are not satisfied.
    violated: BTreeSet<usize>,
    /// For each node, the indices of the constraints that have ever read it, in order. There can be thousands of
    /// constraints, and a step must not look at them all.
    readers: FxHashMap<Position, SmallVec<[usize; 2]>>,
}

impl<'a> ColourSearch<'a> {
    /// A search that begins with `labels`, and changes or adds a label only to one that `draw` gives.
    pub(crate) fn new(labels: Labelling, draw: DrawLabel<'a>, random: &'a mut Random) -> Self {
        Self {
            used: labels.values().cloned().collect(),
            labels,
            draw,
            random,
            constraints: Vec::new(),
            violated: BTreeSet::new(),
            readers: FxHashMap::default(),
        }
    }

    /// Looks for labels that give the `wanted` colours, in at most `steps` steps, and says whether it found them.
    /// `None` if some node could get no label at all, or the budget is spent.
    pub(crate) fn run(
        &mut self,
        wanted: &[(Neighbourhood, Colour)],
        steps: usize,
        budget: Budget,
    ) -> Option<bool> {
        for &(neighbourhood, colour) in wanted {
            budget.check().ok()?;
            let constraint = self.evaluate(neighbourhood, colour)?;
            self.constraints.push(constraint.clone());
            self.record(self.constraints.len() - 1, constraint);
        }
        for _ in 0..steps {
            budget.check().ok()?;
            let Some(node) = self.pick_conflicting_node() else { break };
            self.try_new_label(node);
        }
        Some(self.violated.is_empty())
    }

    /// The nodes on which the colours depend, under the present labels.
    pub(crate) fn nodes_read(&self) -> impl Iterator<Item = Position> {
        self.constraints.iter().flat_map(Constraint::nodes)
    }

    pub(crate) fn into_labels(self) -> Labelling {
        self.labels
    }

    /// A random node that a random wrong colour reads; `None` if all colours are right.
    fn pick_conflicting_node(&mut self) -> Option<Position> {
        let from = self.random.random_range(0..self.constraints.len().max(1));
        let index = self.violated.range(from..).next().or(self.violated.first())?;
        let constraint = &self.constraints[*index];
        Some(constraint.node(self.random.random_range(constraint.read.clone())))
    }

    /// One step: draws a label for the node, and keeps it unless that does harm.
    fn try_new_label(&mut self, node: Position) {
        let readers = self.readers.get(&node).map_or(0, SmallVec::len);
        // Each colour of an agent reads its start. With many colours, a change there is slow and almost surely bad.
        if readers > MANY_READERS && !self.random.random_ratio(1, readers as u32) {
            return;
        }
        let Some(new) = self.draw_unused(node) else { return };
        // The old label stays in `used` for now, so that no newly read node takes it while it may yet come back.
        self.used.insert(new.clone());
        let Some(old) = self.labels.insert(node, new.clone()) else { return };

        let changes = self.evaluate_readers(node);
        match changes.filter(|changes| self.accepts(changes)) {
            Some(changes) => {
                self.used.remove(&old);
                for (index, constraint) in changes {
                    self.record(index, constraint);
                }
            }
            None => {
                self.used.remove(&new);
                self.labels.insert(node, old);
            }
        }
    }

    /// The constraints that read a node, each with its index, as they are under the present labels.
    fn evaluate_readers(&mut self, node: Position) -> Option<Vec<(usize, Constraint)>> {
        let mut changes = Vec::new();
        for index in self.readers.get(&node)?.clone() {
            let before = &self.constraints[index];
            if before.reads(node) {
                changes.push((index, self.evaluate(before.neighbourhood, before.wanted)?));
            }
        }
        Some(changes)
    }

    fn accepts(&mut self, changes: &[(usize, Constraint)]) -> bool {
        let mut gain = 0;
        for (index, after) in changes {
            gain +=
                i64::from(after.is_satisfied) - i64::from(self.constraints[*index].is_satisfied);
        }
        gain >= 0 || gain == -1 && self.random.random_ratio(1, NOISE)
    }

    /// Computes a colour, and gives a label to each node that is read for the first time.
    fn evaluate(&mut self, neighbourhood: Neighbourhood, wanted: Colour) -> Option<Constraint> {
        let Neighbourhood { centre, stride, .. } = neighbourhood;
        let (mut lowest, mut highest) = (centre, centre);
        let colour = neighbourhood.colour(|node| {
            lowest = lowest.min(node);
            highest = highest.max(node);
            self.label_of(node).ok_or(())
        });
        let is_satisfied = colour.ok()? == wanted;
        let read = (lowest - centre) / stride..=(highest - centre) / stride;
        Some(Constraint { neighbourhood, wanted, read, is_satisfied })
    }

    fn label_of(&mut self, node: Position) -> Option<Label> {
        if let Some(label) = self.labels.get(&node) {
            return Some(label.clone());
        }
        let label = (0..DRAWS_FOR_NEW_NODE).find_map(|_| self.draw_unused(node))?;
        self.used.insert(label.clone());
        self.labels.insert(node, label.clone());
        Some(label)
    }

    fn draw_unused(&mut self, node: Position) -> Option<Label> {
        (self.draw)(node, &self.labels, self.random).filter(|label| !self.used.contains(label))
    }

    /// Stores the new state of a constraint, and keeps the two indices up to date.
    fn record(&mut self, index: usize, constraint: Constraint) {
        if constraint.is_satisfied {
            self.violated.remove(&index);
        } else {
            self.violated.insert(index);
        }
        for node in constraint.nodes() {
            let readers = self.readers.entry(node).or_default();
            if let Err(place) = readers.binary_search(&index) {
                readers.insert(place, index);
            }
        }
        self.constraints[index] = constraint;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;
    use rand::SeedableRng;

    fn around(centre: Position) -> Neighbourhood {
        Neighbourhood { centre, stride: 3, radius: 70, is_quick: false }
    }

    /// Labels below 1000 that give the nodes 0 and 3 these colours, if the search finds some.
    fn labels_for(colours: [Colour; 2]) -> Option<Labelling> {
        let draw = |_: Position, _: &Labelling, random: &mut Random| {
            Label::new(random.random_range(1..1000_u64)).ok()
        };
        let mut random = Random::seed_from_u64(0);
        let mut search = ColourSearch::new(Labelling::default(), &draw, &mut random);
        let wanted = [(around(0), colours[0]), (around(3), colours[1])];
        search.run(&wanted, 2000, Budget::default())?.then(|| search.into_labels())
    }

    #[test]
    fn neighbours_can_get_any_two_different_colours() {
        for (left, right) in Colour::ALL.into_iter().cartesian_product(Colour::ALL) {
            let found = labels_for([left, right]);
            // By the paper's Lemma 4.1, no labels give two neighbours one colour.
            assert_eq!(found.is_some(), left != right);
            if let Some(labels) = found {
                let colour_at = |centre: Position| {
                    centre_colour(-70..=70, |k| labels.get(&(centre + 3 * k)).cloned().ok_or(()))
                };
                assert_eq!([colour_at(0), colour_at(3)], [Ok(left), Ok(right)]);
                assert!(labels.values().all_unique());
            }
        }
    }
}
