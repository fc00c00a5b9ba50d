//! The blow-up as an algorithm, which simulates the one inside it.

use super::dance::{Dance, Dances};
use crate::lower_bound::oriented::{NO_POSITIONS, needs_no_position};
use linemeet_core::walk::{Briefing, Cursor, Step};
use linemeet_core::{
    Agent, Algorithm, Distance, Error, Label, Limit, MAX_ROUNDS, Move, Natural, Offset, Params,
    Port, Round, Stop, World,
};
use linemeet_search::Result;

/// The rounds of one of the paper's phases: four to look, three to dance.
const STAGE_ROUNDS: Round = 7;

/// The paper's A_rv-adj, for agents that start together on adjacent nodes of an oriented line.
///
/// It simulates an algorithm for distance D on the line in which the node v has become the D nodes
/// D v, ..., D v + D - 1. Where that one meets in T rounds, this one meets within 7 ceil(T / D).
///
/// Its phase i simulates from the beginning, which brings back the inner algorithm's memory, and performs 2^i
/// of the paper's 7-round phases, which are called stages here. That at most doubles the work.
pub struct BlowUp<'a> {
    pub(super) inner: &'a dyn Algorithm,
    pub(super) factor: Distance,
    dances: Dances,
    name: String,
}

impl<'a> BlowUp<'a> {
    /// What the name `blow-up:D:INNER` begins with.
    pub const PREFIX: &'static str = "blow-up:";

    /// The blow-up of `inner` by the factor D.
    pub fn new(inner: &'a dyn Algorithm, factor: Distance) -> Result<Self> {
        needs_no_position(inner)?;
        let name = format!("{}{factor}:{}", Self::PREFIX, inner.name());
        Ok(Self { inner, factor, dances: Dances::PAPER, name })
    }

    /// The same with other dances. Its name loads no algorithm, so that no case replays with the paper's.
    pub fn with_dances(self, dances: Dances) -> Self {
        Self { dances, name: format!("altered {}", self.name), ..self }
    }

    /// 7 ceil(T / D), for an inner meeting time T.
    pub fn allowed(&self, inner_time: Round) -> Round {
        let stages = (inner_time - 1).div_euclid(self.factor.get()) + 1;
        stages.saturating_mul(STAGE_ROUNDS)
    }
}

/// The label at `position` of the line blown up by `factor`, whose original has the labels `original`.
pub(super) fn blown_label(
    factor: Distance,
    position: Offset,
    original: impl FnOnce(Offset) -> Result<Label, Stop>,
) -> Result<Label, Stop> {
    let (d, label) = (factor.get(), original(position.div_euclid(factor.get()))?);
    let multiples =
        (0..63u64).filter(|i| d >> i & 1 == 1).map(|i| label.value().shifted(&i.into()));
    let within = Natural::from(position.rem_euclid(d).unsigned_abs());
    Ok(Label::new(multiples.fold(within, |sum, multiple| sum.add(&multiple)))?)
}

impl Algorithm for BlowUp<'_> {
    fn name(&self) -> &str {
        &self.name
    }

    fn params(&self) -> Params {
        self.inner.params()
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let d = self.factor.get();
        let simulated = |phases: u64| ((1 << phases.min(62)) - 1).min(MAX_ROUNDS / d) * d;
        let (resume, horizon) = (simulated(index), simulated(index + 1));
        if resume == horizon {
            return Err(Stop::Limit(Limit::Horizon));
        }
        let mut limits = agent.limits();
        limits.horizon = horizon;
        let briefing = Briefing::new(self.factor, agent.kappa(), limits);
        let mut simulation =
            Simulation { blow_up: self, agent, resume, clock: 0, at: 0, stage: None, stop: None };
        let mut cursor = Cursor::default();
        // It keeps the inner algorithm's memory for the next phase.
        let mut _last_phase;
        while cursor.clock < horizon {
            let next;
            (_last_phase, next) = cursor.play(self.inner, &mut simulation, &briefing)?;
            match (simulation.stop.take(), next) {
                (Some(stop), _) => return Err(stop),
                (None, Ok(next)) => cursor = next,
                (None, Err(Limit::Horizon)) => break,
                (None, Err(limit)) => return Err(Stop::Limit(limit)),
            }
        }
        Ok(())
    }
}

