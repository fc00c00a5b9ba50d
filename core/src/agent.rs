//! The agent's handle: an algorithm's only window on the world.

use crate::colouring::Colour;
use crate::walk::{Briefing, Cursor, Itinerary, Step};
use crate::{Direction, Error, Knows, Label, Level, Limit, Offset, Port, Round, World};
use smallvec::SmallVec;
use std::cell::Cell;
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

fn refuse<T>(message: String) -> Result<T, Stop> {
    Err(Error::Algorithm(message).into())
}

/// One move, as an element of [`Agent::repeat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// See [`Agent::walk`].
    Walk(Offset),
    /// See [`Agent::wait`].
    Wait(Round),
    /// See [`Agent::sweep`].
    Sweep(Offset),
}

impl Move {
    /// Hands on its steps that take time.
    #[inline]
    fn each_step(self, mut take: impl FnMut(Step) -> Result<(), Stop>) -> Result<(), Stop> {
        match self {
            Self::Walk(0) | Self::Wait(0) | Self::Sweep(0) => Ok(()),
            Self::Walk(offset) => take(Step::walk(offset)),
            Self::Wait(rounds) => take(Step { velocity: 0, rounds }),
            Self::Sweep(radius) => Step::sweep(radius).into_iter().try_for_each(take),
        }
    }
}

/// An agent during one phase. It answers only what the model lets it know.
///
/// On a path, an agent that is sent past an end waits there, and keeps counting its offset as if the
/// path went on. So every move takes its stated time, and a sweep ends where it began.
pub struct Agent<'a> {
    world: &'a mut dyn World,
    briefing: &'a Briefing,
    knows: Knows,
    pub(crate) cursor: Cursor,
    pub(crate) itinerary: Itinerary,
    /// Whether it has asked for something that changes as an agent drifts.
    pub(crate) has_read_locally: Cell<bool>,
}

impl<'a> Agent<'a> {
    pub(crate) fn new(
        world: &'a mut dyn World,
        briefing: &'a Briefing,
        knows: Knows,
        cursor: Cursor,
    ) -> Self {
        Self {
            world,
            briefing,
            knows,
            cursor,
            itinerary: Itinerary::default(),
            has_read_locally: Cell::new(false),
        }
    }

    /// Takes `steps` steps forward, or `-steps` backward.
    pub fn walk(&mut self, steps: Offset) -> Result<(), Stop> {
        self.step(Step::walk(steps))
    }

    /// Stays for `rounds` rounds. `Round::MAX` is for ever.
    pub fn wait(&mut self, rounds: Round) -> Result<(), Stop> {
        self.step(Step { velocity: 0, rounds })
    }

    /// Visits every node within `radius` and returns, in 4 * radius rounds: forward, back, forward.
    pub fn sweep(&mut self, radius: Offset) -> Result<(), Stop> {
        Step::sweep(radius).into_iter().try_for_each(|step| self.step(step))
    }

    /// Makes `moves`, `times` times over. If they end where they began, the cost is that of one time.
    pub fn repeat(&mut self, times: i64, moves: &[Move]) -> Result<(), Stop> {
        if times == 1 {
            return moves.iter().try_for_each(|one| one.each_step(|step| self.step(step)));
        }
        let mut steps = SmallVec::<[Step; 32]>::new();
        for one in moves {
            one.each_step(|step| {
                steps.push(step);
                Ok(())
            })?;
        }
        if times <= 0 || steps.is_empty() {
            return Ok(());
        }
        let (first, before) = (self.itinerary.len(), self.cursor);
        steps.iter().try_for_each(|&step| self.step(step))?;
        let mut done = 1;
        if self.cursor.offset == before.offset {
            let period = self.cursor.clock - before.clock;
            let more = (times - 1).min((self.briefing.limits.horizon - self.cursor.clock) / period);
            self.itinerary.repeat_from(first, 1 + more);
            self.cursor.clock += more * period;
            self.world.moved(&steps, more)?;
            done += more;
        }
        (done..times).try_for_each(|_| steps.iter().try_for_each(|&step| self.step(step)))
    }

