//! One agent that runs a program, and goes through the ports of the graph one round at a time.

use super::program::{Node, Program, Statement, Value};
use linemeet_core::colouring::{centre_colour, quick_colour};
use linemeet_core::{Case, Graph, Knows, Label, Natural, Offset, Position, Topology};
use std::collections::BTreeMap;
use std::convert::Infallible;

/// Where an agent is after each round, from round 0.
pub(super) fn track(
    program: &Program,
    case: &Case,
    start: Position,
    rounds: usize,
) -> Vec<Position> {
    let mut agent = Agent {
        program,
        case,
        rounds,
        track: vec![start],
        offset: 0,
        span: (0, 0),
        visited: BTreeMap::from([(0, (start, 0))]),
        memory: [0; 2],
        colours: BTreeMap::new(),
        phase: 0,
    };
    while agent
        .block(&program.phases[(agent.phase as usize).min(program.phases.len() - 1)])
        .is_some()
    {
        agent.phase += 1;
    }
    agent.track
}

/// The node behind a port.
fn behind(graph: &Graph, node: Position, port: u8) -> Option<Position> {
    let goes_up = (port == 0) != graph.flipped().contains(&node);
    let next = if goes_up { node + 1 } else { node - 1 };
    match (graph.topology(), graph.placed().len() as i64) {
        (Topology::Line, _) => Some(next),
        (Topology::Cycle, n) => Some((next + n) % n),
        (Topology::Path, _) if node == 0 => (port == 0).then_some(1),
        (Topology::Path, n) if node == n - 1 => (port == 0).then_some(n - 2),
        (Topology::Path, _) => Some(next),
    }
}

struct Agent<'a> {
    program: &'a Program,
    case: &'a Case,
    rounds: usize,
    track: Vec<Position>,
    /// It counts on past the ends of a path.
    offset: Offset,
    span: (Offset, Offset),
    /// By offset: the node, and its port that leads forward.
    visited: BTreeMap<Offset, (Position, u8)>,
    memory: [i64; 2],
    colours: BTreeMap<(Offset, i64, bool), i64>,
    phase: i64,
}

