//! CarefulWalk, of Bourreau, Narayanan and Nolin: agents that would swap the ends of an edge meet on one.
//!
//! The phases here take every step in four rounds, which any engine can follow, but slowly. The fast ones
//! ask for [`Algorithm::careful_inner`], and open its steps only where the agents are near.

use crate::world::Step;
use crate::{
    Agent, Algorithm, Bound, Crossing, Error, Knows, Limits, MAX_ROUNDS, Params, Result, Round,
    Rules, Setting, Stop,
};
use std::borrow::Cow;

/// Another algorithm with each round made as four. After those of a step from p to q the agent is on p, on q,
/// on whichever has the larger label, and on q.
///
/// If the plain agents meet or cross by time t at the delay `ceil(tau / 4)`, these meet by 4 t at the delay tau.
#[derive(Clone)]
pub struct Careful<'a> {
    name: Cow<'a, str>,
    inner: &'a dyn Algorithm,
}

impl<'a> Careful<'a> {
    /// What the name `careful:INNER` begins with.
    pub const PREFIX: &'static str = "careful:";
    /// The rounds that one round of the inner algorithm becomes.
    pub const ROUNDS: Round = 4;

    /// CarefulWalk around `inner`.
    pub fn new(inner: &'a dyn Algorithm) -> Result<Self> {
        if inner.careful_inner().is_some() {
            let name = inner.name();
            return Err(Error::Algorithm(format!(
                "{name} is careful already; leave out `careful:`"
            )));
        }
        Ok(Self { name: format!("{}{}", Self::PREFIX, inner.name()).into(), inner })
    }

    pub(super) const fn named(name: &'a str, inner: &'a dyn Algorithm) -> Self {
        Self { name: Cow::Borrowed(name), inner }
    }

    /// So many careful rounds in plain ones, rounded up.
    #[doc(hidden)]
    pub fn plain_rounds(rounds: Round) -> Round {
        (rounds + Self::ROUNDS - 1) / Self::ROUNDS
    }

    /// The rules under which the inner algorithm's bound gives one for this.
    fn inner_rules(&self) -> Rules {
        Rules { crossing: Crossing::Meet, ..self.claimed_under() }
    }
}

impl Algorithm for Careful<'_> {
    fn name(&self) -> &str {
        &self.name
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        agent.with_gait(carefully, |agent| self.inner.phase(index, agent))
    }

    fn knows(&self) -> Knows {
        self.inner.knows()
    }

    /// Lemma 3.1.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if !self.inner.claimed_under().covers(self.inner_rules()) {
            return Ok(Bound::NONE);
        }
        let plain = self.inner.bound(&Setting { rules: self.inner_rules(), ..setting.clone() })?;
        let mut bound = Bound::within(0);
        for (delay, _) in plain.pieces(0, MAX_ROUNDS / Self::ROUNDS) {
            let Some(rounds) = plain.at(delay) else { return Ok(Bound::NONE) };
            let rounds = rounds.checked_mul(Self::ROUNDS).ok_or(Error::Overflow)?;
            bound = bound.from_delay(Self::ROUNDS * (delay - 1) + 1, rounds);
        }
        Ok(bound)
    }

    fn claimed_under(&self) -> Rules {
        Rules { oriented: self.inner.claimed_under().oriented, ..Rules::default() }
    }

    fn params(&self) -> Params {
        self.inner.params()
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings()
    }

    fn check_size(&self, setting: &Setting, limits: Limits) -> Result<()> {
        self.inner.check_size(setting, limits)
    }

    fn careful_inner(&self) -> Option<&dyn Algorithm> {
        Some(self.inner)
    }
}

fn carefully(agent: &mut Agent<'_>, Step { velocity, rounds }: Step) -> Result<(), Stop> {
    if velocity == 0 {
        // The largest number alone means for ever.
        return agent.wait(rounds.saturating_mul(Careful::ROUNDS).min(rounds.max(Round::MAX - 1)));
    }
    for _ in 0..rounds {
        let from = agent.offset();
        let to = from + velocity;
        agent.wait(1)?;
        agent.walk(velocity)?;
        // Past the end of a path there is no edge.
        let visited = agent.visited();
        if visited.contains(&from)
            && visited.contains(&to)
            && agent.label(from)? > agent.label(to)?
        {
            agent.walk(-velocity)?;
            agent.walk(velocity)?;
        } else {
            agent.wait(2)?;
        }
    }
    Ok(())
}
