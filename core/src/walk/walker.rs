//! One agent's whole walk, computed phase by phase as it is needed.

use super::played::Played;
use super::recurrence::Recurrence;
use super::segment::Segment;
use crate::agent::parts::{Briefing, Cursor};
use crate::world::World;
use crate::{Algorithm, Assumptions, Limit, Offset, Result, Round};

/// The walk of one agent. Agents do not interact until they meet, so it is computed alone.
pub struct Walker<'a, W> {
    algorithm: &'a dyn Algorithm,
    world: W,
    briefing: Briefing,
    segments: Vec<Segment>,
    next: Result<Cursor, Limit>,
    recurrence: Option<Recurrence>,
    /// Whether a phase far ahead was seen to look where it is, so that drifting proves nothing.
    will_look: bool,
    moves: u64,
    bytes: usize,
}

impl<'a, W: World> Walker<'a, W> {
    /// An agent that has just woken.
    pub fn new(algorithm: &'a dyn Algorithm, world: W, briefing: Briefing) -> Self {
        Self {
            algorithm,
            world,
            briefing,
            segments: Vec::new(),
            next: Ok(Cursor::default()),
            recurrence: None,
            will_look: false,
            moves: 0,
            bytes: 0,
        }
    }

    /// Phase `index`; `None` if the walk reaches a limit before it.
    pub fn segment(&mut self, index: usize) -> Result<Option<&Segment>> {
        while self.segments.len() <= index
            && let Ok(cursor) = self.next
        {
            let played = cursor.segment(self.algorithm, &mut self.world, &self.briefing)?;
            self.follow_recurrence(&played)?;
            self.bytes += played.segment.bytes();
            // The other agent's walk is kept too.
            let bytes = 2 * self.bytes as u128;
            let phases = cursor.phase + 1;
            self.briefing.limits.fit(format_args!("a walk of {phases} phases"), bytes)?;
            self.segments.push(played.segment);
            self.next = played.next;
            self.moves = match played.next {
                Ok(next) => next.moves,
                Err(Limit::Moves) => self.briefing.limits.moves,
                Err(_) => self.moves,
            };
        }
        Ok(self.segments.get(index))
    }

    /// A drifting recurrence stands only for as long as each phase bears it out.
    fn follow_recurrence(&mut self, played: &Played) -> Result<()> {
        self.recurrence = match (self.recurrence, played.recurrence) {
            (known, None) => known.filter(|_| played.next.is_err()),
            (Some(known), Some(new)) if (known.period, known.drift) == (new.period, new.drift) => {
                Some(known)
            }
            (_, Some(new)) if new.drift == 0 => Some(new),
            (_, Some(new)) => {
                self.will_look = self.will_look
                    || new.will_look(self.algorithm, &mut self.world, &self.briefing)?;
                Some(new).filter(|_| !self.will_look)
            }
        };
        Ok(())
    }

    /// The phases computed so far.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The limit at which the walk ends, once it has been reached.
    pub fn limit(&self) -> Option<Limit> {
        self.next.err()
    }

    /// The moves made so far: a measure of work that does not depend on the machine.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// The world, with whatever it recorded.
    pub fn world(&self) -> &W {
        &self.world
    }

    /// What the agent was told.
    #[doc(hidden)]
    pub fn briefing(&self) -> &Briefing {
        &self.briefing
    }

    /// The offset after `time` rounds; `None` past the limits.
    pub fn offset_at(&mut self, time: Round) -> Result<Option<Offset>> {
        let mut index = self.segments.partition_point(|segment| segment.end() < time);
        while let Some(segment) = self.segment(index)? {
            if let Some(offset) = segment.offset_at(time.max(0)) {
                return Ok(Some(offset));
            }
            index += 1;
        }
        Ok(None)
    }

    /// How the walk repeats, if the phases computed so far have reached its repeating part.
    pub fn recurrence(&self) -> Option<Recurrence> {
        self.recurrence
    }

    /// [`Recurrence::check`], if the walk has one, on at least `periods` periods.
    #[doc(hidden)]
    pub fn check_recurrence(&mut self, until: Round, periods: i64) -> Result<Assumptions> {
        let Some(recurrence) = self.recurrence else { return Ok(Assumptions::NONE) };
        let further =
            until.max(recurrence.from.saturating_add(recurrence.period.saturating_mul(periods)));
        recurrence.check(self.algorithm, &mut self.world, &self.briefing, further)
    }
}
