//! Covering all orders of labels and all port orientations, by branching only on what the agents read.
//!
//! Take five nodes, with the labels 1 and 2 on the starts. The labels 3, 4 and 5 can lie on the other nodes x, y and
//! z in 6 orders. Suppose that an agent reads the label of x, and only if that is 3, the label of y too:
//!
//! | run | x y z | read | stands for the orders |
//! |---|---|---|---|
//! | 1 | 3 4 5 | x, y | 345 |
//! | 2 | 3 5 4 | x, y | 354 |
//! | 3 | 4 3 5 | x | 435, 453 |
//! | 4 | 5 4 3 | x | 543, 534 |
//!
//! An algorithm is deterministic, so a run stands for every instance that agrees with it on what was read. Those
//! instances are its *class*. After a run, each variable that it read is given its other values in turn, while the
//! variables read before that one keep theirs. So the classes are the leaves of a decision tree: they are disjoint,
//! and leave nothing out. Symbolic execution calls this *lazy initialisation*, and the test generator Korat
//! prunes its search in the same way.

use super::cache::{Cache, InstanceResult};
use super::family::Family;
use super::instance::{Instance, Reads, Variable, VariableSet};
use super::tally::Tally;
use crate::context::Context;
use crate::error::Result;

/// One of `count` equal parts of the instances with some placement. Each part has its own labels on a few nodes.
#[derive(Clone, Copy)]
pub(super) struct Slice {
    pub(super) index: u64,
    /// It is a product (n - 2)(n - 3)..., with a factor for each of those nodes.
    pub(super) count: u64,
}

/// Finds the classes at one distance, and adds each to a tally.
pub(super) struct ClassEnumerator<'a> {
    family: &'a Family<'a>,
    cache: Cache<'a>,
    tally: Tally,
    context: Context<'a>,
}

impl<'a> ClassEnumerator<'a> {
    pub(super) fn new(family: &'a Family<'a>, tally: Tally, context: Context<'a>) -> Self {
        Self { family, cache: Cache::new(family), tally, context }
    }

    pub(super) fn into_tally(mut self) -> Tally {
        self.tally.census.run = self.cache.runs();
        self.tally
    }

    /// Tallies one slice of the instances that have the starts of `placement`.
    pub(super) fn cover(&mut self, mut placement: Instance, slice: Slice) -> Result<()> {
        let fixed = self.fix_slice(&mut placement, slice)?;
        self.cover_rest(&mut placement, fixed)
    }

    /// Puts the labels of `slice` on `placement`, and returns the variables that are fixed then.
    fn fix_slice(&self, placement: &mut Instance, slice: Slice) -> Result<VariableSet> {
        let nodes = self.family.nodes;
        let mut fixed = self.family.fixed_by_placement(placement);
        if slice.count == 1 {
            return Ok(fixed);
        }
        // The nodes that the agents read are sliced first, since slicing any other would split classes. All slices
        // must agree on those nodes. So they come from a fresh cache: what a cache reports as read depends on what
        // it has seen before.
        let (_, Reads { order: read, .. }) = Cache::new(self.family).result_for(placement)?;
        let by_preference = read.into_iter().chain((0..nodes).map(Variable::Label));

        // The index is a number in a mixed radix, with a digit for each sliced node that picks one of the free labels.
        let Slice { index: mut digits, count: mut slices_left } = slice;
        for variable in by_preference {
            let Variable::Label(node) = variable else { continue };
            if slices_left <= 1 || fixed.contains(variable) {
                continue;
            }
            let free: Vec<_> = fixed.free_labels(nodes).collect();
            let radix = free.len() as u64;
            placement.swap_labels(node, free[(digits % radix) as usize]);
            digits /= radix;
            slices_left /= radix;
            fixed = fixed.with(variable);
        }
        Ok(fixed)
    }

    /// Tallies all instances that agree with `instance` on the `fixed` variables. It leaves `instance` as it was.
    fn cover_rest(&mut self, instance: &mut Instance, fixed: VariableSet) -> Result<()> {
        self.context.check()?;
        let (result, reads) = self.cache.result_for(instance)?;
        self.branch(instance, fixed, &result, &reads.order)
    }

    /// The same, where `instance` is known to give `result`, and `reads` has all it read that is not yet fixed.
    fn branch(
        &mut self,
        instance: &mut Instance,
        fixed: VariableSet,
        result: &InstanceResult,
        reads: &[Variable],
    ) -> Result<()> {
        let Some(next) = reads.iter().position(|&read| !fixed.contains(read)) else {
            // All that was read is fixed, so this is a class.
            self.tally.record(instance, result, self.family.class_size(fixed));
            return Ok(());
        };
        let variable = reads[next];
        let fixed = fixed.with(variable);

        // With the value that the variable has, the result stands, and no new run is needed.
        self.branch(instance, fixed, result, &reads[next + 1..])?;

        // With another value, the agents may go on to read other things.
        match variable {
            Variable::Port(node) => {
                instance.flip(node);
                self.cover_rest(instance, fixed)?;
                instance.flip(node);
            }
            Variable::Label(node) => {
                for other in fixed.free_labels(self.family.nodes) {
                    instance.swap_labels(node, other);
                    self.cover_rest(instance, fixed)?;
                    instance.swap_labels(node, other);
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exhaust::settings::Exhaust;
    use linemeet_core::{Agent, Algorithm, DelayRange, Distance, Label, Stop, Topology};

    /// The example: the agent on the label 2 reads as described, and then walks back onto the other, who waits.
    struct ReadsAhead;

    impl Algorithm for ReadsAhead {
        fn name(&self) -> &str {
            "reads-ahead"
        }

        fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
            if agent.label(0)? == Label::new(2_u64)? {
                agent.walk(2)?;
                if agent.label(1)? == Label::new(3_u64)? {
                    agent.label(2)?;
                }
                agent.walk(-3)?;
            }
            agent.wait(100)
        }
    }

    #[test]
    fn six_orders_fall_into_the_four_classes_of_the_example() {
        let mut exhaust = Exhaust::new(Topology::Line, (1..=5).flat_map(Label::new)).unwrap();
        exhaust.rules.oriented = true;
        exhaust.rules.delays = DelayRange::new(0, 0).unwrap();
        let family = Family::new(&ReadsAhead, &exhaust).unwrap();
        let mut classes =
            ClassEnumerator::new(&family, Tally::new(Distance::ONE, 6), Context::new());

        let placement = Instance { ranks: vec![0, 1, 2, 3, 4], flipped: 0, starts: [0, 1] };
        classes.cover(placement, Slice { index: 0, count: 1 }).unwrap();
        let census = classes.into_tally().census;
        assert_eq!((census.classes, census.covered.0), (4, 6));
        // What the agent reads does not change its walk, so the cache has had to sweep the delays only once.
        assert_eq!(census.run, 1);
    }
}
