//! The blocking clauses of a search.
//!
//! A *blocking clause* keeps the SAT solver from proposing cases that are known to meet in time. It names some
//! *guards*, which are conditions on the unknown labels, ports and colours, and a *run* of delays, such as 4, 6, 8. It
//! rules out the cases in which all those guards hold and the delay is in the run.
//!
//! Different proposals often show the same meeting, so a clause is given to the solver only once. The number of new
//! clauses also tells the search whether trying a proposal at all delays was worth the work.

use crate::symbolic::logic::Formula;
use crate::symbolic::unknowns::{Claims, DelayRun, UnknownDelay};
use linemeet_symbolic::Guard;
use rustc_hash::FxHashSet;

/// The clauses so far, and the unknowns that only they are about.
pub struct BlockingClauses {
    pub delay: UnknownDelay,
    /// A clause blocks only cases whose meeting keeps these claims.
    pub claims: Claims,
    known: FxHashSet<Box<[Guard]>>,
}

impl BlockingClauses {
    pub fn new(delay: UnknownDelay, claims: Claims) -> Self {
        Self { delay, claims, known: FxHashSet::default() }
    }

    /// How many different ones there are.
    pub fn len(&self) -> usize {
        self.known.len()
    }

    /// Blocks the cases in which all the guards hold and the delay is one of `delays`.
    pub fn block(&mut self, formula: &mut Formula<'_>, mut guards: Vec<Guard>, delays: DelayRun) {
        guards.extend(self.delay.is_in(formula, delays));
        guards.retain(|&guard| guard != Guard::TRUE);
        guards.sort_unstable();
        guards.dedup();
        if self.known.insert(guards.as_slice().into()) {
            formula.block(guards);
        }
    }
}
