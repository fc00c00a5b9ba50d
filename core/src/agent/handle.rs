//! The agent's handle: an algorithm's only window on the world.

use super::cursor::{Briefing, Cursor, Knows};
use super::itinerary::{Endless, Itinerary, Move};
use super::watcher::{Deed, Watcher};
use crate::colouring::{Colour, QUICK_REACH};
use crate::world::{Answer, Query, Step, Stop, World};
use crate::{Direction, Error, Label, Level, Limit, Offset, Port, Round};
use smallvec::SmallVec;
use std::cell::Cell;
use std::ops::RangeInclusive;

/// What a step takes, in an itinerary and then as a leg.
const BYTES_PER_STEP: u128 = 128;
/// The steps of a phase between two looks at what they take.
const STEPS_PER_LOOK: usize = 1 << 16;

/// A way to make each step as several: see [`Agent::with_gait`].
pub(crate) type Gait = fn(&mut Agent<'_>, Step) -> Result<(), Stop>;

fn refuse<T>(message: String) -> Result<T, Stop> {
    Err(Error::Algorithm(message).into())
}

/// An agent during one phase. It answers only what the model lets it know.
///
/// On a path, an agent that is sent past an end waits there, and keeps counting its offset as if the
/// path went on. So every move takes its stated time, and a sweep ends where it began.
pub struct Agent<'a> {
    world: &'a mut dyn World,
    briefing: &'a Briefing,
    knows: Knows,
    gait: Option<Gait>,
    pub(crate) watcher: Option<&'a dyn Watcher>,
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
            gait: None,
            watcher: None,
            cursor,
            itinerary: Itinerary::default(),
            has_read_locally: Cell::new(false),
        }
    }

    /// Has `gait` make every step that `run` asks for.
    pub(crate) fn with_gait(
        &mut self,
        gait: Gait,
        run: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.gait.replace(gait).is_some() {
            return refuse(
                "careful: cannot be put around an algorithm that is careful already".into(),
            );
        }
        let done = run(self);
        self.gait = None;
        done
    }

    #[inline]
    pub(crate) fn tell(&self, deed: impl FnOnce() -> Deed) {
        if let Some(watcher) = self.watcher {
            watcher.saw(&self.cursor, deed());
        }
    }

    /// Tells the watcher of an answer, and hands it on.
    #[inline]
    fn heard<T>(&self, question: Query, value: T, number: impl FnOnce(&T) -> Option<i64>) -> T {
        self.tell(|| Deed::Ask(question, number(&value).into()));
        value
    }

    /// Takes `steps` steps forward, or `-steps` backward.
    pub fn walk(&mut self, steps: Offset) -> Result<(), Stop> {
        self.tell(|| Deed::Move(Move::Walk(steps)));
        self.step(Step::walk(steps))
    }

    /// Stays for `rounds` rounds. `Round::MAX` is for ever.
    pub fn wait(&mut self, rounds: Round) -> Result<(), Stop> {
        self.tell(|| Deed::Move(Move::Wait(rounds)));
        self.step(Step { velocity: 0, rounds })
    }

    /// Visits every node within `radius` and returns, in 4 * radius rounds: forward, back, forward.
    pub fn sweep(&mut self, radius: Offset) -> Result<(), Stop> {
        self.tell(|| Deed::Move(Move::Sweep(radius)));
        Step::sweep(radius).into_iter().try_for_each(|step| self.step(step))
    }

    /// Makes `moves`, `times` times over. If they end where they began, the cost is that of one time,
    /// and `i64::MAX` times is for ever.
    pub fn repeat(&mut self, times: i64, moves: &[Move]) -> Result<(), Stop> {
        self.tell(|| Deed::Loop(times, moves.to_vec()));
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
            if times == i64::MAX {
                self.itinerary.endless.get_or_insert(Endless { from: before.clock, period });
            }
            self.world.moved(self.itinerary.steps_from(first), more)?;
            done += more;
        }
        (done..times).try_for_each(|_| steps.iter().try_for_each(|&step| self.step(step)))
    }

    #[inline]
    fn step(&mut self, Step { velocity, rounds }: Step) -> Result<(), Stop> {
        if rounds < 0 {
            return refuse(format!("cannot wait {rounds} rounds; the number must not be negative"));
        }
        if let Some(gait) = self.gait {
            self.gait = None;
            let done = gait(self, Step { velocity, rounds });
            self.gait = Some(gait);
            return done;
        }
        self.briefing.limits.budget.check()?;
        self.cursor.moves += 1;
        if self.cursor.moves > self.briefing.limits.moves {
            return Err(Stop::Limit(Limit::Moves));
        }
        if velocity == 0 && rounds == Round::MAX {
            self.itinerary.endless.get_or_insert(Endless { from: self.cursor.clock, period: 1 });
        }
        let step =
            Step { velocity, rounds: rounds.min(self.briefing.limits.horizon - self.cursor.clock) };
        if step.rounds > 0 {
            self.cursor.advance(step);
            self.itinerary.push(step);
            if self.itinerary.len().is_multiple_of(STEPS_PER_LOOK) {
                self.check_size()?;
            }
            self.world.moved(&[step], 1)?;
        }
        if step.rounds < rounds { Err(Stop::Limit(Limit::Horizon)) } else { Ok(()) }
    }

    #[cold]
    fn check_size(&self) -> crate::Result<()> {
        let steps = self.itinerary.len();
        let what = format_args!("phase {}, with {steps} moves or more,", self.cursor.phase);
        self.briefing.limits.fit(what, steps as u128 * BYTES_PER_STEP)
    }

    /// Puts a question. Each is one of the other methods.
    pub fn ask(&mut self, question: Query) -> Result<Answer, Stop> {
        let colour = |colour: Colour| Some(u8::from(colour).into());
        let number = match question {
            Query::Level => Some(self.level()?.get()),
            Query::Kappa => Some(self.kappa().get()),
            Query::Distance => Some(self.distance()?),
            Query::Colour { stride, radius: None } => colour(self.colour(stride)?),
            Query::Colour { stride, radius: Some(radius) } => {
                colour(self.colour_within(stride, radius)?)
            }
            Query::QuickColour(stride) => colour(self.quick_colour(stride)?),
            Query::PositionBit(index) => Some(self.position_bit(index)?.into()),
            Query::Offset => Some(self.offset()),
            Query::Label(offset) => return self.label(offset).map(Answer::Label),
            Query::Port(offset) => self.port(offset)?.map(|port| port as i64),
            Query::PathEnd(side) => self.end(side),
            Query::Cycle => self.cycle(),
        };
        Ok(number.into())
    }

    /// Steps forward of the start.
    pub fn offset(&self) -> Offset {
        self.has_read_locally.set(true);
        self.heard(Query::Offset, self.cursor.offset, |&offset| Some(offset))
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
        let end = if side == Direction::Forward { front } else { back };
        let end = Some(end).filter(|end| self.seen().contains(end));
        self.heard(Query::PathEnd(side), end, |&end| end)
    }

    /// The length of the cycle, once the agent has seen a label twice. One that knows its position knows
    /// the length at once.
    pub fn cycle(&mut self) -> Option<i64> {
        self.has_read_locally.set(true);
        let span = self.cursor.front - self.cursor.back;
        let length = self.world.cycle().filter(|&n| span >= n || self.knows == Knows::Position);
        self.heard(Query::Cycle, length, |&length| length)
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
        let label = self.world.label(offset)?;
        self.tell(|| Deed::Ask(Query::Label(offset), Answer::Label(label.clone())));
        Ok(label)
    }

    /// The port that leads forward from a visited node; `None` at the end of a path.
    pub fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        self.look_at("port", offset)?;
        let port = self.world.port(offset)?;
        Ok(self.heard(Query::Port(offset), port, |port| port.map(|port| port as i64)))
    }

    /// The level of the start's label.
    pub fn level(&mut self) -> Result<Level, Stop> {
        let level = self.world.level()?;
        Ok(self.heard(Query::Level, level, |level| Some(level.get())))
    }

    /// The paper's constant.
    pub fn kappa(&self) -> crate::Kappa {
        self.heard(Query::Kappa, self.briefing.kappa, |kappa| Some(kappa.get()))
    }

    /// The start's EarlyStopCV colour on the path of the 2 * kappa * level + 1 nodes at multiples of
    /// `stride` from it, which must have been visited. An end of the graph cuts that path short.
    pub fn colour(&mut self, stride: Offset) -> Result<Colour, Stop> {
        self.find_colour(stride, None)
    }

    /// [`Self::colour`] on the path of 2 * `radius` + 1 nodes. Neighbours are sure to get different
    /// colours only from a radius of level + 59 on.
    pub fn colour_within(&mut self, stride: Offset, radius: i64) -> Result<Colour, Stop> {
        self.find_colour(stride, Some(radius))
    }

    /// The start's [`quick_colour`](crate::colouring::quick_colour) among the nodes at multiples of
    /// `stride`, of which level + 4 on each side must have been visited. It differs from that of the
    /// nodes one stride away.
    pub fn quick_colour(&mut self, stride: Offset) -> Result<Colour, Stop> {
        let question = Query::QuickColour(stride);
        let radius = self.world.level()?.get() + QUICK_REACH;
        let multiples = self.multiples(question, stride, radius)?;
        let colour = self.world.quick_colour(stride, multiples)?;
        Ok(self.heard(question, colour, |&colour| Some(u8::from(colour).into())))
    }

    fn find_colour(&mut self, stride: Offset, given: Option<i64>) -> Result<Colour, Stop> {
        let question = Query::Colour { stride, radius: given };
        let radius = match given {
            Some(radius) => radius,
            None => self.briefing.kappa.times(self.world.level()?),
        };
        let multiples = self.multiples(question, stride, radius)?;
        let colour = self.world.colour(stride, multiples)?;
        Ok(self.heard(question, colour, |&colour| Some(u8::from(colour).into())))
    }

    /// The multiples of `stride`, up to `radius`, at which there are nodes. They must have been visited.
    fn multiples(
        &self,
        question: Query,
        stride: Offset,
        radius: i64,
    ) -> Result<RangeInclusive<i64>, Stop> {
        if stride < 1 {
            return refuse(format!("{question} needs a stride of at least 1"));
        }
        if radius < 0 {
            return refuse(format!("{question} needs a radius that is not negative"));
        }
        let (extent, visited) = (self.world.extent(), self.seen());
        let reach = |side: Offset, end: Offset| {
            if side == end { radius.min(end / stride * end.signum()) } else { radius }
        };
        let (back, front) =
            (reach(*visited.start(), *extent.start()), reach(*visited.end(), *extent.end()));
        if -visited.start() / stride < back || visited.end() / stride < front {
            let needed = i128::from(radius) * i128::from(stride);
            return refuse(format!(
                "{question} needs the nodes within {needed} of the start; sweep that far first"
            ));
        }
        Ok(-back..=front)
    }

    /// D, for an algorithm that knows the distance.
    pub fn distance(&self) -> Result<Offset, Stop> {
        if self.knows != Knows::Distance {
            return refuse(
                "distance() is not known to this algorithm; declare knows = \"distance\"".into(),
            );
        }
        Ok(self.heard(Query::Distance, self.briefing.distance.get(), |&d| Some(d)))
    }

    /// Bit `index` of the start's position, in two's complement, for an algorithm that knows it.
    pub fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        if self.knows != Knows::Position {
            return refuse(
                "position_bit() is not known to this algorithm; declare knows = \"position\""
                    .into(),
            );
        }
        let bit = self.world.position_bit(index)?;
        Ok(self.heard(Query::PositionBit(index), bit, |&bit| Some(bit.into())))
    }

    /// The limits of this walk, for an adaptor to hand on.
    pub fn limits(&self) -> crate::Limits {
        self.briefing.limits
    }
}
