//! The speed-up argument, forwards as a construction and backwards as an adversary.
//!
//! A *k-ary colouring function* f gives a colour to each rising tuple of k labels. It stands for an algorithm whose
//! nodes see k labels. It is *proper* if neighbours always differ, that is, if f(x1..xk) is never f(x2..xk+1).
//!
//! Take f(x1, x2) = x2 mod 2, on the labels 1..4. The *sped-up* function F sees one label less, and its colour is the
//! set of colours that the missing label could give:
//!
//! ```text
//! F(1) = { f(1, 2), f(1, 3), f(1, 4) } = {0, 1}      F(2) = {0, 1}      F(3) = {0}      F(4) = {}
//! ```
//!
//! If f is proper then so is F, and c colours have become at most 2^c. At k = 1, proper means injective, so with
//! enough labels the pigeonhole principle ends the argument. Here F(1) = F(2). Going backwards, f(1, 2) lies in F(1),
//! so it lies in F(2), so it is f(2, y) for some y. That y is 4, and f fails on the path 1 2 4.

use super::ranks::Ranks;
use crate::lower_bound::checks::{agree, at_most, in_range};
use crate::lower_bound::linial::{MAX_WINDOW, Words};
use itertools::Itertools;
use linemeet_core::Limits;
use linemeet_search::{Context, Error, Monitor, Result};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::hash::Hash;

const MAX_TUPLES: f64 = 2e7;

/// A colouring function taken down to arity 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeedUp {
    /// The given function first.
    pub stages: Vec<Stage>,
    /// k + 1 rising labels on whose two windows the given function is equal; `None` if it is proper.
    pub path: Option<Vec<u32>>,
}

/// One of the functions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stage {
    /// Its k.
    pub arity: u32,
    /// The tuples on which it is defined.
    pub tuples: usize,
    /// The colours that it uses.
    pub colours: usize,
    /// k + 1 labels on which it fails. Each is the failure of the next stage with one more label, if that
    /// stage fails too.
    pub failure: Option<Vec<u32>>,
}

/// How many tuples there are of all arities up to `window`.
pub(in crate::lower_bound) fn count_tuples(window: u32, labels: u32) -> f64 {
    (1..=window).map(|arity| Words::Increasing.count(arity, labels)).sum()
}

/// Runs the argument on `function`, a colouring of the increasing `window`-tuples over 1..=`labels`.
pub fn speed_up<C: Eq + Hash>(
    window: u32,
    labels: u32,
    mut function: impl FnMut(&[u32]) -> Result<C>,
    monitor: &dyn Monitor,
) -> Result<SpeedUp> {
    in_range("the window", window, MAX_WINDOW)?;
    if labels <= window {
        return Err(Error::Space(format!(
            "two windows of {window} need at least {} labels; give more",
            window + 1
        )));
    }
    let size = count_tuples(window, labels);
    at_most("the argument", size, "tuples", MAX_TUPLES, "lower the window or the labels")?;
    let context = Context::of(Limits::default(), monitor);
    context.planned(size.round() as u64);

    let ranks = Ranks::new(window, labels);
    let (given, _) = tabulate(&ranks, window, &mut function, context)?;
    let functions = eliminate_rounds(&ranks, given, context)?;

    // Backwards, from arity 1. A failure that is lifted from the function before is preferred to a function's own.
    let mut stages = Vec::new();
    let mut path = None;
    for (table, own_failure) in functions.into_iter().rev() {
        if let Some(failing) = path.take().or(own_failure) {
            path = Some(extend_to_path(&ranks, &table, failing)?);
        }
        stages.push(table.stage(path.clone()));
    }
    stages.reverse();

    // The tables are not taken on trust: the given function is asked about the path again.
    if let Some(path) = &path {
        let (left, right) = (&path[..path.len() - 1], &path[1..]);
        agree("the failure on a path", true, function(left)? == function(right)?)?;
    }
    Ok(SpeedUp { stages, path })
}

/// A colouring function. Its colours are numbered from 0, in the order in which they first occur.
struct Table {
    arity: u32,
    /// The colour of each tuple, by its rank.
    colours: Vec<u32>,
}

