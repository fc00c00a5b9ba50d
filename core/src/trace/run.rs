//! Running a case for its trace.

use super::event::{Event, What, Who};
use super::log::{Log, Placement};
use crate::agent::parts::{Briefing, Cursor, Watcher};
use crate::algorithms::Careful;
use crate::{Agent, Algorithm, Case, Error, Limits, Outcome, Replay, Result, Round, View, replay};
use std::ops::RangeInclusive;

/// So many repeating phases are still run one by one, for what they print.
const MAX_PHASES_RUN: i64 = 200;

/// What to show of an execution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The times of the events. The default is all.
    pub window: RangeInclusive<Round>,
    /// Of more events than about this, each agent's first and last are kept. The default is 100.
    pub max_events: usize,
    /// How far to follow the walks.
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self { window: 0..=Round::MAX, max_events: 100, limits: Limits::default() }
    }
}

/// An execution, event by event.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// In order of time. Of agents that never meet, they cover one joint period.
    pub events: Vec<Event>,
    /// How it ends, or the error of the algorithm up to which the events go.
    pub replay: Result<Replay>,
}

/// The events of `case`. Around CarefulWalk they are those of the inner algorithm, at a quarter of its speed.
pub fn trace(algorithm: &dyn Algorithm, case: &Case, options: &Options) -> Result<Trace> {
    let (traced, pace) =
        algorithm.careful_inner().map_or((algorithm, 1), |it| (it, Careful::ROUNDS));
    let briefing = Briefing::new(case.distance()?, case.kappa, options.limits);
    let agents = [(Who::Early, case.starts[0], 0), (Who::Late, case.starts[1], case.delay)];
    let agents = agents.map(|(who, start, wakes)| Rerun {
        algorithm: traced,
        briefing,
        placement: Placement { who, view: View::new(&case.graph, start), wakes, pace },
    });

    let mut replayed = replay(algorithm, case, options.limits);
    let (end, last) = match replayed.clone().map(|replay| replay.outcome) {
        Ok(Outcome::Met { time, position }) => {
            let agent = Who::Both;
            let what = What::Meet;
            (
                time,
                Some(Event { time, until: time, agent, phase: None, position, line: None, what }),
            )
        }
        // They go on in the same way, so a window may show any time.
        Ok(Outcome::Never { .. }) if *options.window.end() <= options.limits.horizon => {
            (options.window.end().saturating_add(1).min(options.limits.horizon), None)
        }
        Ok(Outcome::Never { from, period }) => (
            (from.max(*options.window.start()).saturating_add(period)).min(options.limits.horizon),
            None,
        ),
        Ok(Outcome::Unmet { within, .. }) => (within, None),
        Err(error @ Error::Algorithm(_)) => {
            let (event, error) = first_failure(&agents)?.ok_or(error)?;
            replayed = Err(error);
            (event.time, Some(event))
        }
        Err(error) => return Err(error),
    };

    let mut events = Vec::new();
    for agent in agents {
        events.extend(agent.events(options, end)?);
    }
    events.extend(last.filter(|event| options.window.contains(&event.time)));
    events.sort_by_key(|event| event.time);
    Ok(Trace { events, replay: replayed })
}

/// The earlier of the two agents' failures, if either fails.
fn first_failure(agents: &[Rerun<'_>; 2]) -> Result<Option<(Event, Error)>> {
    // One of them may go on for ever, so the one that is behind runs next.
    let mut next = [Some(Cursor::default()); 2];
    let mut first: Option<(Event, Error)> = None;
    loop {
        let time = |index: usize| Some((agents[index].placement.time(next[index]?.clock), index));
        let behind = [time(0), time(1)].into_iter().flatten().min();
        let is_in_time = |&(time, _): &(Round, _)| first.as_ref().is_none_or(|it| time < it.0.time);
        let Some((_, index)) = behind.filter(is_in_time) else { return Ok(first) };
        let Rerun { algorithm, briefing, placement } = agents[index];
        let cursor = next[index].take().unwrap_or_default();
        let mut view = placement.view;
        match cursor.play(algorithm, &mut view, &briefing) {
            Ok((_, after)) => next[index] = after.ok(),
            Err(error @ Error::Algorithm(_)) => {
                let mut agent = Agent::new(&mut view, &briefing, algorithm.knows(), cursor);
                // Once more, for where it has got to by then.
                _ = algorithm.phase(cursor.phase, &mut agent);
                let event = placement.event(&agent.cursor, 0, What::Error(error.to_string()));
                if first.as_ref().is_none_or(|first| event.time < first.0.time) {
                    first = Some((event, error));
                }
            }
            Err(error) => return Err(error),
        }
    }
}

/// One agent, to be run again.
#[derive(Clone, Copy)]
struct Rerun<'a> {
    algorithm: &'a dyn Algorithm,
    briefing: Briefing,
    placement: Placement<'a>,
}

impl Rerun<'_> {
    /// The events up to the time `end`.
    fn events(self, options: &Options, end: Round) -> Result<Vec<Event>> {
        let Self { algorithm, mut briefing, placement } = self;
        if end < placement.wakes {
            return Ok(Vec::new());
        }
        let log = Log::new(placement, options.window.clone(), end, options.max_events.div_ceil(2));
        let first = placement.clock(*options.window.start());
        let last = placement.clock(end.min(*options.window.end()));
        let mut view = placement.view;
        let mut cursor = Cursor::default();
        let mut recurrence = None;
        log.note(&cursor, 0, What::Wake);
        while cursor.clock <= last {
            // The replay has kept to the limit, with repeating phases counted once.
            cursor.moves = 0;
            briefing.limits.horizon = self.briefing.limits.horizon;
            if recurrence.is_none()
                && algorithm.repeats_from().is_some_and(|from| from <= cursor.phase)
            {
                let played = unless_failed(cursor.segment(algorithm, &mut view, &briefing))?;
                let found = played.and_then(|played| played.recurrence);
                recurrence = found.filter(|found| found.drift == 0 && found.from == cursor.clock);
            }
            let period = recurrence.map(|recurrence| recurrence.period);
            if let Some(period) = period.filter(|_| cursor.clock < first) {
                cursor = skipped(cursor, (first - cursor.clock) / period, period);
            }

            briefing.limits.horizon = last.max(cursor.clock);
            let played = cursor.play_watched(algorithm, &mut view, &briefing, Some(&log));
            let Some((_, Ok(next))) = unless_failed(played)? else { break };
            cursor = next;
            if let Some(period) = period
                && let phases @ MAX_PHASES_RUN.. = (last - 1 - cursor.clock) / period
            {
                log.at_line(None);
                log.note(&cursor, phases * period, What::RepeatPhase(phases.unsigned_abs()));
                cursor = skipped(cursor, phases, period);
            }
        }
        Ok(log.finish())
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
