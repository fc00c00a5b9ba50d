//! One execution, as far as it is drawn.

use super::reads::Reads;
use super::track::Track;
use linemeet_core::{Case, Outcome, Round, Topology};

/// All that the parts of a diagram draw from.
pub struct Run<'a> {
    pub case: &'a Case,
    pub outcome: Outcome,
    /// The last time that is drawn.
    pub end: Round,
    pub tracks: [Track<'a>; 2],
    pub reads: [Reads; 2],
}

impl Run<'_> {
    /// n, on a cycle.
    pub fn cycle(&self) -> Option<i64> {
        self.case.graph.nodes().filter(|_| self.case.graph.topology() == Topology::Cycle)
    }

    /// Whether the agents meet as they swap the ends of an edge.
    pub fn meets_on_edge(&self) -> bool {
        let Some(time) = self.outcome.time().filter(|&time| time <= self.end) else { return false };
        let gap = self.tracks[0].position(time) - self.tracks[1].position(time);
        self.cycle().map_or(gap, |nodes| gap % nodes) != 0
    }
}
