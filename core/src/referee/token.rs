//! One agent as the referee moves it.

use crate::walk::{Briefing, Cursor, Itinerary, Step};
use crate::{Algorithm, Error, Graph, MAX_ROUNDS, Position, Result, Round, Topology, View};
use std::collections::VecDeque;

/// So many moves of phases that are known to repeat are still run one by one.
const REPEATS_RUN: u64 = 10_000;

/// Something that a token is in the middle of, and that repeats every `period` rounds while it lasts.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub(super) period: Round,
    pub(super) done: Round,
    pub(super) left: Round,
    /// It stays on the positions `low..=high`.
    pub(super) low: Position,
    pub(super) high: Position,
}

/// Steps that are made once, or that end where they began and are made several times. A velocity of 1
/// leads to larger positions.
#[derive(Default)]
struct Stretch {
    steps: Vec<Step>,
    /// The rounds and the edges of one lap.
    period: Round,
    edges: i64,
    /// The rounds of all laps.
    rounds: Round,
    low: Position,
    high: Position,
}

pub(super) struct Token<'a> {
    algorithm: &'a dyn Algorithm,
    briefing: Briefing,
    graph: &'a Graph,
    start: Position,
    view: View<'a>,
    next_phase: Option<Cursor>,
    /// It keeps the agent's memory alive.
    last_phase: Itinerary,
    /// If its phases are known to repeat, the moves of them that are still to be run.
    repeats_to_run: Option<u64>,
    queue: VecDeque<Stretch>,
    stretch: Stretch,
    stretch_done: Round,
    index: usize,
    step_done: Round,
    /// On a cycle it is not reduced.
    position: Position,
    edges: i64,
}

impl<'a> Token<'a> {
    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        briefing: Briefing,
        graph: &'a Graph,
        start: Position,
        repeats: bool,
    ) -> Self {
        Self {
            algorithm,
            briefing,
            graph,
            start,
            view: View::new(graph, start),
            next_phase: Some(Cursor::default()),
            last_phase: Itinerary::default(),
            repeats_to_run: repeats.then_some(REPEATS_RUN),
            queue: VecDeque::new(),
            stretch: Stretch::default(),
            stretch_done: 0,
            index: 0,
            step_done: 0,
            position: start,
            edges: 0,
        }
    }

    /// Makes it wait before its first phase.
    pub(super) fn sleep(&mut self, rounds: Round) {
        self.enqueue(&mut self.start.clone(), [Step { velocity: 0, rounds }], 1);
    }

    pub(super) fn node(&self) -> Position {
        self.graph.node_at(self.position)
    }

    /// The edges walked so far.
    pub(super) fn edges(&self) -> i64 {
        self.edges
    }

    /// The length of the cycle. A line or path is part of a cycle too long to go round.
    pub(super) fn ring(&self) -> i64 {
        let is_cycle = self.graph.topology() == Topology::Cycle;
        self.graph.nodes().filter(|_| is_cycle).unwrap_or(i64::MAX)
    }

    /// What is left of the current step, which is at least one round.
    pub(super) fn step(&mut self) -> Result<Step> {
        while self.stretch_done == self.stretch.rounds {
            match self.queue.pop_front() {
                Some(stretch) => {
                    self.stretch = stretch;
                    (self.stretch_done, self.index, self.step_done) = (0, 0, 0);
                }
                None => self.run_phase()?,
            }
        }
        let step = self.stretch.steps[self.index];
        Ok(Step { rounds: step.rounds - self.step_done, ..step })
    }

    /// After [`Self::step`]: that step, and the stretch that it is part of.
    pub(super) fn motions(&self) -> [Motion; 2] {
        let Stretch { period, rounds, low, high, .. } = self.stretch;
        let step = self.stretch.steps[self.index];
        let left = step.rounds - self.step_done;
        let end = self.position + step.velocity * left;
        let of_step = Motion {
            period: if step.velocity == 0 { 1 } else { self.ring() },
            done: self.step_done,
            left,
            low: self.position.min(end),
            high: self.position.max(end),
        };
        let done = self.stretch_done;
        [of_step, Motion { period, done, left: rounds - done, low, high }]
    }

    pub(super) fn advance(&mut self, mut rounds: Round) -> Result<()> {
        while rounds > 0 {
            let step = self.step()?;
            let Stretch { period, edges, rounds: total, .. } = self.stretch;
            let ahead = rounds.min(total - self.stretch_done);
            let passed = if total > period && ahead >= period {
                self.edges += ahead / period * edges;
                ahead / period * period
            } else {
                let part = rounds.min(step.rounds);
                self.position += step.velocity * part;
                self.edges += step.velocity.abs() * part;
                self.step_done += part;
                if part == step.rounds {
                    self.index = (self.index + 1) % self.stretch.steps.len();
                    self.step_done = 0;
                }
                part
            };
            self.stretch_done += passed;
            rounds -= passed;
        }
        Ok(())
    }

    fn run_phase(&mut self) -> Result<()> {
        self.briefing.limits.budget.check()?;
        let mut before = self.next_phase.ok_or_else(|| {
            Error::Disagreement("a walk ended before the referee's last round".into())
        })?;
        // The limit on moves only has to end a phase that never ends.
        before.moves = 0;
        let (itinerary, after) = before.play(self.algorithm, &mut self.view, &self.briefing)?;
        self.next_phase = after.ok();

        let heading = self.graph.forward(self.start).sign();
        let turned = |step: Step| Step { velocity: heading * step.velocity, ..step };
        let mut sent_to = self.start + heading * before.offset;
        let is_repeat = self.algorithm.repeats_from().is_some_and(|first| first <= before.phase);
        if let (Ok(after), Some(to_run)) = (after, &mut self.repeats_to_run)
            && is_repeat
        {
            *to_run = to_run.saturating_sub(after.moves);
            if *to_run == 0 && after.offset == before.offset && after.clock > before.clock {
                let laps = MAX_ROUNDS / (after.clock - before.clock) + 1;
                self.enqueue(&mut sent_to, itinerary.steps().map(turned), laps);
                return Ok(());
            }
        }
        for (steps, laps) in itinerary.stretches() {
            self.enqueue(&mut sent_to, steps.iter().copied().map(turned), laps);
        }
        self.last_phase = itinerary;
        Ok(())
    }

    /// `sent_to` is where the agent would be if a path had no ends.
    fn enqueue(
        &mut self,
        sent_to: &mut Position,
        steps: impl IntoIterator<Item = Step>,
        laps: i64,
    ) {
        let is_path = self.graph.topology() == Topology::Path;
        let real = |position| if is_path { self.graph.node_at(position) } else { position };
        let mut stretch =
            Stretch { low: real(*sent_to), high: real(*sent_to), ..Stretch::default() };
        for Step { velocity, rounds } in steps {
            let from = *sent_to;
            *sent_to += velocity * rounds;
            let walked = (real(*sent_to) - real(from)).abs();
            let returning = (real(from) - from).abs().min(rounds - walked);
            let parts = [(0, returning), (velocity, walked), (0, rounds - returning - walked)];
            let parts = parts.map(|(velocity, rounds)| Step { velocity, rounds });
            stretch.steps.extend(parts.into_iter().filter(|part| part.rounds > 0));
            stretch.period += rounds;
            stretch.edges += walked;
            stretch.low = stretch.low.min(real(*sent_to));
            stretch.high = stretch.high.max(real(*sent_to));
        }
        stretch.rounds = stretch.period * laps;
        self.queue.push_back(stretch);
    }
}
