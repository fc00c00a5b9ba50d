//! Refinement: the constraints that rule out a model for which no labels exist.
//!
//! A *model* is an assignment from the SAT solver, and a *constraint* is a clause that is true of every real line. A
//! label is *pinned* if it must have just the bits that the model gives it.
//!
//! The formula leaves out most of what is true of labels, to stay small. When a model breaks such a truth, just that
//! one is added:
//!
//! | the model has | the formula learns |
//! |---|---|
//! | a < b < c < a | not all three of these orders |
//! | the same bits for a and b | a and b differ |
//! | a > b > c, and a < 3 | if a > b > c, then a is at least 3 |
//! | a < b, with the bits of 9 for a and of 5 for b | a < b holds just if the bits say so |

use super::requirements::{Conflict, Requirements};
use crate::symbolic::unknowns::UnknownLine;
use itertools::Itertools;
use linemeet_core::{Natural, Position};

/// States that the labels cannot fall all the way round a cycle of nodes.
pub fn forbid_cycle(line: &mut UnknownLine<'_>, cycle: &[Position]) {
    let some_step_rises: Vec<_> =
        cycle.iter().tuple_windows().map(|(&from, &to)| line.less(from, to)).collect();
    line.formula.constrain(some_step_rises);
}

/// Tells the formula about the labels that caused a conflict. False if it knew all that already.
pub fn forbid_conflict(
    line: &mut UnknownLine<'_>,
    requirements: &Requirements,
    conflict: &Conflict,
) -> bool {
    let Conflict { node, value, labels } = conflict;
    let is_pinned = |node: &Position| requirements.nodes[node].bits.is_some();

    if let Some((&twin, _)) = labels.iter().find(|(_, label)| label.value() == value) {
        line.constrain_to_differ(*node, twin);
        // That rules out the model only if the two values came from its bits.
        if is_pinned(node) && is_pinned(&twin) {
            return true;
        }
    }

    // The chain of falling labels that pushed this one up: from each node to the largest that must be smaller.
    let next_below = |node: &Position| {
        requirements.nodes[node].smaller.iter().max_by_key(|&smaller| &labels[smaller]).copied()
    };
    let chain: Vec<_> = std::iter::successors(Some(*node), next_below).collect();

    // The first of n falling labels is at least n. If that is the trouble, it takes no bits of the others to say so.
    let must_be_below = requirements.nodes[node].below.as_ref().and_then(Natural::to_u64);
    if let Some(length) = must_be_below.filter(|&length| length <= chain.len() as u64) {
        let is_large_enough = line.at_least(*node, &length.into());
        let steps = chain[..length as usize].iter().tuple_windows();
        let some_step_rises: Vec<_> = steps.map(|(&from, &to)| line.less(from, to)).collect();
        line.formula.constrain(some_step_rises.into_iter().chain([is_large_enough]));
        return true;
    }

    // Otherwise leave it to the solver to choose the bits of the whole chain.
    let mut has_learnt = !is_pinned(node);
    line.pin(*node);
    for (&larger, &smaller) in chain.iter().tuple_windows() {
        has_learnt |= line.tie_order_to_bits(smaller, larger);
    }
    has_learnt
}