    #[inline]
    fn step(&mut self, Step { velocity, rounds }: Step) -> Result<(), Stop> {
        if rounds < 0 {
            return refuse(format!("cannot wait {rounds} rounds; the number must not be negative"));
        }
        self.cursor.moves += 1;
        if self.cursor.moves > self.briefing.limits.moves {
            return Err(Stop::Limit(Limit::Moves));
        }
        let step =
            Step { velocity, rounds: rounds.min(self.briefing.limits.horizon - self.cursor.clock) };
        if step.rounds > 0 {
            self.cursor.advance(step);
            self.itinerary.push(step);
            self.world.moved(&[step], 1)?;
        }
        if step.rounds < rounds { Err(Stop::Limit(Limit::Horizon)) } else { Ok(()) }
    }

    /// Steps forward of the start.
    pub fn offset(&self) -> Offset {
        self.has_read_locally.set(true);
        self.cursor.offset
    }

    /// The offsets of the nodes visited so far. On a cycle, a node has many offsets.
    pub fn visited(&self) -> RangeInclusive<Offset> {
        self.has_read_locally.set(true);
        self.seen()
    }

    fn seen(&self) -> RangeInclusive<Offset> {
        let extent = self.world.extent();
        self.cursor.back.max(*extent.start())..=self.cursor.front.min(*extent.end())
    }

    /// The offset of the path's end on one side, if the agent has been there.
    pub fn end(&mut self, side: Direction) -> Option<Offset> {
        self.has_read_locally.set(true);
        let (back, front) = self.world.extent().into_inner();
        Some(if side == Direction::Forward { front } else { back })
            .filter(|end| self.seen().contains(end))
    }

    /// The length of the cycle, once the agent has seen a label twice. One that knows its position knows
    /// the length at once.
    pub fn cycle(&mut self) -> Option<i64> {
        self.has_read_locally.set(true);
        let span = self.cursor.front - self.cursor.back;
        self.world.cycle().filter(|&n| span >= n || self.knows == Knows::Position)
    }

    fn look_at(&mut self, what: &str, offset: Offset) -> Result<(), Stop> {
        let visited = self.seen();
        if !visited.contains(&offset) {
            let (back, front) = visited.into_inner();
            return refuse(format!(
                "{what}({offset}) asks about a node not visited; the agent has seen the offsets {back}..{front}"
            ));
        }
        self.has_read_locally.set(true);
        Ok(())
    }

    /// The label of a visited node.
    pub fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        self.look_at("label", offset)?;
        self.world.label(offset)
    }

    /// The port that leads forward from a visited node; `None` at the end of a path.
    pub fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        self.look_at("port", offset)?;
        self.world.port(offset)
    }

    /// The level of the start's label.
    pub fn level(&mut self) -> Result<Level, Stop> {
        self.world.level()
    }

    /// The paper's constant.
    pub fn kappa(&self) -> crate::Kappa {
        self.briefing.kappa
    }

    /// The start's EarlyStopCV colour on the path of the 2 * kappa * level + 1 nodes at multiples of
    /// `stride` from it, which must have been visited. An end of the graph cuts that path short.
    pub fn colour(&mut self, stride: Offset) -> Result<Colour, Stop> {
        if stride < 1 {
            return refuse(format!("colour({stride}) needs a stride of at least 1"));
        }
        let radius = self.briefing.kappa.times(self.level()?);
        let (extent, visited) = (self.world.extent(), self.seen());
        let reach = |side: Offset, end: Offset| {
            if side == end { radius.min(end / stride * end.signum()) } else { radius }
        };
        let (back, front) =
            (reach(*visited.start(), *extent.start()), reach(*visited.end(), *extent.end()));
        if -visited.start() / stride < back || visited.end() / stride < front {
            let needed = i128::from(radius) * i128::from(stride);
            return refuse(format!(
                "colour({stride}) needs the nodes within {needed} of the start; sweep that far first"
            ));
        }
        self.world.colour(stride, -back..=front)
    }

    /// D, for an algorithm that knows the distance.
    pub fn distance(&self) -> Result<Offset, Stop> {
        if self.knows != Knows::Distance {
            return refuse(
                "distance() is not known to this algorithm; declare knows = \"distance\"".into(),
            );
        }
        Ok(self.briefing.distance.get())
    }

    /// Bit `index` of the start's position, in two's complement, for an algorithm that knows it.
    pub fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        if self.knows != Knows::Position {
            return refuse(
                "position_bit() is not known to this algorithm; declare knows = \"position\""
                    .into(),
            );
        }
        self.world.position_bit(index)
    }

    /// The limits of this walk, for an adaptor to hand on.
    pub fn limits(&self) -> crate::Limits {
        self.briefing.limits
    }
}