impl Agent<'_> {
    /// `None` once all rounds are done.
    fn round(&mut self, velocity: i64) -> Option<()> {
        let from = self.visited.get(&self.offset).copied().filter(|_| velocity != 0);
        self.offset += velocity;
        self.span = (self.span.0.min(self.offset), self.span.1.max(self.offset));
        let mut node = *self.track.last()?;
        if let Some((here, forward)) = from
            && let Some(next) = behind(&self.case.graph, here, forward ^ u8::from(velocity < 0))
        {
            let entry = u8::from(behind(&self.case.graph, next, 0) != Some(here));
            self.visited.insert(self.offset, (next, entry ^ u8::from(velocity > 0)));
            node = next;
        }
        self.track.push(node);
        (self.track.len() <= self.rounds).then_some(())
    }

    fn walk(&mut self, steps: i64) -> Option<()> {
        (0..steps.abs()).try_for_each(|_| self.round(steps.signum()))
    }

    fn block(&mut self, block: &[Statement]) -> Option<()> {
        block.iter().try_for_each(|statement| match statement {
            Statement::Walk(sign, steps) => {
                let steps = self.value(steps);
                self.walk(sign * steps)
            }
            Statement::Wait(rounds) => (0..self.value(rounds)).try_for_each(|_| self.round(0)),
            Statement::Sweep(radius) => {
                let radius = self.value(radius);
                [radius, -2 * radius, radius].into_iter().try_for_each(|steps| self.walk(steps))
            }
            Statement::WaitForEver => (0..).try_for_each(|_: u64| self.round(0)),
            Statement::IfAbove(value, least, then, otherwise) => {
                let is_above = self.value(value) > *least;
                self.block(if is_above { then } else { otherwise })
            }
            Statement::For(times, body) => (0..*times).try_for_each(|_| self.block(body)),
            Statement::Loop(times, body) => {
                (0..times.unwrap_or(i64::MAX)).try_for_each(|_| self.block(body))
            }
            Statement::Remember(slot, value) => {
                self.memory[*slot] = self.value(value);
                Some(())
            }
            Statement::Print(_) => Some(()),
        })
    }

    /// The offset of an end of the path, if it has been there.
    fn end(&self, side: i64) -> Option<Offset> {
        let (&offset, &(node, forward)) = if side > 0 {
            self.visited.last_key_value()?
        } else {
            self.visited.first_key_value()?
        };
        behind(&self.case.graph, node, forward ^ u8::from(side < 0)).is_none().then_some(offset)
    }

    fn place(&self, node: Node) -> (Position, u8) {
        let offset = match node {
            Node::At(offset) => offset,
            Node::Here => self.offset,
        };
        self.visited
            [&offset.clamp(self.end(-1).unwrap_or(i64::MIN), self.end(1).unwrap_or(i64::MAX))]
    }

    fn label(&self, node: Node) -> Label {
        self.case.graph.label(self.place(node).0)
    }

    fn level(&self) -> i64 {
        i64::from(self.label(Node::At(0)).value().log_star()).max(1)
    }

    fn colour(&mut self, stride: Offset, radius: i64, is_quick: bool) -> i64 {
        if !self.colours.contains_key(&(stride, radius, is_quick)) {
            let reach = |side| self.end(side).map_or(radius, |end| radius.min(end.abs() / stride));
            let label = |k| Ok::<_, Infallible>(self.label(Node::At(k * stride)));
            let nodes = -reach(-1)..=reach(1);
            let Ok(colour) =
                if is_quick { quick_colour(nodes, label) } else { centre_colour(nodes, label) };
            self.colours.insert((stride, radius, is_quick), u8::from(colour).into());
        }
        self.colours[&(stride, radius, is_quick)]
    }

    fn value(&mut self, value: &Value) -> i64 {
        let graph = &self.case.graph;
        let word = |agent: &Self, node| agent.label(node).value().to_u64().unwrap_or(u64::MAX);
        match value {
            Value::Number(number) => *number,
            Value::Sum(a, b) => self.value(a) + self.value(b),
            Value::Product(a, b) => self.value(a) * self.value(b),
            Value::Modulo(a, b) => self.value(a) % b,
            Value::Phase => self.phase,
            Value::PhaseIs(index) => (self.phase == *index).into(),
            Value::Doubling => 1 << self.phase.min(5),
            Value::Distance => self.case.distance().map_or(0, |distance| distance.get()),
            Value::Level => self.level(),
            Value::Kappa => self.case.kappa.get(),
            Value::Param => self.program.param,
            Value::Memory(slot) => self.memory[*slot],
            Value::Away => self.offset.abs(),
            Value::Colour(stride, radius) => {
                let stride = self.value(stride);
                self.colour(stride, radius.unwrap_or(self.case.kappa.get() * self.level()), false)
            }
            Value::QuickColour(stride) => {
                let stride = self.value(stride);
                self.colour(stride, self.level() + 4, true)
            }
            Value::Port(node) => {
                let (node, forward) = self.place(*node);
                behind(graph, node, forward).map_or(2, |_| forward.into())
            }
            Value::SmallLabel(node) => word(self, *node).min(9) as i64,
            Value::Bit(node, index) => {
                self.label(*node).value().bit(&Natural::from(u64::from(*index))).into()
            }
            Value::BitLength(node) => (word(self, *node).ilog2() + 1).min(6).into(),
            Value::LogStar(node) => self.label(*node).value().log_star().into(),
            Value::IsLess(a, b) => (self.label(*a) < self.label(*b)).into(),
            Value::LabelIs(node, label) => (word(self, *node) == *label).into(),
            Value::PositionBit(index) => self.track[0] >> self.value(index) & 1,
            Value::PathEnd(side) => self.end(*side).map_or(0, |end| end.abs() + 1),
            Value::Cycle => {
                let n = graph.placed().len() as i64;
                let is_known =
                    self.span.1 - self.span.0 >= n || self.program.knows == Knows::Position;
                if graph.topology() == Topology::Cycle && is_known { n } else { 0 }
            }
        }
    }
}
