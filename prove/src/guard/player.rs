//! The real algorithm at one point, run phase by phase beside the moves that were read.

use super::points::Point;
use super::timeline::Timeline;
use super::world::PathWorld;
use crate::case::Gap;
use crate::question::ProofQuestion;
use linemeet_core::walk::{Briefing, Cursor, Itinerary};
use linemeet_core::{Algorithm, Distance, Error, Limit, Limits, MAX_ROUNDS, Offset, Round};
use linemeet_search::{Context, Result};

/// A loop that drifts is made step by step. Mostly it is followed for so many moves only.
const FEW_MOVES: u64 = 1 << 15;
/// After the last phase that was read, so many more that take time are run, to see whether they fail.
const UNREAD_PHASES: u32 = 64;
/// From this round on, an error may be no more than Lua's refusal of a number that is too large.
const HUGE_CLOCK: Round = 1 << 48;

/// Why a walk is not followed further.
pub(super) enum Halt {
    /// It has reached a limit of runs, with no difference so far.
    Limit,
    Differs(Gap),
    Failed(linemeet_search::Error),
}

impl Halt {
    /// The difference that a walk has shown, if any.
    pub(super) fn difference(walk: Result<(), Self>) -> Result<Option<Gap>> {
        match walk {
            Ok(()) | Err(Self::Limit) => Ok(None),
            Err(Self::Differs(difference)) => Ok(Some(difference)),
            Err(Self::Failed(error)) => Err(error),
        }
    }
}

/// How closely one point is looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    /// With the usual limit on moves, the check of `repeats_from`, and the phases that were not read.
    Thorough,
    Quick,
}

pub(super) struct Player<'a> {
    algorithm: &'a dyn Algorithm,
    context: Context<'a>,
    point: Point,
    care: Care,
    briefing: Briefing,
    pub(super) world: PathWorld,
    cursor: Cursor,
    /// The last phase. A script's memory lives for as long as that is kept.
    last: Itinerary,
    has_checked_repeats_from: bool,
}

