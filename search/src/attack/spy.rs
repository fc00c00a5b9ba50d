//! A world that notes what the algorithm looks at, so that mutations can aim there.

use linemeet_core::colouring::{Colour, centre_colour};
use linemeet_core::{Label, Level, Offset, Port, Position, Stop, View, World};
use std::ops::RangeInclusive;

/// Past so many, further reads are not noted.
const MAX_NOTED: usize = 1 << 12;

/// What an execution looked at.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    pub(super) labels: Vec<Position>,
    pub(super) ports: Vec<Position>,
    pub(super) strides: Vec<Offset>,
    /// The largest part of its view, in thousandths, on which a colour depended.
    pub(super) reach: i64,
}

impl Reads {
    pub(super) fn join(&self, other: &Self) -> Self {
        let join = |a: &[i64], b: &[i64]| [a, b].concat();
        Self {
            labels: join(&self.labels, &other.labels),
            ports: join(&self.ports, &other.ports),
            strides: join(&self.strides, &other.strides),
            reach: self.reach.max(other.reach),
        }
    }
}

fn note(list: &mut Vec<i64>, item: i64) {
    if list.len() < MAX_NOTED {
        list.push(item);
    }
}

pub(super) struct Spy<'a> {
    view: View<'a>,
    pub(super) reads: Reads,
    last_colour: Option<(Offset, Colour)>,
}

impl<'a> Spy<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        Self { view, reads: Reads::default(), last_colour: None }
    }
}

impl World for Spy<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        note(&mut self.reads.labels, self.view.node(offset));
        self.view.label(offset)
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        note(&mut self.reads.ports, self.view.node(offset));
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

    fn level(&mut self) -> Result<Level, Stop> {
        self.view.level()
    }

    /// A stride's colour never changes, so asking again is not noted again.
    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        if let Some((_, colour)) = self.last_colour.filter(|last| last.0 == stride) {
            return Ok(colour);
        }
        note(&mut self.reads.strides, stride);
        let radius = (-multiples.start()).max(*multiples.end()).max(1);
        let colour = centre_colour(multiples, |k| {
            self.reads.reach = self.reads.reach.max(1000 * k.abs() / radius);
            self.label(k * stride)
        })?;
        self.last_colour = Some((stride, colour));
        Ok(colour)
    }
}
