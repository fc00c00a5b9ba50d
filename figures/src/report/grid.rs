//! At which distances and levels an algorithm is searched.
//!
//! Most take milliseconds a point, and some take seconds. A first search tells them apart by its method and not by the
//! clock, so that the page is the same on every machine.

use super::plan::Plan;
use crate::Result;
use crate::words::ending;
use linemeet_core::{Algorithm, Verdict};
use linemeet_search::{Method, Monitor, Row, Space, search};
use std::cell::OnceCell;

pub struct Grid<'a> {
    pub algorithm: &'a dyn Algorithm,
    plan: &'a Plan<'a>,
    first: OnceCell<Row>,
}

impl<'a> Grid<'a> {
    pub fn new(algorithm: &'a dyn Algorithm, plan: &'a Plan<'a>) -> Self {
        Self { algorithm, plan, first: OnceCell::new() }
    }

    /// The row of the least distance.
    pub fn first(&self, monitor: &dyn Monitor) -> Result<&Row> {
        if let Some(row) = self.first.get() {
            return Ok(row);
        }
        let row = search(self.algorithm, &self.plan.spaces[0], monitor)?;
        Ok(self.first.get_or_init(|| row))
    }

    /// The plan's spaces, or a few of them. The first is always there.
    pub fn spaces(&self, monitor: &dyn Monitor) -> Result<Vec<Space>> {
        let mut spaces = self.plan.spaces.clone();
        if self.plan.may_skip_distances && self.is_costly(monitor)? {
            let largest = if self.first(monitor)?.method == Method::Plans { 16 } else { 4 };
            let needed = [spaces[0].distance, self.plan.fixed_space().distance];
            spaces.retain(|Space { distance, .. }| {
                needed.contains(distance)
                    || distance.get() <= largest && distance.get().count_ones() == 1
            });
        }
        Ok(spaces)
    }

    /// The highest level of the labels.
    pub fn levels(&self, monitor: &dyn Monitor) -> Result<i64> {
        Ok(if self.is_costly(monitor)? { 4 } else { 12 })
    }

    fn is_costly(&self, monitor: &dyn Monitor) -> Result<bool> {
        let first = self.first(monitor)?;
        Ok(first.method != Method::Answers || ending(first) == Verdict::Unknown)
    }
}
