//! The bound that the algorithm claims, as a function of the unknown start labels.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. A *clause* rules out, for the SAT solver, the
//! cases in which all of its guards hold.
//!
//! Say it claims 100 rounds if the larger start label is below 16, and 200 otherwise. A meeting in round 150 then keeps
//! the claim only under the guard "a start label is at least 16". The clause for that meeting has this guard too. So
//! cases with small labels stay open, and the solver will offer one of them as a violation.
//!
//! The bounds come from the real algorithm, and not from the interpreter. An algorithm that has a text promises that
//! its bound depends on the labels only through the level and the bit length of the larger. So it is enough to ask it
//! at the least label of each level and of each length.

use super::line::UnknownLine;
use crate::error::Result;
use linemeet_core::{Algorithm, Label, Level, Natural, Round};
use linemeet_symbolic::Guard;
use std::collections::{BTreeMap, BTreeSet};

/// For each bound that is claimed somewhere, the guard under which the claim is at most that. The default claims nothing.
#[derive(Default)]
pub struct Claims(BTreeMap<Round, Guard>);

impl Claims {
    /// What the algorithm claims in the line's space. A bound that changes with the delay is taken at its least.
    pub fn new(algorithm: &dyn Algorithm, line: &mut UnknownLine<'_>) -> Result<Self> {
        let steps = steps_of_bound(algorithm, line)?;

        // When each bound is the one that is claimed, from the largest labels down.
        let mut claims = BTreeMap::<Round, Guard>::new();
        let mut reaches_next_step = Guard::FALSE;
        for (place, (first_label, bound)) in steps.into_iter().enumerate().rev() {
            // The lowest step takes all labels that are left.
            let least = if place == 0 { &Natural::ZERO } else { first_label.value() };
            let each_reaches = line.starts().map(|start| line.at_least(start, least));
            let aig = &mut line.formula.aig;
            let larger_reaches = aig.any(each_reaches);
            if let Some(bound) = bound {
                let is_on_this_step = aig.and(larger_reaches, !reaches_next_step);
                let is_claimed = claims.entry(bound).or_insert(Guard::FALSE);
                *is_claimed = aig.or(*is_claimed, is_on_this_step);
            }
            reaches_next_step = larger_reaches;
        }
        // From "the claim is this" to "the claim is at most this".
        let mut is_at_most = Guard::FALSE;
        for guard in claims.values_mut() {
            is_at_most = line.formula.aig.or(is_at_most, *guard);
            *guard = is_at_most;
        }
        Ok(Self(claims))
    }

    /// The guard under which a meeting of this measure keeps the claim.
    pub fn allow(&self, measure: Round) -> Guard {
        match self.0.range(..measure).next_back() {
            Some((_, &claim_is_lower)) => !claim_is_lower,
            None => Guard::TRUE,
        }
    }

    /// The bound that is claimed in one case. `holds` tells which guards are true in that case.
    pub fn bound(&self, mut holds: impl FnMut(Guard) -> bool) -> Option<Round> {
        self.0.iter().find(|&(_, &guard)| holds(guard)).map(|(&bound, _)| bound)
    }
}

/// The bound as a step function of the larger start label: each label at which it changes, with its value from there on.
fn steps_of_bound(
    algorithm: &dyn Algorithm,
    line: &UnknownLine<'_>,
) -> Result<Vec<(Label, Option<Round>)>> {
    let space = line.space;
    let limits = line.starts().into_iter().filter_map(|start| line.limit(start));
    let largest = limits.max().unwrap_or_else(|| space.max_label.clone());

    let mut candidates = BTreeSet::new();
    for level in 1..=largest.level().get() {
        candidates.insert(Label::least_of(Level::new(level)?));
    }
    for power in 1..=line.width as u64 {
        candidates.insert(Label::new(Natural::power_of_two(power.into()))?);
    }
    // The larger of two different labels is never 1.
    let one = Label::new(1)?;
    candidates.retain(|label| one < *label && *label <= largest);

    let mut steps = Vec::new();
    for larger in candidates {
        let labels = [one.clone(), larger.clone()];
        let bound = space.claim(algorithm, labels.each_ref().map(Label::level), Some(labels))?;
        let pieces = bound.pieces(*space.delays.start(), *space.delays.end());
        let least = pieces.filter_map(|(delay, _)| bound.at(delay)).min();
        if steps.last().is_none_or(|(_, before)| *before != least) {
            steps.push((larger, least));
        }
    }
    Ok(steps)
}
