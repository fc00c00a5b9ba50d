//! One execution, as far as it is drawn.

use super::reads::Reads;
use super::track::Track;
use crate::Result;
use linemeet_core::{Algorithm, Case, Limits, Outcome, Round, Topology};

/// All that the parts of a diagram draw from.
pub struct Run<'a> {
    pub case: &'a Case,
    pub outcome: Outcome,
    /// The last time that is drawn.
    pub end: Round,
    pub tracks: [Track<'a>; 2],
    /// What each agent read in each phase. Without that, no phases are shown.
    pub reads: Option<[Reads; 2]>,
    /// The rounds of the picture that one round of the tracks stands for.
    pub pace: Round,
}

impl<'a> Run<'a> {
    pub fn new(case: &'a Case, outcome: Outcome, tracks: [Track<'a>; 2], end: Round) -> Self {
        Self { case, outcome, end, tracks, reads: None, pace: 1 }
    }

    /// Finds out what the agents read.
    pub fn read(&mut self, algorithm: &dyn Algorithm, limits: Limits) -> Result<()> {
        let of =
            |agent: usize| Reads::of(algorithm, self.case, &self.tracks[agent], self.end, limits);
        self.reads = Some([of(0)?, of(1)?]);
        Ok(())
    }

    /// n, on a cycle.
    pub fn cycle(&self) -> Option<i64> {
        self.case.graph.nodes().filter(|_| self.case.graph.topology() == Topology::Cycle)
    }

    /// Whether the agents meet as they swap the ends of an edge.
    pub fn meets_on_edge(&self) -> bool {
        let time = self.outcome.time().filter(|&time| time <= self.end && self.pace == 1);
        let gap =
            time.map_or(0, |time| self.tracks[0].position(time) - self.tracks[1].position(time));
        self.cycle().map_or(gap, |nodes| gap % nodes) != 0
    }
}
