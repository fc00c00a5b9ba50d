//! A real graph as a world.

use super::contract::{Stop, World};
use crate::colouring::{Colour, centre_colour};
use crate::{Direction, Graph, Label, Offset, Port, Position, Topology};
use std::ops::RangeInclusive;

/// A graph as the agent that starts on one of its nodes sees it.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    graph: &'a Graph,
    start: Position,
    forward: Direction,
    /// The last colour asked for, with its stride and multiples: repeating phases ask again and again.
    last_colour: Option<((Offset, i64, i64), Colour)>,
}

impl<'a> View<'a> {
    /// The view from `start`, facing along its port 0.
    pub fn new(graph: &'a Graph, start: Position) -> Self {
        Self { graph, start, forward: graph.forward(start), last_colour: None }
    }

    /// The node at an offset.
    pub fn node(&self, offset: Offset) -> Position {
        self.graph.node_at(self.start + self.forward.sign() * offset)
    }
}

impl World for View<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        Ok(self.graph.label(self.node(offset)))
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        Ok(self.graph.port(self.node(offset), self.forward))
    }

    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        Ok(self.start >> index.min(63) & 1 == 1)
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        let question = (stride, *multiples.start(), *multiples.end());
        let colour = match self.last_colour {
            Some((asked, colour)) if asked == question => colour,
            _ => centre_colour(multiples, |k| self.label(k * stride))?,
        };
        self.last_colour = Some((question, colour));
        Ok(colour)
    }

    fn cycle(&self) -> Option<i64> {
        self.graph.nodes().filter(|_| self.graph.topology() == Topology::Cycle)
    }

    fn extent(&self) -> RangeInclusive<Offset> {
        match (self.graph.topology(), self.graph.nodes(), self.forward) {
            (Topology::Path, Some(n), Direction::Forward) => -self.start..=n - 1 - self.start,
            (Topology::Path, Some(n), Direction::Backward) => self.start + 1 - n..=self.start,
            _ => Offset::MIN..=Offset::MAX,
        }
    }
}
