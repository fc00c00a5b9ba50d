//! The variables of labels: their bits, their order, and how they compare with known numbers.
//!
//! A *guard* is a condition on these variables. A *model* is an assignment from the SAT solver, which makes each guard
//! true or false. The *simulation* is a fixed set of random assignments, which shows without the solver that a guard
//! can hold. A label is *large* if it has more bits than the formula holds for it.
//!
//! A label is modelled no better than the script needs:
//!
//! | the script asks | the formula gets |
//! |---|---|
//! | `a < b`, for two labels | one variable, and no bits |
//! | `a >= 1000` | the bits of `a`, and a comparator on them |
//! | `a >= 2^200`, beyond the bits that are modelled | one variable, which implies those for smaller numbers |
//! | `a:bit(3)`, or `a + 1` | the bits of `a`, which are from then on *pinned*: a witness must have just those |
//!
//! That all labels differ would take a clause for each pair of nodes, and that an order agrees with the bits would take
//! a comparator for each pair. Most of these never matter. So they are added lazily, by [`UnknownLine::tie_order_to_bits`]
//! and [`UnknownLine::constrain_to_differ`], when a model has broken them.

use super::line::{LabelBits, UnknownLine, width_of};
use crate::symbolic::logic::{BitVector, Signature};
use linemeet_core::{Label, Level, Natural, Position};
use linemeet_symbolic::Guard;
use rand::Rng;

/// A newly pinned label is at once told to differ from so many of those before it. A loop such as "find the lowest bit
/// in which two neighbours differ" ends only if they do.
const EAGER_DIFFERENCES: usize = 24;
/// The share of ones among the bits of a simulated label. The assignments take these in turn.
const DENSITIES: [f64; 4] = [0.5, 0.5, 0.05, 0.95];

