//! The world of the simulated agent. It shows the blown-up line, and turns simulated moves into real ones.
//!
//! Take D = 3, and a simulated agent that walks 4 nodes to the right from the first node of its segment. When it sets
//! out, a stage begins, and the real agent looks at both neighbours. After 3 rounds the simulated agent is in the next
//! segment and the stage is over, so the real agent dances one node to the right. The fourth round begins a new stage.
//!
//! The inner algorithm may wait for 10^18 rounds, or repeat a loop as often. So the simulation takes a whole leg at a
//! time, and skips what cannot change a dance.

use super::dance::{Dance, Dances};
use crate::lower_bound::oriented::NO_POSITIONS;
use linemeet_core::walk::Step;
use linemeet_core::{
    Agent, Distance, Error, Label, Move, Natural, Offset, Port, Round, Stop, World,
};

/// The first four rounds of a stage, which are the paper's step (I): left, right, right, left.
const LOOK: Move = Move::Sweep(-1);

/// The label at `position` of the line blown up by `factor`, whose original has the labels `original`.
///
/// The node with the label v becomes D nodes with the labels D v, D v + 1, ..., D v + D - 1.
pub(super) fn blown_label(
    factor: Distance,
    position: Offset,
    original: impl FnOnce(Offset) -> Result<Label, Stop>,
) -> Result<Label, Stop> {
    let d = factor.get();
    let label = original(position.div_euclid(d))?;
    // Labels can be too large for ordinary multiplication, so D v is a sum of shifts, one for each 1 in D.
    let mut blown = Natural::from(position.rem_euclid(d).unsigned_abs());
    for bit in (0..63u64).filter(|bit| d >> bit & 1 == 1) {
        blown = blown.add(&label.value().shifted(&bit.into()));
    }
    Ok(Label::new(blown)?)
}

pub(super) struct Simulation<'a, 'b> {
    real_agent: &'a mut Agent<'b>,
    factor: Distance,
    dances: Dances,
    /// Earlier phases have performed the stages up to this simulated round, so until then the real agent stands still.
    resume: Round,
    /// The simulated rounds so far.
    clock: Round,
    /// Where the simulated agent is, from its start.
    at: Offset,
    /// The stage that is under way, if any.
    stage: Option<Stage>,
    /// Why the real agent cannot go on. It is kept apart, because the simulated agent would take a limit for its own.
    pub real_stop: Option<Stop>,
}

/// The segments that the simulated agent has been in during one stage.
#[derive(Clone, Copy)]
struct Stage {
    first: Offset,
    leftmost: Offset,
    rightmost: Offset,
}

impl<'a, 'b> Simulation<'a, 'b> {
    pub fn new(
        real_agent: &'a mut Agent<'b>,
        factor: Distance,
        dances: Dances,
        resume: Round,
    ) -> Self {
        Self { real_agent, factor, dances, resume, clock: 0, at: 0, stage: None, real_stop: None }
    }

    /// The segment that the simulated agent is in.
    fn segment(&self) -> Offset {
        self.at.div_euclid(self.factor.get())
    }

    /// The simulated rounds before the real agent has something to do.
    fn idle_rounds(&self) -> Round {
        let d = self.factor.get();
        if self.clock < self.resume { self.resume - self.clock } else { d - self.clock % d }
    }

    fn moves_of(&self, dance: Dance) -> [Move; 3] {
        let one = |sign: i8| if sign == 0 { Move::Wait(1) } else { Move::Walk(sign.into()) };
        self.dances.moves(dance).map(one)
    }

    /// Simulates one leg: so many rounds at one velocity. It is cut where stages end.
    fn simulate_leg(&mut self, Step { velocity, rounds }: Step) -> Result<(), Stop> {
        let d = self.factor.get();
        let mut rounds_left = rounds;
        while rounds_left > 0 {
            let stage_begins = self.clock >= self.resume && self.stage.is_none();
            if stage_begins && velocity == 0 && rounds_left >= d {
                // Whole stages of waiting are all alike, so the real agent does them as one repeat.
                let stages = rounds_left / d;
                let [first, second, third] = self.moves_of(Dance::Stay);
                self.real_agent.repeat(stages, &[LOOK, first, second, third])?;
                self.clock += stages * d;
                rounds_left -= stages * d;
                continue;
            }
            if stage_begins {
                self.real_agent.repeat(1, &[LOOK])?;
                let first = self.segment();
                self.stage = Some(Stage { first, leftmost: first, rightmost: first });
            }
            let rounds = rounds_left.min(self.idle_rounds());
            self.clock += rounds;
            self.at += velocity * rounds;
            rounds_left -= rounds;
            self.update_stage()?;
        }
        Ok(())
    }

