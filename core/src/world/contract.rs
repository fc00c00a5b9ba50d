//! The trait of all worlds, with what passes through it.

use crate::colouring::{Colour, centre_colour, quick_colour};
use crate::{Error, Label, Level, Limit, Offset, Port, Round};
use std::ops::RangeInclusive;

/// Why a phase cannot go on. An algorithm passes it up with `?`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The walk has been followed as far as was asked.
    #[error("the walk reached its limit")]
    Limit(Limit),
    /// The algorithm broke a rule.
    #[error(transparent)]
    Failed(Box<Error>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

/// Rounds spent in one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// 1 forward, -1 backward, 0 waiting.
    pub velocity: i64,
    /// How long.
    pub rounds: Round,
}

impl Step {
    pub(crate) fn walk(steps: Offset) -> Self {
        Self { velocity: steps.signum(), rounds: steps.saturating_abs() }
    }

    pub(crate) fn sweep(radius: Offset) -> [Self; 3] {
        [radius, radius.saturating_mul(-2), radius].map(Self::walk)
    }

    /// The change of offset.
    pub fn displacement(self) -> Offset {
        self.velocity * self.rounds
    }
}

/// The source of an agent's observations, in the agent's own frame.
///
/// # Contract
///
/// [`conformance`](super::conformance) checks each point.
///
/// 1. A world may refuse any question, with an error. It need not keep secrets: an
///    [`Agent`](crate::Agent) asks only about what the model lets it know.
/// 2. A question has one answer for as long as the world is lent to a phase, whatever was asked before.
///    Colours of one stride and different `multiples` are different questions.
/// 3. Where it gives the labels, [`level`](Self::level) and both kinds of colour follow from them
///    as in their defaults. A world that refuses labels may give any level and any colours.
/// 4. Nodes have distinct labels. On a cycle of n nodes, offsets that differ by n are one node.
/// 5. The extent holds 0, and is everything on a cycle. Port 0 of the start leads forward, and only
///    the front end of a path has no port that does.
/// 6. A world that stands in for another answers as that one does. So it forwards every method, those
///    with a default too.
pub trait World {
    /// The label of a node.
    fn label(&mut self, offset: Offset) -> Result<Label, Stop>;

    /// The port of a node that leads forward; `None` at the end of a path.
    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop>;

    /// Bit `index` of the start's position, in two's complement.
    fn position_bit(&mut self, index: u64) -> Result<bool, Stop>;

    /// The offsets at which there are nodes. Only a path has ends.
    fn extent(&self) -> RangeInclusive<Offset> {
        Offset::MIN..=Offset::MAX
    }

    /// n, on a cycle.
    fn cycle(&self) -> Option<i64> {
        None
    }

    /// The level of the start's label.
    fn level(&mut self) -> Result<Level, Stop> {
        Ok(self.label(0)?.level())
    }

    /// The start's EarlyStopCV colour on the path of the nodes at `k * stride`, for k in `multiples`.
    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        centre_colour(multiples, |k| self.label(k * stride))
    }

    /// The start's [`quick_colour`] on the same kind of path.
    fn quick_colour(
        &mut self,
        stride: Offset,
        multiples: RangeInclusive<i64>,
    ) -> Result<Colour, Stop> {
        quick_colour(multiples, |k| self.label(k * stride))
    }

    /// Told of each move, `times` times the `steps`, before the agent asks anything more. An adaptor
    /// that runs one algorithm inside another moves its own agent here.
    fn moved(&mut self, _steps: &[Step], _times: i64) -> Result<(), Stop> {
        Ok(())
    }
}
