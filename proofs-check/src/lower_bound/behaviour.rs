//! Behaviour sequences: an agent's moves up to the meeting, as digits.
//!
//! An agent that steps right, stays, steps left and then meets the other has the sequence `210`.

use super::oriented::velocities;
use linemeet_core::walk::Briefing;
use linemeet_core::{Algorithm, Case, Limits, Offset, Round, Topology, View};
use linemeet_search::{Error, Result};
use std::fmt;

/// A behaviour sequence is written out round by round, so it has at most this many digits.
pub(super) const MAX_DIGITS: Round = 10_000_000;

/// One digit for each round: 0 for a move left, 1 for staying, 2 for a move right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Behaviour(Vec<u8>);

impl Behaviour {
    /// The digits, first round first.
    pub fn digits(&self) -> &[u8] {
        &self.0
    }

    /// The sequences of two agents with these velocities, the second `gap` to the right of the first.
    /// `None` if they do not meet.
    pub(super) fn until_meeting(walks: [&[i8]; 2], mut gap: Offset) -> Option<[Self; 2]> {
        let meeting_round = walks[0].iter().zip(walks[1]).position(|(&first, &second)| {
            gap += Offset::from(second - first);
            gap == 0
        })?;
        let digit = |&velocity: &i8| (velocity + 1) as u8;
        Some(walks.map(|walk| Self(walk[..=meeting_round].iter().map(digit).collect())))
    }
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|digit| digit.fmt(f))
    }
}

/// The behaviour sequences of the two agents of a case on the line with no delay, in the order of its
/// starts; `None` if they do not meet within `rounds`. Right is towards larger positions.
pub fn behaviours(
    algorithm: &dyn Algorithm,
    case: &Case,
    rounds: Round,
) -> Result<Option<[Behaviour; 2]>> {
    case.validate(algorithm)?;
    if case.delay != 0 || case.graph.topology() != Topology::Line || rounds > MAX_DIGITS {
        return Err(Error::Space(format!(
            "behaviour sequences need the infinite line, no delay and at most {MAX_DIGITS} rounds"
        )));
    }
    let limits = Limits::new(rounds, linemeet_core::MAX_ROUNDS)?;
    let briefing = Briefing::new(case.distance()?, case.kappa, limits);
    let [first, second] = case.starts.map(|start| -> Result<Vec<i8>> {
        // An agent's velocities count along its own forward, which may be to the left.
        let sign = case.graph.forward(start).sign() as i8;
        let walk = velocities(algorithm, &mut View::new(&case.graph, start), &briefing)?;
        Ok(walk.into_iter().map(|velocity| velocity * sign).collect())
    });
    Ok(Behaviour::until_meeting([&first?, &second?], case.starts[1] - case.starts[0]))
}
