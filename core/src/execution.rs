//! One execution: computed by legs, judged against the algorithm's promise, and confirmed by the referee.

use crate::careful;
use crate::claim::Claim;
use crate::meeting::{Delays, Frame, Odometer, Wanted, measured, sweep};
use crate::referee::{self, Sighting};
use crate::walk::{Recurrence, Segment, Walker};
use crate::{Algorithm, Assumption, Assumptions, Case, Error, Limit, Limits, Measure, Outcome};
use crate::{Result, Round, Rules, Topology, Verdict, View, World};
use num_integer::Integer;
use serde::{Deserialize, Serialize};

/// The longest execution that the referee of release 0.1.0 replayed. It now replays every one.
#[doc(hidden)]
pub const MAX_REFEREED_ROUNDS: Round = 1_000_000_000;

/// "Never" rests on `repeats_from`, which is then tested on at least so many phases in a row.
const PERIODS_CHECKED_FOR_NEVER: i64 = 1000;

/// How an outcome was confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ReplayedBy {
    /// By legs, and again by the referee.
    Referee,
    /// By legs only. Only results that release 0.1.0 stored have this.
    Legs,
}

/// A confirmed execution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replay {
    /// How it ends.
    pub outcome: Outcome,
    /// What the algorithm promises for this case.
    pub bound: Option<Round>,
    /// Whether it keeps that promise in this case.
    pub verdict: Verdict,
    /// How the outcome was confirmed.
    pub replayed_by: ReplayedBy,
    /// The meeting in the measure of the case's rules, which by default is its time.
    #[serde(default)]
    pub measured: Option<Round>,
    /// What the outcome rests on.
    #[serde(default)]
    pub assumes: Assumptions,
    /// The rules under which the algorithm claims a bound, if that is not applied because of them.
    #[serde(default)]
    pub claimed_under: Option<Rules>,
}

/// Computes the outcome of a case by legs and has the referee confirm it.
pub fn replay(algorithm: &dyn Algorithm, case: &Case, limits: Limits) -> Result<Replay> {
    algorithm.check_size(&case.setting()?, limits)?;
    let plain =
        referee::careful::inner(algorithm, case).map(|inner| (inner, careful::plain(case, limits)));
    let (walked, walked_case, walked_limits) = match &plain {
        Some((inner, (case, limits))) => (*inner, case, *limits),
        None => (algorithm, case, limits),
    };
    let [mut early, mut late] = walked_case.walkers(walked, walked_limits)?;
    let mut replay = replay_by_legs(walked, walked_case, &mut early, &mut late, walked_limits)?;
    let outcome = replay.outcome;
    let (rounds, periods) = match outcome {
        Outcome::Met { time, .. } => (time, 0),
        Outcome::Never { from, period } => (from + period, PERIODS_CHECKED_FOR_NEVER),
        Outcome::Unmet { within, .. } => (within, 0),
    };
    replay.assumes |= early.check_recurrence(rounds, periods)?;
    replay.assumes |= late.check_recurrence(rounds - walked_case.delay, periods)?;
    let is_on_trust = |walk: Option<Recurrence>| walk.is_some_and(|walk| !walk.is_certain);
    if periods > 0 && (is_on_trust(early.recurrence()) || is_on_trust(late.recurrence())) {
        replay.assumes.insert(Assumption::RepeatsFrom);
    }

    let repeats =
        [&early, &late].map(|walk| walk.segments().last().is_some_and(Segment::is_endless));
    if plain.is_some() {
        let walks = early.recurrence().zip(late.recurrence());
        let outcome = careful::outcome(algorithm, case, outcome, walks, repeats, limits)?;
        let measure = |time| measured(case.rules(), time, case.delay, |_| 0, |_| 0);
        let judged = judge(algorithm, case, outcome, measure)?;
        return Ok(Replay { replayed_by: ReplayedBy::Referee, assumes: replay.assumes, ..judged });
    }
    let seen = referee::watch(algorithm, case, rounds, limits, repeats)?;
    let expected = match (outcome, replay.measured) {
        (Outcome::Met { time, position }, Some(measured)) => {
            Some(Sighting { time, position, measured })
        }
        _ => None,
    };
    if seen != expected {
        let seen = seen.map_or("no meeting".into(), |Sighting { time, position, measured }| {
            format!("a meeting at time {time}, at position {position}, that measures {measured}")
        });
        return Err(Error::Disagreement(format!(
            "by legs, {outcome}, but the referee sees {seen}"
        )));
    }
    Ok(Replay { replayed_by: ReplayedBy::Referee, ..replay })
}

/// The half of [`replay`] that is by legs, with the walkers of the case's two agents.
#[doc(hidden)]
pub fn replay_by_legs<W: World>(
    algorithm: &dyn Algorithm,
    case: &Case,
    early: &mut Walker<'_, W>,
    late: &mut Walker<'_, W>,
    limits: Limits,
) -> Result<Replay> {
    let outcome = follow(case, early, late, limits)?;
    let edges = |walk: &[Segment], time| Odometer::new(walk, 0).at(walk, time);
    let measure = |time| {
        let early = |time| edges(early.segments(), time);
        measured(case.rules(), time, case.delay, early, |time| edges(late.segments(), time))
    };
    judge(algorithm, case, outcome, measure)
}

