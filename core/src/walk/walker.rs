//! One agent's whole walk, computed phase by phase as it is needed.

use super::{Briefing, Cursor, Recurrence, Segment};
use crate::{Algorithm, Limit, Offset, Result, Round, World};

/// The walk of one agent. Agents do not interact until they meet, so it is computed alone.
pub struct Walker<'a, W> {
    algorithm: &'a dyn Algorithm,
    world: W,
    briefing: Briefing,
    segments: Vec<Segment>,
    next: Result<Cursor, Limit>,
    recurrence: Option<Recurrence>,
    moves: u64,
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
            moves: 0,
        }
    }

    /// Phase `index`; `None` if the walk reaches a limit before it.
    pub fn segment(&mut self, index: usize) -> Result<Option<&Segment>> {
        while self.segments.len() <= index
            && let Ok(cursor) = self.next
        {
            let played = cursor.segment(self.algorithm, &mut self.world, &self.briefing)?;
            self.segments.push(played.segment);
            self.next = played.next;
            self.recurrence = self.recurrence.or(played.recurrence);
            self.moves = match played.next {
                Ok(next) => next.moves,
                Err(Limit::Moves) => self.briefing.limits.moves,
                Err(_) => self.moves,
            };
        }
        Ok(self.segments.get(index))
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

    /// [`Recurrence::check_until`], if the walk has one, for at least `periods` periods.
    pub(crate) fn check_recurrence(&mut self, until: Round, periods: i64) -> Result<()> {
        let Some(recurrence) = self.recurrence else { return Ok(()) };
        let until =
            until.max(recurrence.from.saturating_add(recurrence.period.saturating_mul(periods)));
        recurrence.check_until(self.algorithm, &mut self.world, &self.briefing, until)
    }
}
