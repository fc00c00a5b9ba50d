//! Running a case for its trace.

use super::event::{Event, What, Who};
use super::rerun::{Recorded, Reruns};
use crate::{Algorithm, Case, Error, Limit, Limits, Outcome, Replay, Result, Round, replay};
use std::ops::RangeInclusive;

/// The least limit on moves under which an opening is traced.
const MIN_OPENING_MOVES: u64 = 256;
/// Each opening may have so many times the moves of the one before. Together they then cost little more than the last.
const OPENING_GROWTH: u64 = 16;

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
    /// How it ends, or the error up to which the events go: the algorithm's, or [`Error::Interrupted`].
    pub replay: Result<Replay>,
    /// If the trace was stopped, the time before which no event is missing for that reason.
    pub complete_until: Option<Round>,
}

/// The events of `case`. Around CarefulWalk they are those of the inner algorithm, at a quarter of its speed.
///
/// A trace that is stopped has the events so far. If there are none, it is [`Error::Interrupted`].
pub fn trace(algorithm: &dyn Algorithm, case: &Case, options: &Options) -> Result<Trace> {
    let tracer =
        Tracer { algorithm, case, options, agents: Reruns::new(algorithm, case, options.limits)? };
    let opening = tracer.longest_opening();
    let so_far = match tracer.whole() {
        Ok((Recorded { events, stopped_at: None }, replay)) => {
            return Ok(Trace { events, replay, complete_until: None });
        }
        Ok((part, _)) if part.stopped_at >= opening.stopped_at => part,
        Ok(_) | Err(Error::Interrupted) => opening,
        Err(error) => return Err(error),
    };
    if so_far.events.is_empty() {
        return Err(Error::Interrupted);
    }
    let Recorded { events, stopped_at } = so_far;
    Ok(Trace { events, replay: Err(Error::Interrupted), complete_until: stopped_at })
}

struct Tracer<'a> {
    algorithm: &'a dyn Algorithm,
    case: &'a Case,
    options: &'a Options,
    agents: Reruns<'a>,
}

impl Tracer<'_> {
    /// The beginning of the trace, for when the whole is stopped.
    ///
    /// No event can be shown until it is known that the agents have not met before it, and a replay that is
    /// stopped knows nothing. So the case is first replayed under growing limits on moves (iterative deepening),
    /// and each replay that ends at its limit gives an opening.
    fn longest_opening(&self) -> Recorded {
        let Options { window, limits, .. } = self.options;
        let smaller =
            |moves: &u64| Some(moves / OPENING_GROWTH).filter(|&it| it >= MIN_OPENING_MOVES);
        let falling = Vec::from_iter(std::iter::successors(smaller(&limits.moves), smaller));

        let mut longest = Recorded::default();
        for moves in falling.into_iter().rev() {
            // After any other ending, the whole trace costs no more than this did, and reports that ending.
            let replayed = replay(self.algorithm, self.case, Limits { moves, ..*limits });
            let Ok(Outcome::Unmet { within, limit: Limit::Moves }) = replayed.map(|it| it.outcome)
            else {
                break;
            };
            if within < *window.start() || Some(within) <= longest.stopped_at {
                continue;
            }
            let Ok(mut opening) = self.agents.record(window, self.options.max_events, within)
            else {
                break;
            };
            opening.stopped_at.get_or_insert(within);
            if opening.stopped_at > longest.stopped_at {
                longest = opening;
            }
            if within > *window.end() {
                break;
            }
        }
        longest
    }

    /// The events up to the end of the execution, and how it ends.
    fn whole(&self) -> Result<(Recorded, Result<Replay>)> {
        let Options { window, max_events, limits } = self.options;
        let mut replayed = replay(self.algorithm, self.case, *limits);
        let (end, last) = match replayed.clone().map(|replay| replay.outcome) {
            Ok(Outcome::Met { time, position }) => {
                let (agent, what) = (Who::Both, What::Meet);
                let meeting =
                    Event { time, until: time, agent, phase: None, position, line: None, what };
                (time, Some(meeting))
            }
            // They go on in the same way, so a window may show any time.
            Ok(Outcome::Never { .. }) if *window.end() <= limits.horizon => {
                (window.end().saturating_add(1).min(limits.horizon), None)
            }
            Ok(Outcome::Never { from, period }) => {
                let one_period_later = from.max(*window.start()).saturating_add(period);
                (one_period_later.min(limits.horizon), None)
            }
            Ok(Outcome::Unmet { within, .. }) => (within, None),
            Err(error @ Error::Algorithm(_)) => {
                let (event, error) = self.agents.first_failure()?.ok_or(error)?;
                replayed = Err(error);
                (event.time, Some(event))
            }
            Err(error) => return Err(error),
        };
        let mut recorded = self.agents.record(window, *max_events, end)?;
        if recorded.stopped_at.is_none() {
            recorded.events.extend(last.filter(|event| window.contains(&event.time)));
        }
        Ok((recorded, replayed))
    }
}
