//! Covering all orders and orientations by branching only on what the agents read.
//!
//! An instance is run, and stands for every instance that agrees with it on what was read. Each answer
//! that was read and is not yet fixed is then changed in turn. So the classes are disjoint and leave nothing out.

use super::cache::{Cache, Finding};
use super::instance::{Instance, Question, Questions, Reads};
use super::{Plan, Tally};
use crate::{Monitor, Result};

/// The instances that agree with the current one on the `fixed` questions, or a slice of them.
#[derive(Clone, Copy)]
struct Class {
    fixed: Questions,
    /// Its digits, least first, are the choices to make for the next labels.
    slice: u64,
    /// The product of the numbers of options for those labels.
    slices: u64,
}

pub(super) struct Branch<'a> {
    plan: &'a Plan<'a>,
    cache: Cache<'a>,
    tally: Tally,
    monitor: &'a dyn Monitor,
}

impl<'a> Branch<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, tally: Tally, monitor: &'a dyn Monitor) -> Self {
        Self { plan, cache: Cache::new(plan), tally, monitor }
    }

    pub(super) fn into_tally(mut self) -> Tally {
        self.tally.census.run = self.cache.runs();
        self.tally
    }

    /// Tallies one of `slices` parts of the instances that have the starts of `seat`.
    pub(super) fn cover(&mut self, mut seat: Instance, slice: u64, slices: u64) -> Result<()> {
        let fixed = self.plan.given(&seat);
        self.visit(&mut seat, Class { fixed, slice, slices })
    }

    fn visit(&mut self, instance: &mut Instance, class: Class) -> Result<()> {
        self.monitor.check()?;
        let (finding, reads) = self.cache.finding(instance)?;
        self.split(instance, class, &finding, &reads)
    }

    fn split(
        &mut self,
        instance: &mut Instance,
        class: Class,
        finding: &Finding,
        reads: &Reads,
    ) -> Result<()> {
        let Some(&question) = reads.order.iter().find(|&&read| !class.fixed.contains(read)) else {
            // A class that ends before its slice's choices do lies in several slices. The first counts it.
            if class.slice == 0 {
                self.tally.record(instance, finding, self.plan.class_size(class.fixed));
            }
            return Ok(());
        };
        let mut inner = Class { fixed: class.fixed.with(question), ..class };
        match question {
            Question::Port(node) => {
                self.split(instance, inner, finding, reads)?;
                instance.flipped ^= 1 << node;
                self.visit(instance, inner)?;
                instance.flipped ^= 1 << node;
            }
            Question::Label(node) => {
                let mut only = None;
                if class.slices > 1 {
                    let options = u64::from(u32::from(self.plan.nodes) - class.fixed.labels());
                    only = Some(class.slice % options);
                    (inner.slice, inner.slices) = (class.slice / options, class.slices / options);
                }
                let is_wanted = |option| only.is_none_or(|only| only == option);
                if is_wanted(0) {
                    self.split(instance, inner, finding, reads)?;
                }
                let others = (0..self.plan.nodes)
                    .filter(|&other| !inner.fixed.contains(Question::Label(other)));
                for (_, other) in (1..).zip(others).filter(|&(option, _)| is_wanted(option)) {
                    instance.ranks.swap(node.into(), other.into());
                    self.visit(instance, inner)?;
                    instance.ranks.swap(node.into(), other.into());
                }
            }
        }
        Ok(())
    }
}
