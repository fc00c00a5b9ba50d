//! What an agent looked at before the end of the picture: the labels that mattered, and its colours.

use super::track::Track;
use crate::Result;
use linemeet_core::colouring::{Colour, centre_colour};
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{
    Algorithm, Case, Label, Limits, Offset, Port, Position, Round, Stop, View, World,
};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

#[derive(Default)]
pub struct Reads {
    /// The nodes whose labels it used, each with the last phase that did.
    pub labels: BTreeMap<Position, u64>,
    /// The last colour that it computed in each phase.
    pub colours: BTreeMap<u64, Colour>,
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
        let mut recorder = Recorder { view, phase: 0, reads: Self::default() };
        let mut next = Ok(Cursor::default());
        while let Ok(cursor) = next
            && limits.horizon >= 0
            && cursor.phase < track.phases_run() as u64
        {
            recorder.phase = cursor.phase;
            next = cursor.play(algorithm, &mut recorder, &briefing)?.1;
        }
        Ok(recorder.reads)
    }
}

struct Recorder<'a> {
    view: View<'a>,
    phase: u64,
    reads: Reads,
}

impl World for Recorder<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        self.reads.labels.insert(self.view.node(offset), self.phase);
        self.view.label(offset)
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        self.view.port(offset)
    }

    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        self.view.position_bit(index)
    }

    fn extent(&self) -> RangeInclusive<Offset> {
        self.view.extent()
    }

    fn cycle(&self) -> Option<i64> {
        self.view.cycle()
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        let colour = centre_colour(multiples, |k| self.label(k * stride))?;
        self.reads.colours.insert(self.phase, colour);
        Ok(colour)
    }
}
