//! Agents that start together on an oriented line whose labels are given by a function.
//!
//! The lower bound needs lines that are no finite list of labels, such as the hard line, and lines that refuse to show
//! a label, such as a node's view in the LOCAL model. So a line is a function here. For example,
//! `|position| Ok(graph.label(position))` is the line of a graph.

use linemeet_core::colouring::{Colour, centre_colour};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::walk::{Briefing, Cursor, Step, Walker};
use linemeet_core::{
    Algorithm, Graph, Knows, Label, Limit, Offset, Port, Position, Round, Stop, World,
};
use linemeet_search::{Error, Result};
use std::ops::RangeInclusive;

/// The label of each position. It may refuse a position.
pub(super) type Labeling<'a> = &'a dyn Fn(Position) -> Result<Label, Stop>;

/// What the agent that starts at one position sees.
pub(super) struct OrientedView<'a> {
    labeling: Labeling<'a>,
    start: Position,
    /// Repeating phases ask for the same colour again and again.
    last_colour: Option<((Offset, RangeInclusive<i64>), Colour)>,
}

impl<'a> OrientedView<'a> {
    pub fn new(labeling: Labeling<'a>, start: Position) -> Self {
        Self { labeling, start, last_colour: None }
    }
}

impl World for OrientedView<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        (self.labeling)(self.start + offset)
    }

    fn port(&mut self, _offset: Offset) -> Result<Option<Port>, Stop> {
        Ok(Some(Port::Zero))
    }

    fn position_bit(&mut self, _index: u64) -> Result<bool, Stop> {
        Err(linemeet_core::Error::Algorithm(NO_POSITIONS.into()).into())
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        let question = (stride, multiples.clone());
        let colour = match &self.last_colour {
            Some((asked, colour)) if *asked == question => *colour,
            _ => centre_colour(multiples, |k| self.label(k * stride))?,
        };
        self.last_colour = Some((question, colour));
        Ok(colour)
    }
}

pub(super) const NO_POSITIONS: &str = "the lower bound is about lines that an adversary labels, where no agent \
    knows its position; choose an algorithm that reads labels";

/// Refuses an algorithm that runs on the canonical line only.
pub(super) fn needs_no_position(algorithm: &dyn Algorithm) -> Result<()> {
    if algorithm.knows() == Knows::Position {
        return Err(Error::Space(format!("{}: {NO_POSITIONS}", algorithm.name())));
    }
    Ok(())
}

/// One agent's walk up to the briefing's horizon, with no two equal velocities in a row. No label is read for
/// a later round.
pub(super) fn steps(
    algorithm: &dyn Algorithm,
    world: &mut dyn World,
    briefing: &Briefing,
) -> Result<Vec<Step>> {
    let mut cursor = Cursor::default();
    let mut steps: Vec<Step> = Vec::new();
    // An itinerary holds the algorithm's memory, so each must live until the next phase has been played.
    let mut itinerary;
    while cursor.clock < briefing.limits.horizon {
        let next;
        (itinerary, next) = cursor.play(algorithm, world, briefing)?;
        // Merging equal velocities gives each walk one spelling, so that walks can be compared as colours.
        for step in itinerary.steps() {
            match steps.last_mut() {
                Some(last) if last.velocity == step.velocity => last.rounds += step.rounds,
                _ => steps.push(step),
            }
        }
        match next {
            Ok(next) => cursor = next,
            Err(Limit::Horizon) => break,
            Err(_) => {
                let (name, done) = (algorithm.name(), cursor.clock);
                return Err(Error::Space(format!(
                    "{name} reaches the limit on moves after round {done}; raise --max-moves"
                )));
            }
        }
    }
    Ok(steps)
}

/// The velocity of those [`steps`] in each round.
pub(super) fn velocities(
    algorithm: &dyn Algorithm,
    world: &mut dyn World,
    briefing: &Briefing,
) -> Result<Vec<i8>> {
    let mut rounds = Vec::new();
    for step in steps(algorithm, world, briefing)? {
        rounds.resize(rounds.len() + step.rounds as usize, step.velocity as i8);
    }
    Ok(rounds)
}

/// When the agents at `left` and D to its right meet; `None` if they do not within the limits.
pub(super) fn meeting_time(
    algorithm: &dyn Algorithm,
    labeling: Labeling<'_>,
    left: Position,
    briefing: Briefing,
) -> Result<Option<Round>> {
    let starts = [left, left + briefing.distance.get()];
    let [mut left_agent, mut right_agent] =
        starts.map(|start| Walker::new(algorithm, OrientedView::new(labeling, start), briefing));
    let (frame, horizon) = (Frame::of(&Graph::default(), starts), briefing.limits.horizon);
    let mut time = None;
    let no_delay = Delays::range(0, 0);
    sweep(&mut left_agent, &mut right_agent, frame, Wanted::All, no_delay, horizon, |met| {
        time = Some(met.time)
    })?;
    Ok(time.filter(|&time| time <= horizon))
}

/// The label `value`, or 1 for 0.
pub(super) fn small_label(value: u64) -> Label {
    Label::above(&linemeet_core::Natural::ZERO, value.saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::world::conformance;

    #[test]
    fn an_oriented_view_is_a_world() {
        for (graph, start) in conformance::samples().unwrap().into_iter().take(11) {
            let labeling = |position| Ok(graph.label(position));
            conformance::check(&mut OrientedView::new(&labeling, start)).unwrap();
        }
    }
}