impl Table {
    fn stage(&self, failure: Option<Vec<u32>>) -> Stage {
        let colours = self.colours.iter().max().map_or(0, |&largest| largest as usize + 1);
        Stage { arity: self.arity, tuples: self.colours.len(), colours, failure }
    }
}

/// A tuple on which a function fails: some tuple that can follow it on a path has the same colour.
type FailingTuple = Vec<u32>;

/// Forwards: the given function and all that come from it, down to arity 1. With each comes a tuple on which it fails.
fn eliminate_rounds(
    ranks: &Ranks,
    given: Table,
    context: Context<'_>,
) -> Result<Vec<(Table, Option<FailingTuple>)>> {
    let mut functions = Vec::new();
    let mut current = given;
    while current.arity > 1 {
        let possible_colours = |tuple: &[u32]| {
            let colours = ranks.extensions(tuple).map(|(_, rank)| current.colours[rank]);
            Ok(colours.sorted().dedup().collect_vec())
        };
        let (sped_up, sets) = tabulate(ranks, current.arity - 1, possible_colours, context)?;
        // The colours of all tuples that can follow x1..xk are just the set F(x2..xk), so one look-up tests them all.
        let failure = ranks.find(current.arity, |tuple| {
            let of_followers = &sets[sped_up.colours[ranks.of(&tuple[1..])] as usize];
            let own = current.colours[ranks.of(tuple)];
            context.check().map(|()| of_followers.binary_search(&own).is_ok())
        })?;
        functions.push((current, failure));
        current = sped_up;
    }
    // The pigeonhole. Until a colour recurs, the label x has the colour x - 1. So the first colour that is smaller
    // than that recurs, and the label that had it first is that colour plus 1.
    let recurring = (0..).zip(&current.colours).find(|&(rank, &colour)| colour < rank);
    let failure = recurring.map(|(_, colour)| vec![colour + 1]);
    functions.push((current, failure));
    Ok(functions)
}

/// Adds the label to a failing tuple that makes it a path whose two windows have one colour.
///
/// That path is in turn a failing tuple of the function with one more label, as the example at the top shows.
fn extend_to_path(ranks: &Ranks, table: &Table, mut tuple: FailingTuple) -> Result<Vec<u32>> {
    let (own, last) = (table.colours[ranks.of(&tuple)], tuple[tuple.len() - 1]);
    let follower = ranks
        .extensions(&tuple[1..])
        .find(|&(label, rank)| label > last && table.colours[rank] == own);
    agree("the lifting of a failure", true, follower.is_some())?;
    tuple.extend(follower.map(|(label, _)| label));
    Ok(tuple)
}

/// Evaluates a function on all tuples. It returns the table, and the colour that each number stands for.
fn tabulate<C: Eq + Hash>(
    ranks: &Ranks,
    arity: u32,
    mut function: impl FnMut(&[u32]) -> Result<C>,
    context: Context<'_>,
) -> Result<(Table, Vec<C>)> {
    let mut table = Table { arity, colours: Vec::new() };
    let mut numbers = FxHashMap::default();
    // No tuple is wanted, so this visits them all.
    ranks.find(arity, |tuple| -> Result<bool> {
        context.check()?;
        let unused = numbers.len() as u32;
        table.colours.push(*numbers.entry(function(tuple)?).or_insert(unused));
        Ok(false)
    })?;
    context.advanced(table.colours.len() as u64);

    // There can be millions of colours, so they are put in their places one by one, which a stop can interrupt.
    let mut by_number = Vec::from_iter((0..numbers.len()).map(|_| None));
    for (colour, number) in numbers {
        context.check()?;
        by_number[number as usize] = Some(colour);
    }
    Ok((table, by_number.into_iter().flatten().collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example at the top of this file.
    #[test]
    fn a_collision_at_arity_1_is_lifted_to_a_path() {
        let found = speed_up(2, 4, |pair| Ok(pair[1] % 2), &()).unwrap();
        let stages = found.stages.iter().map(|stage| (stage.colours, stage.failure.clone()));
        assert_eq!(stages.collect_vec(), [(2, Some(vec![1, 2, 4])), (3, Some(vec![1, 2]))]);
    }
}