/// Holds an outcome against the algorithm's claim. `measure` gives the measure of a meeting from its time.
fn judge(
    algorithm: &dyn Algorithm,
    case: &Case,
    outcome: Outcome,
    measure: impl Fn(Round) -> Round,
) -> Result<Replay> {
    let claim = Claim::of(algorithm, &case.setting()?)?;
    let bound = claim.bound.at(case.delay);
    // The least that the meeting can measure. One more round takes time, but need not cost anything.
    let least = match outcome {
        Outcome::Met { time, .. } => Some(measure(time)),
        Outcome::Unmet { within, .. } => {
            Some(measure(within + Round::from(case.rules().measure == Measure::Time)))
        }
        Outcome::Never { .. } => None,
    };
    let verdict = match (least, bound) {
        (None, _) => Verdict::Violated,
        (Some(least), Some(bound)) if least > bound => Verdict::Violated,
        _ if outcome.time().is_some() => Verdict::Holds,
        _ => Verdict::Unknown,
    };
    Ok(Replay {
        outcome,
        bound,
        verdict,
        replayed_by: ReplayedBy::Legs,
        measured: outcome.time().and(least),
        assumes: Assumptions::NONE,
        claimed_under: claim.withheld,
    })
}

/// Computes the outcome of a case by legs alone. That of careful agents takes the referee too.
pub fn execute(algorithm: &dyn Algorithm, case: &Case, limits: Limits) -> Result<Outcome> {
    if referee::careful::inner(algorithm, case).is_some() {
        return Ok(replay(algorithm, case, limits)?.outcome);
    }
    let [mut early, mut late] = case.walkers(algorithm, limits)?;
    outcome_of(case, &mut early, &mut late, limits)
}

/// [`execute`] with the walkers of [`Case::walkers`], which keep what they computed.
pub fn outcome_of(
    case: &Case,
    early: &mut Walker<'_, View<'_>>,
    late: &mut Walker<'_, View<'_>>,
    limits: Limits,
) -> Result<Outcome> {
    follow(case, early, late, limits)
}

fn follow<A: World, B: World>(
    case: &Case,
    early: &mut Walker<'_, A>,
    late: &mut Walker<'_, B>,
    limits: Limits,
) -> Result<Outcome> {
    let frame = case.frame();
    // A drifting walk has no last segment, so look for a proof at growing times, not only at the end.
    let mut until: Round = 1 << 10;
    loop {
        until = until.min(limits.horizon);
        let mut met = None;
        let unmet = sweep(
            early,
            late,
            frame,
            Wanted::All,
            Delays::range(case.delay, case.delay),
            until,
            |found| met = Some(found.time),
        )?;
        if let Some(time) = met.filter(|&time| time <= limits.horizon)
            && let Some(offset) = early.offset_at(time)?
        {
            let position = View::new(&case.graph, case.starts[0]).node(offset);
            return Ok(Outcome::Met { time, position });
        }
        let (within, limit) = unmet.map_or((limits.horizon, Limit::Horizon), |unmet| {
            (unmet.within.min(limits.horizon), unmet.limit)
        });
        if let Some((from, period)) =
            joint_recurrence(case, frame, early.recurrence().zip(late.recurrence()))
            && from + period <= within
        {
            return Ok(Outcome::Never { from, period });
        }
        if within < until || within == limits.horizon {
            return Ok(Outcome::Unmet { within, limit });
        }
        until = within.saturating_mul(16);
    }
}

/// A time and a period such that agents that have not met by the end of that period never will.
fn joint_recurrence(
    case: &Case,
    frame: Frame,
    walks: Option<(Recurrence, Recurrence)>,
) -> Option<(Round, Round)> {
    let (a, b) = walks?;
    let mut from = i128::from(a.from.max(b.from + case.delay));
    let mut period = i128::from(a.period).lcm(&b.period.into());
    let drift = |walk: Recurrence| i128::from(walk.drift) * (period / i128::from(walk.period));
    let apart = drift(b) * i128::from(frame.facing().sign()) - drift(a);
    match (case.graph.topology(), case.graph.nodes().map(i128::from)) {
        (Topology::Cycle, Some(n)) => period = period.checked_mul(n / apart.gcd(&n))?,
        // At the end of a path, a drifting walk stops repeating.
        (Topology::Path, _) if a.drift != 0 || b.drift != 0 => return None,
        // The gap at `from` is at most `gap + 2 * from`, and changes by at most `2 * period` within a
        // period. After this many periods it has the sign of `apart` for good.
        _ if apart != 0 => {
            let periods = (i128::from(frame.gap().abs()) + 2 * from + 2 * period) / apart.abs() + 1;
            from = from.checked_add(periods.checked_mul(period)?)?;
        }
        _ => {}
    }
    (from + period <= crate::MAX_ROUNDS.into()).then_some((from as Round, period as Round))
}
