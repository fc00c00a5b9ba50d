//! A view that reports what is read from it.

use super::contract::{Step, Stop, World};
use super::query::{Answer, Query};
use super::view::View;
use crate::colouring::{Colour, centre_colour, quick_colour};
use crate::{Label, Level, Offset, Port, Position};
use std::ops::RangeInclusive;

/// One thing that was read from a [`Recorder`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Read {
    /// A label, a port, a position bit, the level, or a colour with its radius.
    pub question: Query,
    /// What was heard.
    pub answer: Answer,
    /// The node that it is about.
    pub node: Position,
    /// The level or the colour for which this label was needed, if the algorithm did not ask for it.
    pub needed_for: Option<Query>,
}

/// Where a [`Recorder`] reports to.
pub trait Notes {
    /// Told of each read, in order. A level or a colour comes after the labels on which it depends.
    fn note(&mut self, read: Read);
}

impl Notes for Vec<Read> {
    fn note(&mut self, read: Read) {
        self.push(read);
    }
}

/// A [`View`] that reports what is read. An execution depends on nothing else of the labels and ports.
///
/// When one colour is asked for twice in a row, as repeating phases do, its labels are not read again.
#[derive(Clone, Copy, Debug)]
pub struct Recorder<'a, N> {
    view: View<'a>,
    /// What it has reported to.
    pub notes: N,
    last_colour: Option<((Offset, i64, i64), Colour)>,
}

impl<'a, N: Notes> Recorder<'a, N> {
    /// Reports what is read of `view` to `notes`.
    pub fn new(view: View<'a>, notes: N) -> Self {
        Self { view, notes, last_colour: None }
    }

    /// Makes the next colour read its labels again.
    pub fn forget_colour(&mut self) {
        self.last_colour = None;
    }

    fn note(&mut self, question: Query, offset: Offset, answer: Option<i64>) {
        let node = self.view.node(offset);
        self.notes.note(Read { question, answer: answer.into(), node, needed_for: None });
    }

    fn label_for(&mut self, offset: Offset, needed_for: Option<Query>) -> Result<Label, Stop> {
        let label = self.view.label(offset)?;
        self.notes.note(Read {
            question: Query::Label(offset),
            answer: Answer::Label(label.clone()),
            node: self.view.node(offset),
            needed_for,
        });
        Ok(label)
    }
}

impl<N: Notes> World for Recorder<'_, N> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        self.label_for(offset, None)
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        let port = self.view.port(offset)?;
        self.note(Query::Port(offset), offset, port.map(|port| port as i64));
        Ok(port)
    }

    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        let bit = self.view.position_bit(index)?;
        self.note(Query::PositionBit(index), 0, Some(bit.into()));
        Ok(bit)
    }

    fn extent(&self) -> RangeInclusive<Offset> {
        self.view.extent()
    }

    fn cycle(&self) -> Option<i64> {
        self.view.cycle()
    }

    fn level(&mut self) -> Result<Level, Stop> {
        let level = self.label_for(0, Some(Query::Level))?.level();
        self.note(Query::Level, 0, Some(level.get()));
        Ok(level)
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        let asked = (stride, *multiples.start(), *multiples.end());
        let question = Query::Colour { stride, radius: Some(asked.2.max(-asked.1)) };
        let colour = match self.last_colour {
            Some((last, colour)) if last == asked => colour,
            _ => centre_colour(multiples, |k| self.label_for(k * stride, Some(question)))?,
        };
        self.last_colour = Some((asked, colour));
        self.note(question, 0, Some(u8::from(colour).into()));
        Ok(colour)
    }

    fn quick_colour(
        &mut self,
        stride: Offset,
        multiples: RangeInclusive<i64>,
    ) -> Result<Colour, Stop> {
        let question = Query::QuickColour(stride);
        let colour = quick_colour(multiples, |k| self.label_for(k * stride, Some(question)))?;
        self.note(question, 0, Some(u8::from(colour).into()));
        Ok(colour)
    }

    fn moved(&mut self, steps: &[Step], times: i64) -> Result<(), Stop> {
        self.view.moved(steps, times)
    }
}
