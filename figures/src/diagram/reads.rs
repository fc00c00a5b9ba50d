//! What an agent looked at before the end of the picture: the labels that mattered, and its colours.

use super::track::Track;
use crate::Result;
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::world::{Notes, Read, Recorder};
use linemeet_core::{Algorithm, Answer, Case, Limits, Position, Query, Round, View};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Reads {
    /// The nodes whose labels it used, each with the last phase that did.
    pub labels: BTreeMap<Position, u64>,
    /// The last colour that it computed in each phase.
    pub colours: BTreeMap<u64, i64>,
    /// The phase that is being run.
    phase: u64,
}

impl Reads {
    /// Runs the agent again with its horizon just before `end`, so that nothing read later counts.
    pub fn of(
        algorithm: &dyn Algorithm,
        case: &Case,
        track: &Track<'_>,
        end: Round,
        mut limits: Limits,
    ) -> Result<Self> {
        limits.horizon = end - track.wakes - 1;
        let briefing = Briefing::new(case.distance()?, case.kappa, limits);
        let view = View::new(&case.graph, track.start);
        let mut recorder = Recorder::new(view, Self::default());
        let mut next = Ok(Cursor::default());
        // The memory of a cursor lives as long as the phase before it.
        let mut _played = None;
        while let Ok(cursor) = next
            && limits.horizon >= 0
            && cursor.phase < track.phases_run() as u64
        {
            recorder.notes.phase = cursor.phase;
            recorder.forget_colour();
            let (played, after) = cursor.play(algorithm, &mut recorder, &briefing)?;
            _played = Some(played);
            next = after;
        }
        Ok(recorder.notes)
    }
}

impl Notes for Reads {
    fn note(&mut self, read: Read) {
        match (read.question, read.answer) {
            (Query::Label(_), _) => _ = self.labels.insert(read.node, self.phase),
            (Query::Colour { .. } | Query::QuickColour(_), Answer::Integer(colour)) => {
                self.colours.insert(self.phase, colour);
            }
            _ => {}
        }
    }
}
