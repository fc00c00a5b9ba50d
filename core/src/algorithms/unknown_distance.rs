//! Section 5 of the paper: rendezvous at an unknown distance in O(D^2 (log* l)^3).

use crate::colouring::Colour;
use crate::{Agent, Algorithm, Bound, Error, Move, Result, Round, Setting, Source, Stop, Topology};

/// The paper's algorithm for agents that know nothing. Phase i here is its phase g = i + 1.
#[derive(Clone, Copy, Debug)]
pub struct UnknownDistance;

impl UnknownDistance {
    /// The string S: the colour's two bits, with 0011 for 0 and 1100 for 1, and then a 1.
    pub fn schedule(colour: Colour) -> [bool; 9] {
        let (high, low) = (colour == Colour::Two, colour == Colour::One);
        [high, high, !high, !high, low, low, !low, !low, true]
    }
}

impl Algorithm for UnknownDistance {
    fn name(&self) -> &str {
        "unknown-distance"
    }

    /// On the infinite line.
    fn source(&self) -> Option<Source> {
        Some(Source::new("unknown-distance.lua", include_str!("twins/unknown-distance.lua")))
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        // The horizon ends the walk before a product below can overflow: each at most doubles per phase.
        let g = index as i64 + 1;
        let radius = 1 << (1 + g.ilog2());
        let strides = agent.kappa().times(agent.level()?);

        // Stage 0: wait.
        agent.wait(36 * radius * strides)?;

        // Stage 1: colouring.
        agent.sweep(g * strides)?;
        let colour = agent.colour(g)?;

        // Stage 2: search.
        let block = |search| if search { Move::Sweep(radius) } else { Move::Wait(4 * radius) };
        agent.repeat(strides, &Self::schedule(colour).map(block))
    }

    /// The end of the early agent's epoch that the lemma for the case at hand names. Where that index
    /// has a logarithm that is no integer, it is rounded up.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if setting.topology != Topology::Line {
            return Ok(Bound::NONE);
        }
        let d = i128::from(setting.distance.get());
        let [alpha, beta] = setting.levels.map(|level| i128::from(level.get()));
        let critical = 1 + d.ilog2();
        let first = |epochs: u32, level: i128| {
            first_epochs(epochs, level * i128::from(setting.kappa.get()))
        };
        let end_of = |epoch: u32| first(epoch, alpha);
        let log_of_ratio =
            |over: i128, under: i128| (0..).find(|&k| under << k >= over).unwrap_or_default();
        let crossover = critical + log_of_ratio(alpha, 1);

        let while_both_are_awake = if alpha == beta {
            // Lemmas 5.14 and 5.17.
            Bound::within(end_of(critical)?).from_delay((4 << critical) + 1, end_of(critical + 2)?)
        } else if beta > (12 * d * d).saturating_mul(alpha) {
            Bound::within(end_of(critical + 1)?) // Lemma 5.19.
        } else if beta > 4 * alpha {
            Bound::within(end_of(critical + log_of_ratio(beta, alpha) + 1)?) // Lemma 5.20.
        } else if beta > alpha {
            Bound::within(end_of(critical + 2)?) // Lemmas 5.21 and 5.22.
        } else if alpha > 4 * d * beta {
            // Lemma 5.26 if the late agent is the first to finish the critical epoch, else Lemma 5.25.
            let level_pegging = end_of(critical)? - first(critical, beta)?;
            Bound::within(end_of(critical + 2)?).from_delay(level_pegging, end_of(critical + 1)?)
        } else if alpha > 4 * beta {
            Bound::within(end_of(crossover + 2)?) // Lemma 5.27.
        } else {
            Bound::within(end_of(crossover + 1)?) // Lemmas 5.28 and 5.29.
        };
        Ok(while_both_are_awake.from_delay(end_of(critical)?, end_of(critical)?)) // Lemma 5.13.
    }
}

/// Fact 5.3: the rounds in the first `epochs` epochs, for an agent with kappa * level = `strides`.
fn first_epochs(epochs: u32, strides: i128) -> Result<Round> {
    if epochs > 31 {
        return Err(Error::Overflow);
    }
    super::rounds(2 * strides * (25 * (1 << (2 * epochs)) - (1 << epochs) - 24))
}
