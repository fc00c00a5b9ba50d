//! One execution, as far as it is drawn.

use super::reads::Reads;
use super::track::Track;
use linemeet_core::{Case, Outcome, Topology};

/// All that the parts of a diagram draw from.
pub struct Run<'a> {
    pub case: &'a Case,
    pub outcome: Outcome,
    pub tracks: [Track<'a>; 2],
    pub reads: [Reads; 2],
}

impl Run<'_> {
    /// n, on a cycle.
    pub fn cycle(&self) -> Option<i64> {
        self.case.graph.nodes().filter(|_| self.case.graph.topology() == Topology::Cycle)
    }
}
