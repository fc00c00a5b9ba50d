//! The unknown delay, in the *order encoding*.
//!
//! A *guard* is a condition on the variables of the SAT formula. A *model* is an assignment from the SAT solver, which
//! makes each guard true or false.
//!
//! A clause never needs the delay's value, only whether it lies in a range. So the formula has no bits of it, but a
//! variable "the delay is at least n" for each n that some clause needs, and each of these implies the next smaller.
//!
//! Two agents that walk towards each other meet at every second delay. So the parity has a variable of its own, and
//! the other variables are about half the delay, rounded down. "The delay is one of 5, 7 and 9" is then "it is odd, and
//! its half is at least 2, and its half is not at least 5".

use crate::symbolic::logic::{Formula, Model, Signature};
use linemeet_core::Round;
use linemeet_symbolic::Guard;
use std::collections::BTreeMap;

/// Every second delay from `first` to `last`. The two have the same parity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DelayRun {
    pub first: Round,
    pub last: Round,
}

/// 1 if two numbers have different parities, and else 0.
fn parity_gap(a: Round, b: Round) -> Round {
    (a ^ b) & 1
}

impl DelayRun {
    /// The at most two runs that together are `first..=last`.
    pub fn covering(first: Round, last: Round) -> impl Iterator<Item = Self> {
        let from = |first: Round| Self { first, last: last - parity_gap(first, last) };
        [from(first), from(first + 1)].into_iter().filter(|run| run.first <= run.last)
    }

    /// Those of its delays that are in `first..=last`, if there are any.
    pub fn within(self, first: Round, last: Round) -> Option<Self> {
        let first = self.first.max(first + parity_gap(first, self.first));
        let last = self.last.min(last - parity_gap(last, self.first));
        (first <= last).then_some(Self { first, last })
    }

    /// 0 if its delays are even, and 1 if they are odd.
    pub fn parity(self) -> usize {
        (self.first & 1) as usize
    }
}

/// The variables of the delay.
pub struct UnknownDelay {
    is_odd: Guard,
    /// For each number that a clause has needed, the guard "half the delay is at least this".
    half_is_at_least: BTreeMap<Round, Guard>,
}

impl UnknownDelay {
    pub fn new(formula: &mut Formula<'_>) -> Self {
        let is_odd = formula.aig.variable(Signature::NEVER);
        Self { is_odd, half_is_at_least: BTreeMap::from([(0, Guard::TRUE)]) }
    }

    /// The guard "half the delay is at least `half`". A new one is a variable that implies the guard of the next
    /// smaller number, and is implied by that of the next larger.
    fn half_is_at_least(&mut self, formula: &mut Formula<'_>, half: Round) -> Guard {
        let Some((&below, &weaker)) = self.half_is_at_least.range(..=half).next_back() else {
            // No delay is negative.
            return Guard::TRUE;
        };
        if below == half {
            return weaker;
        }
        let stronger =
            self.half_is_at_least.range(half..).next().map_or(Guard::FALSE, |(_, &guard)| guard);
        let guard = formula.aig.variable(Signature::NEVER);
        // These are blocking clauses and not constraints, since no branch of a script depends on the delay, and
        // a new constraint would put the present model out of date.
        formula.block([guard, !weaker]);
        formula.block([stronger, !guard]);
        self.half_is_at_least.insert(half, guard);
        guard
    }

    /// Guards that all hold just if the delay is one of a run.
    pub fn is_in(&mut self, formula: &mut Formula<'_>, run: DelayRun) -> [Guard; 3] {
        [
            if run.parity() == 1 { self.is_odd } else { !self.is_odd },
            self.half_is_at_least(formula, run.first.div_euclid(2)),
            !self.half_is_at_least(formula, run.last.div_euclid(2) + 1),
        ]
    }

    /// Blocks every delay outside `first..=last`.
    pub fn keep_within(&mut self, formula: &mut Formula<'_>, first: Round, last: Round) {
        for (has_parity, parity) in [(!self.is_odd, 0), (self.is_odd, 1)] {
            // The delay is 2 * half + parity.
            let least_half = (first - parity + 1).div_euclid(2);
            let largest_half = (last - parity).div_euclid(2);
            let is_large_enough = self.half_is_at_least(formula, least_half);
            let is_too_large = self.half_is_at_least(formula, largest_half + 1);
            formula.block([has_parity, !is_large_enough]);
            formula.block([has_parity, is_too_large]);
        }
    }

    /// The least delay that agrees with a model.
    pub fn value(&self, formula: &Formula<'_>, model: &mut Model) -> Round {
        let reached =
            self.half_is_at_least.iter().take_while(|&(_, &guard)| formula.holds(guard, model));
        let half = reached.last().map_or(0, |(&half, _)| half);
        2 * half + Round::from(formula.holds(self.is_odd, model))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::symbolic::logic::Found;
    use linemeet_core::Limits;

    #[test]
    fn the_solver_offers_just_the_delays_that_are_not_blocked() {
        let mut formula = Formula::new(Limits::default(), Context::new());
        let mut delay = UnknownDelay::new(&mut formula);
        delay.keep_within(&mut formula, 3, 11);
        let mut blocked = DelayRun { first: 5, last: 9 };
        let mut offered = Vec::new();
        loop {
            let guards = delay.is_in(&mut formula, blocked);
            formula.block(guards);
            let Ok(Found::Model(mut model)) = formula.find(&[], None) else { break };
            let value = delay.value(&formula, &mut model);
            offered.push(value);
            blocked = DelayRun { first: value, last: value };
        }
        offered.sort_unstable();
        assert_eq!(offered, [3, 4, 6, 8, 10, 11]);
    }
}
