//! The referee: two tokens that move through the ports of the graph, one round at a time.
//!
//! It is slow and small so that it can be trusted. It shares the algorithm and the agent's handle with
//! the rest of the crate, and nothing about legs, frames, repeating phases or meetings.

use crate::walk::{Briefing, Cursor, Step};
use crate::{Algorithm, Case, Graph, Limits, Port, Position, Result, Round, Topology, View};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use std::ops::Range;

/// Steps through `case` for at most `rounds` rounds, and returns the time and node of the first meeting.
pub fn first_meeting(
    algorithm: &dyn Algorithm,
    case: &Case,
    rounds: Round,
) -> Result<Option<(Round, Position)>> {
    case.validate(algorithm)?;
    match case.graph.nodes() {
        None => play(algorithm, case, rounds, &Line::new(&case.graph)),
        Some(nodes) => play(algorithm, case, rounds, &Finite::new(&case.graph, nodes)),
    }
}

fn play(
    algorithm: &dyn Algorithm,
    case: &Case,
    rounds: Round,
    network: &impl Network,
) -> Result<Option<(Round, Position)>> {
    // `rounds` bounds the work, so the moves need no limit of their own.
    let limits = Limits::new(rounds.clamp(1, crate::MAX_ROUNDS), crate::MAX_ROUNDS)?;
    let briefing = Briefing::new(case.distance()?, case.kappa, limits);
    let [mut early, mut late] = case.starts.map(|start| Token::new(&case.graph, start));
    late.step = Step { velocity: 0, rounds: case.delay };
    let mut time = 0;
    while time < rounds {
        early.fetch(algorithm, &briefing)?;
        late.fetch(algorithm, &briefing)?;
        let together = early.step.rounds.min(late.step.rounds).min(rounds - time);
        // Nothing can change while both wait.
        if early.step.velocity != 0 || late.step.velocity != 0 {
            let (mut a, mut b) = (early.place, late.place);
            for done in 0..together {
                a.move_once(early.step.velocity, network);
                b.move_once(late.step.velocity, network);
                if a.node == b.node {
                    return Ok(Some((time + done + 1, a.node)));
                }
            }
            (early.place, late.place) = (a, b);
        }
        time += together;
        early.step.rounds -= together;
        late.step.rounds -= together;
    }
    Ok(None)
}

/// The edges of the graph, each with a port at either end.
trait Network {
    /// The node behind a port, and the port by which it is entered; `None` if there is no such port.
    fn follow(&self, node: Position, port: Port) -> Option<(Position, Port)>;
}

struct Line {
    /// Sorted.
    flipped: Vec<Position>,
    /// From the first of them to the last. Most rounds are spent outside it.
    hull: Range<Position>,
}

impl Line {
    fn new(graph: &Graph) -> Self {
        let flipped = Vec::from_iter(graph.flipped().iter().copied());
        let hull =
            flipped.first().zip(flipped.last()).map_or(0..0, |(&first, &last)| first..last + 1);
        Self { flipped, hull }
    }

    /// The port that leads to the next larger position.
    #[inline]
    fn up(&self, node: Position) -> Port {
        let is_flipped = self.hull.contains(&node) && self.flipped.binary_search(&node).is_ok();
        if is_flipped { Port::One } else { Port::Zero }
    }
}

impl Network for Line {
    #[inline(always)]
    fn follow(&self, node: Position, port: Port) -> Option<(Position, Port)> {
        Some(if port == self.up(node) {
            (node + 1, self.up(node + 1).other())
        } else {
            (node - 1, self.up(node - 1))
        })
    }
}

/// An arc carries the port by which it leaves and the port by which it enters.
struct Finite(DiGraph<(), (Port, Port)>);

impl Finite {
    fn new(graph: &Graph, n: i64) -> Self {
        let is_path = graph.topology() == Topology::Path;
        let port = |node: Position, unflipped: Port| match node {
            _ if is_path && (node == 0 || node == n - 1) => Port::Zero,
            _ if graph.flipped().contains(&node) => unflipped.other(),
            _ => unflipped,
        };
        let arcs = (0..n - i64::from(is_path)).flat_map(|p| {
            let q = (p + 1) % n;
            let (up, down) = (port(p, Port::Zero), port(q, Port::One));
            [(p as u32, q as u32, (up, down)), (q as u32, p as u32, (down, up))]
        });
        Self(DiGraph::from_edges(arcs))
    }
}

impl Network for Finite {
    #[inline]
    fn follow(&self, node: Position, port: Port) -> Option<(Position, Port)> {
        let arc = self.0.edges(NodeIndex::new(node as usize)).find(|arc| arc.weight().0 == port)?;
        Some((arc.target().index() as Position, arc.weight().1))
    }
}

/// Where a token is, and which way it faces.
#[derive(Clone, Copy)]
struct Place {
    node: Position,
    /// The port of `node` that the agent takes to be forward.
    forward: Port,
    /// How far past an end of a path the agent has been sent; negative backward.
    overshoot: i64,
}

impl Place {
    #[inline(always)]
    fn move_once(&mut self, velocity: i64, network: &impl Network) {
        if velocity == 0 {
            return;
        }
        let exit = if velocity > 0 { self.forward } else { self.forward.other() };
        match network.follow(self.node, exit).filter(|_| self.overshoot == 0) {
            Some((node, entry)) => {
                (self.node, self.forward) = (node, if velocity > 0 { entry.other() } else { entry })
            }
            None => self.overshoot += velocity,
        }
    }
}

struct Token<'a> {
    view: View<'a>,
    place: Place,
    /// What is left of the current step.
    step: Step,
    /// What is left of the current phase.
    steps: Box<dyn Iterator<Item = Step>>,
    next_phase: Option<Cursor>,
}

impl<'a> Token<'a> {
    fn new(graph: &'a Graph, node: Position) -> Self {
        let (step, steps) = (Step { velocity: 0, rounds: 0 }, Box::new(std::iter::empty()));
        let (view, next_phase) = (View::new(graph, node), Some(Cursor::default()));
        let place = Place { node, forward: Port::Zero, overshoot: 0 };
        Self { view, place, step, steps, next_phase }
    }

    /// Makes sure that the current step has a round left.
    fn fetch(&mut self, algorithm: &dyn Algorithm, briefing: &Briefing) -> Result<()> {
        while self.step.rounds == 0 {
            if let Some(step) = self.steps.next() {
                self.step = step;
            } else if let Some(cursor) = self.next_phase {
                let (itinerary, next) = cursor.play(algorithm, &mut self.view, briefing)?;
                let stretches: Vec<_> = itinerary
                    .stretches()
                    .map(|(steps, times)| (steps.to_vec(), times as usize))
                    .collect();
                let written_out = |(steps, times): (Vec<Step>, usize)| {
                    let length = steps.len() * times;
                    steps.into_iter().cycle().take(length)
                };
                (self.steps, self.next_phase) =
                    (Box::new(stretches.into_iter().flat_map(written_out)), next.ok());
            } else {
                return Err(crate::Error::Disagreement(
                    "a walk ended before the referee's last round".into(),
                ));
            }
        }
        Ok(())
    }
}
