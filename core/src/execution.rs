//! One execution: what happens in a case, and whether that keeps the algorithm's promise.

use crate::meeting::{Delays, Frame, Wanted, sweep};
use crate::walk::{Recurrence, Walker};
use crate::{
    Algorithm, Assumptions, Case, Error, Limit, Limits, Position, Result, Round, Topology, View,
    referee,
};
use num_integer::Integer;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The referee replays executions of up to this many rounds.
pub const MAX_REFEREED_ROUNDS: Round = 1_000_000_000;

/// "Never" rests on `repeats_from`, which is then tested on at least so many phases in a row.
const PERIODS_CHECKED_FOR_NEVER: i64 = 1000;

/// How an execution ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "kind")]
#[non_exhaustive]
pub enum Outcome {
    /// The agents meet.
    Met {
        /// Rounds since the early agent woke.
        time: Round,
        /// The node.
        position: Position,
    },
    /// The agents provably never meet: from round `from` on, their joint state recurs every `period`
    /// rounds, at the same distance or a larger one, and there is no meeting up to `from + period`.
    Never {
        /// When the recurrence begins.
        from: Round,
        /// Its length.
        period: Round,
    },
    /// There is no meeting within the limits. Nothing is known about later rounds.
    Unmet {
        /// The last round looked at.
        within: Round,
        /// Which limit was reached.
        limit: Limit,
    },
}

impl Outcome {
    /// The meeting time, if there is one.
    pub fn time(&self) -> Option<Round> {
        if let Self::Met { time, .. } = self { Some(*time) } else { None }
    }

    /// What this outcome says about a promised meeting time, or with none, about meeting at all.
    pub fn verdict(&self, bound: Option<Round>) -> Verdict {
        match *self {
            Self::Met { time, .. } if bound.is_none_or(|bound| time <= bound) => Verdict::Holds,
            Self::Unmet { within, .. } if bound.is_none_or(|bound| within < bound) => {
                Verdict::Unknown
            }
            _ => Verdict::Violated,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Met { time, position } => {
                write!(f, "the agents meet at time {time}, at position {position}")
            }
            Self::Never { from, period } => {
                let period = if *period == 1 { "round".into() } else { format!("{period} rounds") };
                write!(
                    f,
                    "the agents never meet: from round {from} on, their joint motion repeats every {period}"
                )
            }
            Self::Unmet { within, .. } => write!(f, "no meeting within {within} rounds"),
        }
    }
}

/// Whether an algorithm keeps its promise. The order is from good to bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It does, in every case in question.
    Holds,
    /// Neither of the others was established.
    Unknown,
    /// A case beats its bound, or provably never meets.
    Violated,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Unknown => "unknown",
            Self::Violated => "violated",
        })
    }
}

/// How an outcome was confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ReplayedBy {
    /// By legs, and again round by round.
    Referee,
    /// By legs only, since it is longer than [`MAX_REFEREED_ROUNDS`].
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
}

/// Computes the outcome of a case by legs and has the referee confirm it.
pub fn replay(algorithm: &dyn Algorithm, case: &Case, limits: Limits) -> Result<Replay> {
    let bound = case.bound(algorithm)?;
    let [mut early, mut late] = case.walkers(algorithm, limits)?;
    let outcome = outcome_of(case, &mut early, &mut late, limits)?;
    let (rounds, expected) = match outcome {
        Outcome::Met { time, position } => (time, Some((time, position))),
        Outcome::Never { from, period } => (from + period, None),
        Outcome::Unmet { within, .. } => (within, None),
    };
    let periods =
        if matches!(outcome, Outcome::Never { .. }) { PERIODS_CHECKED_FOR_NEVER } else { 0 };
    // An outcome at the horizon claims nothing that would justify running every phase up to it.
    let until = if matches!(outcome, Outcome::Unmet { .. }) { 0 } else { rounds };
    early.check_recurrence(until, periods)?;
    late.check_recurrence(until - case.delay, periods)?;
    let replayed_by =
        if rounds <= MAX_REFEREED_ROUNDS { ReplayedBy::Referee } else { ReplayedBy::Legs };
    if replayed_by == ReplayedBy::Referee {
        let seen = referee::first_meeting(algorithm, case, rounds)?;
        if seen != expected {
            let seen = seen.map_or("no meeting".into(), |(time, at)| {
                format!("a meeting at time {time}, at position {at}")
            });
            return Err(Error::Disagreement(format!(
                "by legs, {outcome}, but the referee sees {seen}"
            )));
        }
    }
    let (measured, assumes) = (outcome.time(), Assumptions::NONE);
    Ok(Replay { outcome, bound, verdict: outcome.verdict(bound), replayed_by, measured, assumes })
}

/// Computes the outcome of a case by legs alone.
pub fn execute(algorithm: &dyn Algorithm, case: &Case, limits: Limits) -> Result<Outcome> {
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
    let frame = Frame::of(&case.graph, case.starts);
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
            return Ok(Outcome::Met { time, position: early.world().node(offset) });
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
