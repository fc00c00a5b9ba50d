//! At which distances and labels an algorithm is searched.
//!
//! Most take milliseconds a point, and some take seconds. A small search tells them apart by its method and not by the
//! clock, so that the page is the same on every machine.

use super::plan::Plan;
use crate::Result;
use crate::words::ending;
use linemeet_core::{Algorithm, Label, Verdict};
use linemeet_search::{Context, Method, Space, search};
use std::sync::OnceLock;

/// The largest label of the small search, and of level 4.
const SMALL_LABEL: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cost {
    Low,
    /// It grows fast with the distance and the level.
    Plans,
    /// It grows fast with the bits of the labels too.
    Labels,
    /// Each search runs into a limit, and tells nothing.
    Limit,
}

pub struct Grid<'a> {
    pub algorithm: &'a dyn Algorithm,
    plan: &'a Plan<'a>,
    cost: OnceLock<Cost>,
}

impl<'a> Grid<'a> {
    pub fn new(algorithm: &'a dyn Algorithm, plan: &'a Plan<'a>) -> Self {
        Self { algorithm, plan, cost: OnceLock::new() }
    }

    /// The plan's spaces, or a few smaller ones. That of the fixed distance is always there.
    pub fn spaces(&self, context: Context<'_>) -> Result<Vec<Space>> {
        let spaces = self.plan.spaces.iter().cloned();
        let cost = if self.plan.may_shrink { self.cost(context)? } else { Cost::Low };
        let keeps = |Space { distance, .. }: &Space| {
            let few: &[i64] = if cost == Cost::Limit { &[] } else { &[1, 2, 4, 8] };
            few.contains(&distance.get()) || *distance == self.plan.fixed_space().distance
        };
        match cost {
            Cost::Low => Ok(spaces.collect()),
            Cost::Plans => Ok(spaces.filter(keeps).collect()),
            Cost::Labels | Cost::Limit => spaces.filter(keeps).map(with_small_labels).collect(),
        }
    }

    /// The highest level of the labels.
    pub fn levels(&self, context: Context<'_>) -> Result<i64> {
        Ok(match self.cost(context)? {
            Cost::Low => 12,
            Cost::Plans | Cost::Labels => 4,
            Cost::Limit => 0,
        })
    }

    /// Whether its searches end at a limit, so that there is nothing to compare.
    pub fn tells_nothing(&self, context: Context<'_>) -> Result<bool> {
        Ok(self.cost(context)? == Cost::Limit)
    }

    fn cost(&self, context: Context<'_>) -> Result<Cost> {
        if let Some(&cost) = self.cost.get() {
            return Ok(cost);
        }
        let row =
            search(self.algorithm, &with_small_labels(self.plan.spaces[0].clone())?, &context)?;
        Ok(*self.cost.get_or_init(|| match row.method {
            _ if row.worst.is_none() && ending(&row) == Verdict::Unknown => Cost::Limit,
            Method::Answers => Cost::Low,
            Method::Plans => Cost::Plans,
            _ => Cost::Labels,
        }))
    }
}

fn with_small_labels(mut space: Space) -> Result<Space> {
    space.max_label = space.max_label.min(Label::new(SMALL_LABEL)?);
    Ok(space)
}
