//! The blow-up as an algorithm, which simulates the one inside it.
//!
//! With D = 10, an inner algorithm that meets in 95 rounds needs 10 stages, so the blow-up meets within 70 rounds.

use super::dance::Dances;
use super::simulation::Simulation;
use crate::lower_bound::oriented::needs_no_position;
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{Agent, Algorithm, Distance, Limit, MAX_ROUNDS, Params, Round, Stop};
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

impl Algorithm for BlowUp<'_> {
    fn name(&self) -> &str {
        &self.name
    }

    fn params(&self) -> Params {
        self.inner.params()
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        // The phases before phase i have performed 1 + 2 + ... = 2^i - 1 stages, of D simulated rounds each.
        let d = self.factor.get();
        let rounds_before = |phase: u64| {
            let stages: Round = (1 << phase.min(62)) - 1;
            stages.min(MAX_ROUNDS / d) * d
        };
        let (resume, horizon) = (rounds_before(index), rounds_before(index + 1));
        if resume == horizon {
            return Err(Stop::Limit(Limit::Horizon));
        }
        let mut limits = agent.limits();
        limits.horizon = horizon;
        let briefing = Briefing::new(self.factor, agent.kappa(), limits);
        let mut simulation = Simulation::new(agent, self.factor, self.dances, resume);
        let mut cursor = Cursor::default();
        // An itinerary holds the inner algorithm's memory, so each must live until the next phase has been played.
        let mut _itinerary;
        while cursor.clock < horizon {
            let next;
            (_itinerary, next) = cursor.play(self.inner, &mut simulation, &briefing)?;
            match (simulation.real_stop.take(), next) {
                (Some(stop), _) => return Err(stop),
                (None, Ok(next)) => cursor = next,
                // The simulation's horizon is only the end of this phase.
                (None, Err(Limit::Horizon)) => break,
                (None, Err(limit)) => return Err(Stop::Limit(limit)),
            }
        }
        Ok(())
    }
}
