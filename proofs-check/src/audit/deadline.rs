//! Statements of the form "the agents meet by round T", put to exact search.

use super::auditor::{Auditor, Result};
use super::claim::{Slack, Witness};
use super::evidence::{Evidence, exceeds};
use linemeet_core::{Algorithm, Case, Distance, Level, MAX_ROUNDS, Outcome, Round};
use linemeet_search::{Space, ceiling, search};
use std::ops::RangeInclusive;

pub(super) const ALL_DELAYS: RangeInclusive<Round> = 0..=MAX_ROUNDS;

/// All labelings and ports at distance `d` in which the early and the late start have these levels.
pub(super) fn space(d: i64, [a, b]: [i64; 2], delays: RangeInclusive<Round>) -> Result<Space> {
    let mut space = Space::new(Distance::new(d)?);
    (space.levels, space.delays) = (Some([Level::new(a)?, Level::new(b)?]), delays);
    Ok(space)
}

/// What exact search says about one deadline.
pub(super) enum Ruling {
    /// No case takes longer than this, which is in time.
    Kept(Round),
    Missed(Box<Case>),
    Open,
}

pub(super) fn rule(
    auditor: &Auditor<'_>,
    algorithm: &dyn Algorithm,
    space: &Space,
    deadline: Round,
    evidence: &mut Evidence,
) -> Result<Ruling> {
    // Following the walks a while longer gives a late witness its time, and still ends one that never meets.
    let mut space = space.clone();
    space.limits = auditor.limits();
    space.limits.horizon = deadline.saturating_mul(16).min(MAX_ROUNDS);
    let ceiling = ceiling(algorithm, &space, &auditor.context)?;
    evidence.assumes |= ceiling.assumes;
    if let Ok(upper) = ceiling.upper
        && upper <= deadline
    {
        return Ok(Ruling::Kept(upper));
    }
    let row = search(algorithm, &space, &auditor.context)?;
    evidence.assumes |= row.assumes;
    let missed = match row.outcome {
        Outcome::Met { time, .. } => time > deadline,
        Outcome::Unmet { within, .. } => within >= deadline,
        _ => true,
    };
    Ok(match row.upper {
        _ if missed => Ruling::Missed(Box::new(row.witness)),
        Some(upper) if upper <= deadline => Ruling::Kept(upper),
        _ => Ruling::Open,
    })
}

/// Counts each space with its deadline as a case, and gives the tightest of them a real witness.
pub(super) fn check(
    auditor: &Auditor<'_>,
    algorithm: &dyn Algorithm,
    evidence: &mut Evidence,
    deadlines: &[(Space, Round)],
) -> Result<()> {
    let mut tightest: Option<(&Space, [Round; 2])> = None;
    for (space, deadline) in deadlines {
        evidence.cases += 1;
        match rule(auditor, algorithm, space, *deadline, evidence)? {
            Ruling::Kept(upper)
                if tightest.is_none_or(|(_, old)| exceeds([upper, *deadline], old)) =>
            {
                tightest = Some((space, [upper, *deadline]));
            }
            Ruling::Kept(_) => {}
            Ruling::Open => evidence.undecided = true,
            Ruling::Missed(case) => {
                evidence.counterexample = Some(Witness::Case(case));
                return Ok(());
            }
        }
    }
    if let Some((space, [upper, claimed])) = tightest {
        let mut space = space.clone();
        space.limits = auditor.limits();
        let row = search(algorithm, &space, &auditor.context)?;
        if row.worst != Some(upper) {
            evidence.note(format!(
                "The slack is bracketed: no case of the witness's space exceeds {upper}."
            ));
        }
        evidence.slack =
            row.worst.map(|found| Slack { claimed, found, witness: row.witness.into() });
    }
    Ok(())
}

/// The same for a deadline that a proof asserts on its way. One witness against it is enough.
pub(super) fn step(
    auditor: &Auditor<'_>,
    algorithm: &dyn Algorithm,
    evidence: &mut Evidence,
    says: &'static str,
    (space, deadline): (Space, Round),
) -> Result<()> {
    if !evidence.is_refuted(says) {
        match rule(auditor, algorithm, &space, deadline, evidence)? {
            Ruling::Kept(upper) => evidence.step(says, true, values!("upper": upper)),
            Ruling::Missed(case) => evidence.step(says, false, || Witness::Case(case)),
            Ruling::Open => evidence.undecided = true,
        }
    }
    Ok(())
}
