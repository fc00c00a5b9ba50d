//! Running both agents again, phase by phase, once the replay has found how their execution ends.

use super::event::{Event, What, Who};
use super::log::{Log, Placement};
use crate::agent::parts::{Briefing, Cursor, Memory, Watcher};
use crate::algorithms::Careful;
use crate::walk::Recurrence;
use crate::{Agent, Algorithm, Case, Error, Limits, Result, Round, View};
use std::ops::RangeInclusive;

/// So many repeating phases are still run one by one, for what they print.
const MAX_PHASES_RUN: i64 = 200;

/// The events of both agents, in order of time.
#[derive(Default)]
pub(super) struct Recorded {
    pub(super) events: Vec<Event>,
    /// If the recording was cut short, the time from which events are missing.
    pub(super) stopped_at: Option<Round>,
}

/// What it takes to run the two agents of a case again.
pub(super) struct Reruns<'a> {
    algorithm: &'a dyn Algorithm,
    briefing: Briefing,
    placements: [Placement<'a>; 2],
}

impl<'a> Reruns<'a> {
    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        case: &'a Case,
        limits: Limits,
    ) -> Result<Self> {
        let (algorithm, pace) =
            algorithm.careful_inner().map_or((algorithm, 1), |inner| (inner, Careful::ROUNDS));
        let briefing = Briefing::new(case.distance()?, case.kappa, limits);
        let agents = [(Who::Early, case.starts[0], 0), (Who::Late, case.starts[1], case.delay)];
        let placements = agents.map(|(who, start, wakes)| Placement {
            who,
            view: View::new(&case.graph, start),
            wakes,
            pace,
        });
        Ok(Self { algorithm, briefing, placements })
    }

    /// The agent that is behind, with its time. The next phase of an agent that has finished is `None`.
    fn behind(&self, next: [Option<Cursor>; 2]) -> Option<(Round, usize)> {
        let time = |index: usize| Some((self.placements[index].time(next[index]?.clock), index));
        [time(0), time(1)].into_iter().flatten().min()
    }

    /// The events of the window, up to the time `end`.
    pub(super) fn record(
        &self,
        window: &RangeInclusive<Round>,
        max_events: usize,
        end: Round,
    ) -> Result<Recorded> {
        let mut recorders = self.placements.map(|placement| {
            let log = Log::new(placement, window.clone(), end, max_events.div_ceil(2));
            Recorder::new(self, placement, log, *window.start()..=end.min(*window.end()))
        });
        let has_woken = |placement: Placement<'_>| placement.wakes <= end;
        let mut next = self.placements.map(|it| has_woken(it).then(Cursor::default));
        let mut stopped_at = None;
        // The one that is behind runs next, so that a stop leaves the events of both up to about one time.
        while let Some((time, index)) = self.behind(next) {
            match recorders[index].play(next[index].unwrap_or_default()) {
                Ok(after) => next[index] = after,
                Err(Error::Interrupted) => {
                    stopped_at = Some(time);
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        let [mut events, late] = recorders.map(|recorder| recorder.log.finish());
        events.extend(late);
        events.sort_by_key(|event| event.time);
        Ok(Recorded { events, stopped_at })
    }

    /// The earlier of the two agents' failures, if either fails.
    pub(super) fn first_failure(&self) -> Result<Option<(Event, Error)>> {
        let Self { algorithm, briefing, placements } = self;
        let mut next = [Some(Cursor::default()); 2];
        let mut memories = [Memory::default(), Memory::default()];
        let mut first: Option<(Event, Error)> = None;
        // One of them may go on for ever, so the one that is behind runs next.
        while let Some((time, index)) = self.behind(next)
            && first.as_ref().is_none_or(|(failure, _)| time < failure.time)
        {
            let cursor = next[index].take().unwrap_or_default();
            let mut view = placements[index].view;
            match cursor.play(*algorithm, &mut view, briefing) {
                Ok((itinerary, after)) => {
                    // It is held for the same reason as `Recorder::memory`.
                    memories[index] = itinerary.memory;
                    next[index] = after.ok();
                }
                Err(error @ Error::Algorithm(_)) => {
                    let mut agent = Agent::new(&mut view, briefing, algorithm.knows(), cursor);
                    // Once more, for where it has got to by then.
                    _ = algorithm.phase(cursor.phase, &mut agent);
                    briefing.limits.budget.check()?;
                    let event =
                        placements[index].event(&agent.cursor, 0, What::Error(error.to_string()));
                    if first.as_ref().is_none_or(|(failure, _)| event.time < failure.time) {
                        first = Some((event, error));
                    }
                }
                Err(error) => return Err(error),
            }
        }
        Ok(first)
    }
}

/// Runs one agent under its [`Log`].
struct Recorder<'a> {
    algorithm: &'a dyn Algorithm,
    briefing: Briefing,
    view: View<'a>,
    log: Log<'a>,
    /// The first and the last round to be shown, on the agent's own clock.
    first: Round,
    last: Round,
    /// Set once each phase is known to repeat the last one, on the same nodes.
    recurrence: Option<Recurrence>,
    /// Holding it keeps a script's `agent.memory` in the store while the other agent runs.
    memory: Memory,
}

impl<'a> Recorder<'a> {
    fn new(
        reruns: &Reruns<'a>,
        placement: Placement<'a>,
        log: Log<'a>,
        shown: RangeInclusive<Round>,
    ) -> Self {
        Self {
            algorithm: reruns.algorithm,
            briefing: reruns.briefing,
            view: placement.view,
            log,
            first: placement.clock(*shown.start()),
            last: placement.clock(*shown.end()),
            recurrence: None,
            memory: Memory::default(),
        }
    }

    /// Runs the phase at `cursor`, and jumps over repeating phases before and after it. Returns where the next
    /// phase begins, unless there is nothing more to show.
    fn play(&mut self, mut cursor: Cursor) -> Result<Option<Cursor>> {
        if cursor.phase == 0 {
            self.log.note(&cursor, 0, What::Wake);
        }
        if cursor.clock > self.last {
            return Ok(None);
        }
        // The replay has kept to the limit, with repeating phases counted once.
        cursor.moves = 0;
        let period = self.period_from(cursor)?;
        if let Some(period) = period.filter(|_| cursor.clock < self.first) {
            cursor = skipped(cursor, (self.first - cursor.clock) / period, period);
        }

        let mut briefing = self.briefing;
        briefing.limits.horizon = self.last.max(cursor.clock);
        let played =
            cursor.play_watched(self.algorithm, &mut self.view, &briefing, Some(&self.log));
        let Some((itinerary, Ok(mut next))) = unless_failed(played)? else { return Ok(None) };
        self.memory = itinerary.memory;

        if let Some(period) = period
            && let phases @ MAX_PHASES_RUN.. = (self.last - 1 - next.clock) / period
        {
            self.log.at_line(None);
            self.log.note(&next, phases * period, What::RepeatPhase(phases.unsigned_abs()));
            next = skipped(next, phases, period);
        }
        Ok(Some(next))
    }

    /// The rounds of a phase, if all phases from `cursor` on are alike and end where they began.
    fn period_from(&mut self, cursor: Cursor) -> Result<Option<Round>> {
        let may_repeat = self.algorithm.repeats_from().is_some_and(|from| from <= cursor.phase);
        if self.recurrence.is_none() && may_repeat {
            let played =
                unless_failed(cursor.segment(self.algorithm, &mut self.view, &self.briefing))?;
            let found = played.and_then(|played| played.recurrence);
            self.recurrence = found.filter(|found| found.drift == 0 && found.from == cursor.clock);
        }
        Ok(self.recurrence.map(|recurrence| recurrence.period))
    }
}

fn skipped(cursor: Cursor, phases: i64, period: Round) -> Cursor {
    let phase = cursor.phase + phases.unsigned_abs();
    Cursor { phase, clock: cursor.clock + phases * period, ..cursor }
}

/// The replay has reported what the algorithm does wrong before the end.
fn unless_failed<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Algorithm(_)) => Ok(None),
        result => result.map(Some),
    }
}