/// The blown-up line as the simulated agent sees it. Its moves drive the real agent.
struct Simulation<'a, 'b> {
    blow_up: &'a BlowUp<'a>,
    agent: &'a mut Agent<'b>,
    /// The simulated rounds that earlier phases have performed.
    resume: Round,
    clock: Round,
    at: Offset,
    stage: Option<Stage>,
    /// Why the real agent cannot go on. The simulation would take it for its own horizon.
    stop: Option<Stop>,
}

/// The segments that the simulated agent has been in during the current stage.
#[derive(Clone, Copy)]
struct Stage {
    first: Offset,
    leftmost: Offset,
    rightmost: Offset,
}

/// Step (I): left, right, right, left.
const LOOK: Move = Move::Sweep(-1);

impl Simulation<'_, '_> {
    /// The simulated rounds before the real agent has something to do.
    fn idle_rounds(&self) -> Round {
        let d = self.blow_up.factor.get();
        if self.clock < self.resume { self.resume - self.clock } else { d - self.clock % d }
    }

    fn stage_moves(&self, dance: Dance) -> [Move; 3] {
        let one = |sign: i8| if sign == 0 { Move::Wait(1) } else { Move::Walk(sign.into()) };
        self.blow_up.dances.moves(dance).map(one)
    }

    fn simulate(&mut self, Step { velocity, mut rounds }: Step) -> Result<(), Stop> {
        let d = self.blow_up.factor.get();
        while rounds > 0 {
            if self.clock >= self.resume && self.stage.is_none() {
                if velocity == 0 && rounds >= d {
                    let [a, b, c] = self.stage_moves(Dance::Stay);
                    self.agent.repeat(rounds / d, &[LOOK, a, b, c])?;
                    (self.clock, rounds) = (self.clock + rounds / d * d, rounds % d);
                    continue;
                }
                self.agent.repeat(1, &[LOOK])?;
                let first = self.at.div_euclid(d);
                self.stage = Some(Stage { first, leftmost: first, rightmost: first });
            }
            let now = rounds.min(self.idle_rounds());
            (self.clock, self.at, rounds) =
                (self.clock + now, self.at + velocity * now, rounds - now);
            let (Some(stage), last) = (&mut self.stage, self.at.div_euclid(d)) else { continue };
            (stage.leftmost, stage.rightmost) =
                (stage.leftmost.min(last), stage.rightmost.max(last));
            if self.clock % d == 0 {
                let Stage { first, leftmost, rightmost } = *stage;
                let dance = Dance::of(leftmost - first, rightmost - first, last - first)
                    .ok_or_else(|| Error::Disagreement("a stage fits no dance".into()))?;
                self.agent.repeat(1, &self.stage_moves(dance))?;
                self.stage = None;
            }
        }
        Ok(())
    }

    fn simulate_all(&mut self, steps: &[Step], mut times: i64) -> Result<(), Stop> {
        let period: Round = steps.iter().map(|step| step.rounds).sum();
        let is_closed = steps.iter().map(|step| step.displacement()).sum::<Offset>() == 0;
        while times > 0 {
            let idle = self.idle_rounds();
            steps.iter().try_for_each(|&step| self.simulate(step))?;
            // Further turns of a closed loop within the same stage visit nothing new.
            let skipped = if is_closed { ((idle - 1) / period - 1).clamp(0, times - 1) } else { 0 };
            self.clock += skipped * period;
            times -= 1 + skipped;
        }
        Ok(())
    }
}

impl World for Simulation<'_, '_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        blown_label(self.blow_up.factor, offset, |segment| self.agent.label(segment))
    }

    fn port(&mut self, _offset: Offset) -> Result<Option<Port>, Stop> {
        Ok(Some(Port::Zero))
    }

    fn position_bit(&mut self, _index: u64) -> Result<bool, Stop> {
        Err(Error::Algorithm(NO_POSITIONS.into()).into())
    }

    fn moved(&mut self, steps: &[Step], times: i64) -> Result<(), Stop> {
        self.simulate_all(steps, times).inspect_err(|stop| self.stop = Some(stop.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::algorithms::KnownDistance;
    use linemeet_core::world::conformance;
    use linemeet_core::{Graph, Kappa, Limits, Topology, View};

    /// Looks around, and then has the blown-up line checked.
    struct Checking;

    impl Algorithm for Checking {
        fn name(&self) -> &str {
            "checking"
        }

        fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
            agent.sweep(20)?;
            let blow_up = &BlowUp::new(&KnownDistance, Distance::new(3)?).unwrap();
            let mut simulation =
                Simulation { blow_up, agent, resume: 0, clock: 0, at: 0, stage: None, stop: None };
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