impl UnknownLine<'_> {
    /// The bits of a label. The first call makes them, and states that the label is at least 1 and within its limit.
    pub(super) fn bits(&mut self, node: Position) -> LabelBits {
        if let Some(bits) = &self.nodes.entry(node).or_default().bits {
            return bits.clone();
        }
        let limit = self.limit(node);
        let whole_width = limit.as_ref().and_then(width_of).filter(|&width| width <= self.width);
        let signatures = self.simulated_bits(whole_width.unwrap_or(self.width));
        let low =
            BitVector::unsigned(signatures.into_iter().map(|bit| self.formula.aig.variable(bit)));
        let is_large = if whole_width.is_some() { Guard::FALSE } else { self.variable() };
        self.formula.constrain(low.bits().iter().copied().chain([is_large]));

        let bits = LabelBits { low, is_large };
        self.nodes.entry(node).or_default().bits = Some(bits.clone());
        if let Some(limit) = limit {
            let exceeds_limit = self.at_least(node, &limit.value().plus(1));
            self.formula.constrain([!exceeds_limit]);
        }
        bits
    }

    /// The values of a label's bits in the simulation. Uniform bits would almost never give a short label, so these
    /// are short and long, sparse and dense. Then most conditions that can hold are seen to.
    fn simulated_bits(&mut self, width: usize) -> Vec<Signature> {
        let mut bits = vec![Signature::NEVER; width];
        for assignment in 0..Signature::ASSIGNMENTS {
            let length = self.random.random_range(1..=width);
            let density = DENSITIES[assignment % DENSITIES.len()];
            for (index, bit) in bits[..length].iter_mut().enumerate() {
                let is_leading = index + 1 == length;
                if is_leading || self.random.random_bool(density) {
                    bit.set(assignment);
                }
            }
        }
        bits
    }

    /// The bits of a label, which a witness must then have as the model gives them.
    pub fn pin(&mut self, node: Position) -> LabelBits {
        let bits = self.bits(node);
        let was_pinned =
            std::mem::replace(&mut self.nodes.entry(node).or_default().is_pinned, true);
        if !was_pinned {
            let latest: Vec<_> =
                self.pinned.iter().rev().take(EAGER_DIFFERENCES).copied().collect();
            for other in latest {
                self.constrain_to_differ(node, other);
            }
            self.pinned.push(node);
        }
        bits
    }

    /// States that two labels differ: in a low bit, unless one of them is large.
    pub fn constrain_to_differ(&mut self, a: Position, b: Position) {
        let (a, b) = (self.bits(a), self.bits(b));
        let differences = a.low.zip(&b.low, |a, b| self.formula.aig.xor(a, b));
        self.formula.constrain(differences.bits().iter().copied().chain([a.is_large, b.is_large]));
    }

    /// The guard under which the label of a node is at least `least`.
    pub fn at_least(&mut self, node: Position, least: &Natural) -> Guard {
        if *least <= 1.into() {
            return Guard::TRUE;
        }
        let bits = self.bits(node);
        if let Some(&known) = self.nodes[&node].at_least.get(least) {
            return known;
        }
        let fits_the_bits = least.bit_length() <= (self.width as u64).into();
        let guard = if fits_the_bits {
            let is_below = self.formula.aig.less(&bits.low, &BitVector::natural(least, self.width));
            self.formula.aig.or(!is_below, bits.is_large)
        } else if bits.is_large == Guard::FALSE {
            Guard::FALSE
        } else {
            self.at_least_beyond_the_bits(node, least, bits.is_large)
        };
        self.nodes.entry(node).or_default().at_least.insert(least.clone(), guard);
        guard
    }

    /// A new variable for "at least `least`", put in its place among those for the next smaller and larger number.
    fn at_least_beyond_the_bits(
        &mut self,
        node: Position,
        least: &Natural,
        is_large: Guard,
    ) -> Guard {
        let guard = self.variable();
        let known = &self.nodes[&node].at_least;
        let weaker = known.range(..least).next_back().map_or(Guard::TRUE, |(_, &guard)| guard);
        let stronger = known.range(least..).next().map_or(Guard::FALSE, |(_, &guard)| guard);
        for (premise, consequence) in [(guard, is_large), (guard, weaker), (stronger, guard)] {
            self.formula.constrain([!premise, consequence]);
        }
        guard
    }

    /// The guard under which the start label of an agent has this level.
    pub fn has_level(&mut self, agent: usize, level: Level) -> Guard {
        let start = self.starts()[agent];
        let reaches = self.at_least(start, Label::least_of(level).value());
        let exceeds = self.at_least(start, &Label::largest_of(level).value().plus(1));
        self.formula.aig.and(reaches, !exceeds)
    }

    /// The guard under which the label of `a` is less than that of `b`.
    pub fn less(&mut self, a: Position, b: Position) -> Guard {
        if a == b {
            return Guard::FALSE;
        }
        if a > b {
            // Labels are different, so one variable serves both questions.
            return !self.less(b, a);
        }
        if !self.orders.contains_key(&[a, b]) {
            let guard = self.variable();
            self.orders.insert([a, b], guard);
        }
        self.orders[&[a, b]]
    }

    /// States that the order of two labels is that of their bits. False if that was known already.
    pub fn tie_order_to_bits(&mut self, a: Position, b: Position) -> bool {
        if !self.tied.insert([a.min(b), a.max(b)]) {
            return false;
        }
        let a_is_less = self.less(a, b);
        let (a_bits, b_bits) = (self.pin(a), self.pin(b));
        self.constrain_to_differ(a, b);
        let bits_are_less = self.formula.aig.less(&a_bits.low, &b_bits.low);
        let (a_is_large, b_is_large) = (a_bits.is_large, b_bits.is_large);
        // If neither is large, the bits decide.
        self.formula.constrain([a_is_large, b_is_large, !a_is_less, bits_are_less]);
        self.formula.constrain([a_is_large, b_is_large, a_is_less, !bits_are_less]);
        // If just one is large, it is the larger. If both are, the order stays free.
        self.formula.constrain([a_is_large, !b_is_large, a_is_less]);
        self.formula.constrain([!a_is_large, b_is_large, !a_is_less]);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::logic::Formula;
    use crate::{Context, Space};
    use linemeet_core::Distance;

    #[test]
    fn an_order_is_free_until_it_is_tied_to_the_bits() {
        let space = Space::new(Distance::new(1).unwrap());
        let mut line = UnknownLine::new(Formula::new(space.limits, Context::new()), &space);
        let [first_is_high, second_is_high] = [0, 1].map(|node| line.at_least(node, &10.into()));
        let rises = line.less(0, 1);
        let absurd = line.formula.aig.all([first_is_high, !second_is_high, rises]);
        let has_model = |line: &mut UnknownLine<'_>| {
            matches!(
                line.formula.find(&[absurd], None),
                Ok(crate::symbolic::logic::Found::Model(_))
            )
        };
        assert!(has_model(&mut line));
        line.tie_order_to_bits(0, 1);
        assert!(!has_model(&mut line));
    }
}
