//! A 3-colouring in which a node looks only level + 4 nodes each way. EarlyStopCV looks level + 59.
//!
//! A *peak* has two smaller neighbours. Any other node has at most one, its *parent*. So no node looks
//! for a parent among higher levels, and no two peaks are adjacent. Three steps colour the path:
//!
//! 1. Within a run of one level L, Cole and Vishkin's step against the parent leaves numbers below 6
//!    after L rounds. The numbers 3, 4 and 5 then take a free colour, in that order.
//! 2. A node whose parent has a lower level gives that colour up, and takes a free one.
//! 3. A peak takes a free colour.
//!
//! Step 1 reads L + 3 nodes each way. Step 2 waits for a parent that reads at most L + 2, so it adds
//! nothing, and step 3 adds one. docs/results/fast.md has the proof.

use super::choice::Colour;
use crate::{Label, Level, Natural};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// How many nodes on each side [`quick_colour`] can depend on, beyond the level of the node.
pub const QUICK_REACH: i64 = 4;

/// The colour of node 0 on the path whose nodes are `nodes`, a range that holds 0. It differs from the
/// colours of its neighbours. `label` is asked at most once for each node, and only for those needed.
pub fn quick_colour<E>(
    nodes: RangeInclusive<i64>,
    mut label: impl FnMut(i64) -> Result<Label, E>,
) -> Result<Colour, E> {
    Path { nodes, ask: &mut label, labels: BTreeMap::new() }.colour(0)
}

struct Path<'a, E> {
    nodes: RangeInclusive<i64>,
    ask: &'a mut dyn FnMut(i64) -> Result<Label, E>,
    labels: BTreeMap<i64, Label>,
}

impl<E> Path<'_, E> {
    fn label(&mut self, v: i64) -> Result<Label, E> {
        if !self.labels.contains_key(&v) {
            self.labels.insert(v, (self.ask)(v)?);
        }
        Ok(self.labels[&v].clone())
    }

    fn level(&mut self, v: i64) -> Result<Level, E> {
        self.label(v).map(|label| label.level())
    }

    fn is_smaller(&mut self, u: i64, than: i64) -> Result<bool, E> {
        Ok(self.nodes.contains(&u) && self.label(u)? < self.label(than)?)
    }

    /// The smaller neighbours: two of a peak, and else the parent if there is one.
    fn smaller(&mut self, v: i64) -> Result<[Option<i64>; 2], E> {
        Ok([
            self.is_smaller(v - 1, v)?.then_some(v - 1),
            self.is_smaller(v + 1, v)?.then_some(v + 1),
        ])
    }

    /// Whether `u` takes part in step 1 together with `v`.
    fn is_in_run(&mut self, u: i64, v: i64) -> Result<bool, E> {
        Ok(self.nodes.contains(&u)
            && self.level(u)? == self.level(v)?
            && self.smaller(u)?.contains(&None))
    }

    /// Steps 2 and 3. The parents of lower levels are a chain, which is coloured from its far end.
    fn colour(&mut self, v: i64) -> Result<Colour, E> {
        if let [Some(back), Some(front)] = self.smaller(v)? {
            return Ok(Colour::smallest_free([
                Some(self.colour(back)?),
                Some(self.colour(front)?),
            ]));
        }
        let mut chain = Vec::new();
        let mut lowest = v;
        while let Some(parent) = self.smaller(lowest)?.into_iter().flatten().next()
            && self.level(parent)? < self.level(lowest)?
        {
            chain.push((lowest, 2 * lowest - parent));
            lowest = parent;
        }
        let mut colour = self.in_run(lowest)?;
        for (node, child) in chain.into_iter().rev() {
            let of_child = self.is_in_run(child, node)?.then(|| self.in_run(child)).transpose()?;
            colour = Colour::smallest_free([Some(colour), of_child]);
        }
        Ok(colour)
    }

    /// Step 1.
    fn in_run(&mut self, v: i64) -> Result<Colour, E> {
        let number = self.number(v)?;
        if let Some(&colour) = Colour::ALL.get(number) {
            return Ok(colour);
        }
        let mut taken = [None; 2];
        for (taken, u) in taken.iter_mut().zip([v - 1, v + 1]) {
            if self.is_in_run(u, v)? && self.number(u)? < number {
                *taken = Some(self.in_run(u)?);
            }
        }
        Ok(Colour::smallest_free(taken))
    }

    /// The number below 6 that L rounds of Cole and Vishkin's step leave, from L ancestors of that level.
    fn number(&mut self, v: i64) -> Result<usize, E> {
        let level = self.level(v)?;
        let mut numbers = vec![self.label(v)?.value().clone()];
        if let Some(parent) = self.smaller(v)?.into_iter().flatten().next() {
            let step = parent - v;
            for u in (1..=level.get()).map(|k| v + k * step) {
                if !self.is_smaller(u, u - step)? || self.level(u)? < level {
                    break;
                }
                numbers.push(self.label(u)?.value().clone());
            }
        }
        // The last one counts as a root. If it is none, its error travels one node a round, and is too late.
        for _ in 0..level.get() {
            for k in 0..numbers.len() {
                numbers[k] = cole_vishkin(&numbers[k], numbers.get(k + 1));
            }
        }
        Ok(numbers[0].to_u64().map_or(usize::MAX, |number| number as usize))
    }
}

/// 2 i + b, where i is the lowest bit in which the two differ, and b is that bit of `own`.
fn cole_vishkin(own: &Natural, parent: Option<&Natural>) -> Natural {
    let index = parent.and_then(|parent| own.lowest_differing_bit(parent)).unwrap_or(Natural::ZERO);
    index.shifted(&1.into()).plus(own.bit(&index).into())
}
