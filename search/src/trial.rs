//! Running one case, and seeing whether the labels that it reads are small enough.

use crate::error::Result;
use linemeet_core::walk::{Briefing, Walker};
use linemeet_core::world::{Answer, Notes, Read, Recorder};
use linemeet_core::{Algorithm, Case, Label, Limits, Replay, View, replay_by_legs};

/// What a case did, by legs.
pub(crate) struct Trial {
    pub(crate) run: Replay,
    /// A measure of the work that does not depend on the machine.
    pub(crate) moves: u64,
    /// Whether no label that was read is above the limit.
    pub(crate) is_within: bool,
}

/// Notes whether a label above a limit is read.
struct Above<'a> {
    limit: Option<&'a Label>,
    was_read: bool,
}

impl Notes for Above<'_> {
    fn note(&mut self, read: Read) {
        if let (Answer::Label(label), Some(limit)) = (&read.answer, self.limit) {
            self.was_read |= label > limit;
        }
    }
}

pub(crate) fn trial(
    algorithm: &dyn Algorithm,
    case: &Case,
    limits: Limits,
    all_labels: Option<&Label>,
) -> Result<Trial> {
    case.validate(algorithm)?;
    let briefing = Briefing::new(case.distance()?, case.kappa, limits);
    let [mut early, mut late] = case.starts.map(|start| {
        let notes = Above { limit: all_labels, was_read: false };
        Walker::new(algorithm, Recorder::new(View::new(&case.graph, start), notes), briefing)
    });
    Ok(Trial {
        run: replay_by_legs(algorithm, case, &mut early, &mut late, limits)?,
        moves: early.moves() + late.moves(),
        is_within: !early.world().notes.was_read && !late.world().notes.was_read,
    })
}
