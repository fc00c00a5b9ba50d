//! What is known on one path through a script, and the little that follows from it at a glance.

use crate::polynomial::{Polynomial, Unknown};
use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use std::collections::BTreeMap;

/// Polynomials that are at least 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    pub(crate) list: Vec<Polynomial>,
    /// From those that have one unknown.
    least: BTreeMap<Unknown, BigInt>,
    most: BTreeMap<Unknown, BigInt>,
}

impl Facts {
    /// Each of these unknowns is at least its number.
    pub(super) fn at_least(bounds: &[(Unknown, i64)]) -> Self {
        let mut facts = Self::default();
        bounds.iter().for_each(|&(unknown, least)| facts.add(Polynomial::from(unknown) - least));
        facts
    }

    pub(crate) fn add(&mut self, fact: Polynomial) {
        if let Some((unknown, slope)) = only_unknown(&fact) {
            let room = fact.coefficient(&[]).div_floor(&slope.magnitude().clone().into());
            if slope.sign() == Sign::Plus {
                let known = self.least.entry(unknown).or_insert_with(|| -&room);
                *known = known.clone().max(-room);
            } else {
                let known = self.most.entry(unknown).or_insert_with(|| room.clone());
                *known = known.clone().min(room);
            }
        }
        if !self.list.contains(&fact) {
            self.list.push(fact);
        }
    }

    /// The least and the largest value of an unknown, as far as facts about it alone say.
    pub(crate) fn range(&self, unknown: Unknown) -> (Option<&BigInt>, Option<&BigInt>) {
        (self.least.get(&unknown), self.most.get(&unknown))
    }

    /// With the facts of another path; `None` if the two exclude each other at a glance.
    pub(super) fn and(&self, other: &Self) -> Option<Self> {
        let mut both = self.clone();
        for fact in &other.list {
            if !both.list.contains(fact) && both.surely(&fact.denied()) {
                return None;
            }
            both.add(fact.clone());
        }
        Some(both)
    }

    /// Whether the polynomial is at least 0 by the bounds on its unknowns, with at most one other fact.
    pub(super) fn surely(&self, polynomial: &Polynomial) -> bool {
        let by_bounds =
            |rest: &Polynomial| self.floor(rest).is_some_and(|n| n.sign() != Sign::Minus);
        by_bounds(polynomial) || self.list.iter().any(|fact| by_bounds(&(polynomial - fact)))
    }

    /// A number that it is never below. Counted from their least values, all unknowns are at least 0.
    pub(super) fn floor(&self, polynomial: &Polynomial) -> Option<BigInt> {
        let mut shifted = polynomial.clone();
        for unknown in polynomial.unknowns().sorted_unstable().dedup() {
            let least = Polynomial::number(self.least.get(&unknown)?.clone());
            shifted = shifted.with(unknown, &(least + &unknown.into()));
        }
        let mut floor = BigInt::ZERO;
        for (monomial, coefficient) in shifted.terms() {
            if monomial.is_empty() || coefficient.sign() == Sign::Minus {
                let range = |unknown| Some(self.most.get(unknown)? - &self.least[unknown]);
                floor += coefficient * monomial.iter().map(range).product::<Option<BigInt>>()?;
            }
        }
        Some(floor)
    }
}

/// The unknown and its coefficient, if the polynomial is linear in one and has no other.
pub(super) fn only_unknown(polynomial: &Polynomial) -> Option<(Unknown, BigInt)> {
    let mut unknowns = polynomial.unknowns();
    let unknown = unknowns.next().filter(|_| unknowns.next().is_none())?;
    Some((unknown, polynomial.coefficient(&[unknown])))
}