impl<'a> Player<'a> {
    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        question: &ProofQuestion,
        point: Point,
        world: PathWorld,
        care: Care,
        context: Context<'a>,
    ) -> Result<Self> {
        // A theorem does not depend on the question's horizon or its limit on moves, so these are the usual.
        let briefing =
            Briefing::new(Distance::new(point.distance)?, question.kappa, context.limits());
        Ok(Self {
            algorithm,
            context,
            point,
            care,
            briefing,
            world,
            cursor: Cursor::default(),
            last: Itinerary::default(),
            has_checked_repeats_from: care == Care::Quick,
        })
    }

    pub(super) fn offset(&self) -> Offset {
        self.cursor.offset
    }

    /// Runs the next phase, which must make the moves that were `read`.
    pub(super) fn compare_phase(&mut self, read: &Timeline) -> Result<(), Halt> {
        let is_followed_far = self.care == Care::Thorough && !read.is_endless();
        self.briefing.limits.moves =
            if is_followed_far { Limits::default().moves } else { FEW_MOVES };
        self.cursor.moves = 0;
        let played = self.play();
        if self.world.was_asked_for_label {
            return Err(self.differs("it asks for a label"));
        }
        let next = played?;
        let real = Timeline::of_itinerary(&self.last);
        if let Some(time) = real.first_difference(read) {
            let [real, read] = [&real, read].map(|timeline| timeline.offset_at(time));
            let how = format!("it has moved by {real} after {time} rounds, and not by {read}");
            return Err(self.differs(&how));
        }
        // A phase that a limit has cut short may be shorter than what was read.
        if real.rounds() > read.rounds() || next.is_ok() && real.rounds() < read.rounds() {
            let how = if real.rounds() > read.rounds() { "goes on" } else { "ends" };
            let time = real.rounds().min(read.rounds());
            return Err(self.differs(&format!("it {how} after {time} rounds")));
        }
        self.advance(next)
    }

    /// Runs some phases that were not read, which must not fail.
    pub(super) fn run_unread_phases(&mut self) -> Result<(), Halt> {
        // All of them share one limit, since they may grow quickly.
        self.briefing.limits.moves = FEW_MOVES;
        self.cursor.moves = 0;
        let mut left = if self.care == Care::Thorough { UNREAD_PHASES } else { 0 };
        while left > 0 {
            let clock = self.cursor.clock;
            let next = self.play()?;
            self.advance(next)?;
            // Phases that take no time are not counted, so that the agent's error for too many is met.
            left -= u32::from(self.cursor.clock > clock);
        }
        Ok(())
    }

    /// Leaves out `phases` that move the agent by `drift` in all, and leave its memory as it is.
    ///
    /// The clock stays, so that phases far beyond the horizon can be run too.
    pub(super) fn skip(&mut self, phases: i128, drift: i128) -> Result<(), Halt> {
        let phase = i128::from(self.cursor.phase) + phases;
        let offset = i128::from(self.cursor.offset) + drift;
        if phase.max(offset.abs()) > MAX_ROUNDS.into() {
            return Err(Halt::Limit);
        }
        let cursor = &mut self.cursor;
        (cursor.phase, cursor.offset) = (phase as u64, offset as Offset);
        (cursor.back, cursor.front) =
            (cursor.back.min(cursor.offset), cursor.front.max(cursor.offset));
        Ok(())
    }

    /// Runs the next phase into `last`, and gives the cursor after it or the limit that cut it short.
    fn play(&mut self) -> Result<Result<Cursor, Limit>, Halt> {
        self.context.check().map_err(Halt::Failed)?;
        let played = self.cursor.play(self.algorithm, &mut self.world, &self.briefing);
        let (itinerary, next) = played.map_err(|error| self.halt_for(error))?;
        // The phase before stays alive, as the check of `repeats_from` runs this one again.
        let _before = std::mem::replace(&mut self.last, itinerary);
        if next.is_ok() {
            self.check_repeats_from()?;
        }
        Ok(next)
    }

    fn advance(&mut self, next: Result<Cursor, Limit>) -> Result<(), Halt> {
        self.cursor = next.or(Err(Halt::Limit))?;
        Ok(())
    }

    /// No proof uses `repeats_from`. But `run` probes it at the first phase that repeats, and refuses a
    /// script that fails there in every execution.
    fn check_repeats_from(&mut self) -> Result<(), Halt> {
        let is_due = self.algorithm.repeats_from().is_some_and(|from| from <= self.cursor.phase);
        if is_due && !self.has_checked_repeats_from {
            let played = self.cursor.segment(self.algorithm, &mut self.world, &self.briefing);
            self.has_checked_repeats_from = match played.map_err(|error| self.halt_for(error)) {
                Ok(played) => played.recurrence.is_some(),
                // A probe is no phase of the path, so it may read labels.
                Err(Halt::Limit) => {
                    self.world.was_asked_for_label = false;
                    true
                }
                Err(halt) => return Err(halt),
            };
        }
        Ok(())
    }

    /// The limits of a run are no part of a theorem, and neither are the errors that stand for them.
    fn halt_for(&self, error: Error) -> Halt {
        let is_huge = self.point.is_huge() || self.cursor.clock >= HUGE_CLOCK;
        match error {
            Error::Overflow | Error::TooLarge { .. } => Halt::Limit,
            Error::Algorithm(_) if is_huge || self.world.was_asked_for_label => Halt::Limit,
            error => Halt::Failed(error.into()),
        }
    }

    fn differs(&self, how: &str) -> Halt {
        let Self { point, cursor, .. } = self;
        let place = match self.algorithm.knows() {
            linemeet_core::Knows::Position => format!("in phase {}", cursor.phase),
            _ => format!("at {point}, in phase {}", cursor.phase),
        };
        Halt::Differs(Gap::new(format!(
            "the real algorithm does not move as the prover has read it: {place}, {how}"
        )))
    }
}