    /// Notes the segment that has been reached. If the stage is over, the real agent dances.
    fn update_stage(&mut self) -> Result<(), Stop> {
        let segment = self.segment();
        let Some(stage) = &mut self.stage else { return Ok(()) };
        stage.leftmost = stage.leftmost.min(segment);
        stage.rightmost = stage.rightmost.max(segment);
        if self.clock % self.factor.get() == 0 {
            let Stage { first, leftmost, rightmost } = *stage;
            let dance = Dance::of(leftmost - first, rightmost - first, segment - first)
                .ok_or_else(|| Error::Disagreement("a stage fits no dance".into()))?;
            self.real_agent.repeat(1, &self.moves_of(dance))?;
            self.stage = None;
        }
        Ok(())
    }

    /// Simulates a loop that takes these legs `times` times.
    fn simulate_loop(&mut self, legs: &[Step], times: i64) -> Result<(), Stop> {
        let period: Round = legs.iter().map(|leg| leg.rounds).sum();
        let is_closed = legs.iter().map(|leg| leg.displacement()).sum::<Offset>() == 0;
        let mut turns_left = times;
        while turns_left > 0 {
            let idle_rounds = self.idle_rounds();
            for &leg in legs {
                self.simulate_leg(leg)?;
            }
            turns_left -= 1;
            // Further turns of a closed loop visit nothing new. Those that end before the stage does are skipped.
            if is_closed {
                let turns_within_stage = (idle_rounds - 1) / period;
                let skipped = (turns_within_stage - 1).clamp(0, turns_left);
                self.clock += skipped * period;
                turns_left -= skipped;
            }
        }
        Ok(())
    }
}

impl World for Simulation<'_, '_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        blown_label(self.factor, offset, |segment| self.real_agent.label(segment))
    }

    fn port(&mut self, _offset: Offset) -> Result<Option<Port>, Stop> {
        Ok(Some(Port::Zero))
    }

    fn position_bit(&mut self, _index: u64) -> Result<bool, Stop> {
        Err(Error::Algorithm(NO_POSITIONS.into()).into())
    }

    fn moved(&mut self, steps: &[Step], times: i64) -> Result<(), Stop> {
        self.simulate_loop(steps, times).inspect_err(|stop| self.real_stop = Some(stop.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::walk::{Briefing, Cursor};
    use linemeet_core::world::conformance;
    use linemeet_core::{Algorithm, Graph, Kappa, Limits, Topology, View};

    #[test]
    fn each_label_becomes_d_labels() {
        let original = |node: Offset| Ok(Label::new([5, 2][node as usize])?);
        let factor = Distance::new(3).unwrap();
        let blown = [0, 1, 2, 3, 4, 5].map(|at| blown_label(factor, at, original).unwrap());
        assert_eq!(blown, [15, 16, 17, 6, 7, 8].map(|label| Label::new(label).unwrap()));
    }

    /// Looks around, and then has the blown-up line checked.
    struct Checking;

    impl Algorithm for Checking {
        fn name(&self) -> &str {
            "checking"
        }

        fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
            agent.sweep(20)?;
            let mut simulation = Simulation::new(agent, Distance::new(3)?, Dances::PAPER, 0);
            Ok(conformance::check(&mut simulation)?)
        }
    }

    #[test]
    fn the_blown_up_line_is_a_world() {
        let labels = [41, 3, 70_000, 12, 9].map(|label| Label::new(label).unwrap());
        let line = Graph::new(Topology::Line, labels).unwrap();
        let briefing = Briefing::new(Distance::ONE, Kappa::default(), Limits::default());
        let (_, next) =
            Cursor::default().play(&Checking, &mut View::new(&line, 2), &briefing).unwrap();
        assert!(next.is_ok());
    }
}
