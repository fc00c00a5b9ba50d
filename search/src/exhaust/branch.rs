//! Covering all orders and orientations by branching only on what the agents read.
//!
//! An instance is run, and stands for every instance that agrees with it on what was read. Each answer
//! that was read and is not yet fixed is then changed in turn. So the classes are disjoint and leave nothing out.

use super::cache::{Cache, Finding};
use super::instance::{Instance, Node, Question, Questions, Reads};
use super::plan::Plan;
use super::tally::Tally;
use crate::context::Context;
use crate::error::Result;

pub(super) struct Branch<'a> {
    plan: &'a Plan<'a>,
    cache: Cache<'a>,
    tally: Tally,
    context: Context<'a>,
}

impl<'a> Branch<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, tally: Tally, context: Context<'a>) -> Self {
        Self { plan, cache: Cache::new(plan), tally, context }
    }

    pub(super) fn into_tally(mut self) -> Tally {
        self.tally.census.run = self.cache.runs();
        self.tally
    }

    /// Tallies one of `slices` parts of the instances that have the starts of `seat`.
    ///
    /// A part has given labels on a few nodes. All parts of a seat must agree on those nodes, so they are
    /// fixed before any branching: what the cache reports as read depends on what it has seen before.
    pub(super) fn cover(
        &mut self,
        mut seat: Instance,
        mut slice: u64,
        mut slices: u64,
    ) -> Result<()> {
        let mut fixed = self.plan.given(&seat);
        let read =
            if slices > 1 { Cache::new(self.plan).finding(&seat)?.1 } else { Reads::default() };
        let all = (0..self.plan.nodes).map(Question::Label);
        for question in read.order.into_iter().chain(all) {
            if let Question::Label(node) = question
                && slices > 1
                && !fixed.contains(question)
            {
                let free = Vec::from_iter(self.free_nodes(fixed));
                let options = free.len() as u64;
                seat.ranks.swap(node.into(), free[(slice % options) as usize].into());
                slice /= options;
                slices /= options;
                fixed = fixed.with(question);
            }
        }
        self.visit(&mut seat, fixed)
    }

    /// The nodes whose labels may still be exchanged.
    fn free_nodes(&self, fixed: Questions) -> impl Iterator<Item = Node> + use<> {
        (0..self.plan.nodes).filter(move |&node| !fixed.contains(Question::Label(node)))
    }

    /// Tallies the instances that agree with `instance` on the `fixed` questions.
    fn visit(&mut self, instance: &mut Instance, fixed: Questions) -> Result<()> {
        self.context.check()?;
        let (finding, reads) = self.cache.finding(instance)?;
        self.split(instance, fixed, &finding, &reads.order)
    }

    fn split(
        &mut self,
        instance: &mut Instance,
        fixed: Questions,
        finding: &Finding,
        reads: &[Question],
    ) -> Result<()> {
        let Some(next) = reads.iter().position(|&read| !fixed.contains(read)) else {
            self.tally.record(instance, finding, self.plan.class_size(fixed));
            return Ok(());
        };
        let fixed = fixed.with(reads[next]);
        self.split(instance, fixed, finding, &reads[next + 1..])?;
        match reads[next] {
            Question::Port(node) => {
                instance.flipped ^= 1 << node;
                self.visit(instance, fixed)?;
                instance.flipped ^= 1 << node;
            }
            Question::Label(node) => {
                for other in self.free_nodes(fixed) {
                    instance.ranks.swap(node.into(), other.into());
                    self.visit(instance, fixed)?;
                    instance.ranks.swap(node.into(), other.into());
                }
            }
        }
        Ok(())
    }
}
