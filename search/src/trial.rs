//! A trial run of one case: quick, and not yet confirmed by the referee.
//!
//! A space may limit every label that the agents read (`--all-labels`). Which labels those are shows only when
//! the case is run, so the agents of a trial report each label that they read.

use crate::error::Result;
use linemeet_core::walk::{Briefing, Walker};
use linemeet_core::world::{Answer, Notes, Read, Recorder};
use linemeet_core::{Algorithm, Case, Label, Limits, Position, Replay, View, replay_by_legs};
use std::collections::BTreeSet;

/// What a case did.
pub(crate) struct Trial {
    pub(crate) run: Replay,
    /// The moves of both agents: a measure of the work that does not depend on the machine.
    pub(crate) moves: u64,
    /// Whether an agent read a label above the limit.
    pub(crate) read_too_large_label: bool,
}

/// Notes the nodes that were read, and whose labels are above a limit.
#[derive(Clone)]
pub(crate) struct Above<'a> {
    limit: Option<&'a Label>,
    pub(crate) nodes: BTreeSet<Position>,
}

impl<'a> Above<'a> {
    pub(crate) fn new(limit: Option<&'a Label>) -> Self {
        Self { limit, nodes: BTreeSet::new() }
    }
}

impl Notes for Above<'_> {
    fn note(&mut self, read: Read) {
        if let (Answer::Label(label), Some(limit)) = (&read.answer, self.limit)
            && label > limit
        {
            self.nodes.insert(read.node);
        }
    }
}

/// The early and the late agent of a case. Each tells its own copy of `notes` what it reads.
pub(crate) fn recorded<'a, N: Notes + Clone>(
    algorithm: &'a dyn Algorithm,
    case: &'a Case,
    briefing: Briefing,
    notes: N,
) -> [Walker<'a, Recorder<'a, N>>; 2] {
    case.starts.map(|start| {
        let world = Recorder::new(View::new(&case.graph, start), notes.clone());
        Walker::new(algorithm, world, briefing)
    })
}

/// Runs `case`, and sees whether an agent reads a label above `label_limit`.
pub(crate) fn trial(
    algorithm: &dyn Algorithm,
    case: &Case,
    limits: Limits,
    label_limit: Option<&Label>,
) -> Result<Trial> {
    case.validate(algorithm)?;
    let briefing = Briefing::new(case.distance()?, case.kappa, limits);
    let [mut early, mut late] = recorded(algorithm, case, briefing, Above::new(label_limit));
    let run = replay_by_legs(algorithm, case, &mut early, &mut late, limits)?;
    let read_too_large_label =
        [&early, &late].iter().any(|agent| !agent.world().notes.nodes.is_empty());
    Ok(Trial { run, moves: early.moves() + late.moves(), read_too_large_label })
}
