//! Running one case, and seeing whether the labels that it reads are small enough.

use crate::error::Result;
use linemeet_core::walk::{Briefing, Walker};
use linemeet_core::world::{Answer, Notes, Read, Recorder};
use linemeet_core::{Algorithm, Case, Label, Limits, Position, Replay, View, replay_by_legs};
use std::collections::BTreeSet;

/// What a case did, by legs.
pub(crate) struct Trial {
    pub(crate) run: Replay,
    /// A measure of the work that does not depend on the machine.
    pub(crate) moves: u64,
    /// Whether no label that was read is above the limit.
    pub(crate) is_within: bool,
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

/// The two agents of a case. Each tells its own copy of `notes` what it reads.
pub(crate) fn recorded<'a, N: Notes + Clone>(
    algorithm: &'a dyn Algorithm,
    case: &'a Case,
    briefing: Briefing,
    notes: N,
) -> [Walker<'a, Recorder<'a, N>>; 2] {
    let world = |start| Recorder::new(View::new(&case.graph, start), notes.clone());
    case.starts.map(|start| Walker::new(algorithm, world(start), briefing))
}

pub(crate) fn trial(
    algorithm: &dyn Algorithm,
    case: &Case,
    limits: Limits,
    all_labels: Option<&Label>,
) -> Result<Trial> {
    case.validate(algorithm)?;
    let briefing = Briefing::new(case.distance()?, case.kappa, limits);
    let [mut early, mut late] = recorded(algorithm, case, briefing, Above::new(all_labels));
    Ok(Trial {
        run: replay_by_legs(algorithm, case, &mut early, &mut late, limits)?,
        moves: early.moves() + late.moves(),
        is_within: early.world().notes.nodes.is_empty() && late.world().notes.nodes.is_empty(),
    })
}
