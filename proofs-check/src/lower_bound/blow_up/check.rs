//! The blow-up's meeting time against that of the algorithm inside it.

use super::algorithm::{BlowUp, blown_label};
use crate::lower_bound::oriented::meeting_time;
use crate::lower_bound::trial::{Coverage, Score, Trial, by_legs, confirmed};
use linemeet_core::{
    Algorithm, Assumptions, Case, Distance, Graph, Label, MAX_ROUNDS, Outcome, Position, Round,
    Topology, Verdict, execute,
};
use linemeet_search::{Error, Monitor, Result};
use serde::Serialize;

/// The blow-up by one factor on many orders of one set of labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BlowUpCheck {
    /// D.
    pub distance: Distance,
    /// The orders tried.
    pub orders: u64,
    /// Whether those are all.
    pub coverage: Coverage,
    /// The orders on whose blow-up the inner algorithm meets. The theorem says nothing about the others.
    pub inner_met: u64,
    /// For the orders tried. It is unknown if a limit hid a meeting, or the inner algorithm met on none.
    pub verdict: Verdict,
    /// The inner algorithm's time T on the blow-up of the witness.
    pub inner_time: Option<Round>,
    /// 7 ceil(T / D).
    pub allowed: Option<Round>,
    /// The order that comes closest to what is allowed, or exceeds it, with its time.
    pub witness: Case,
    /// What the inner times rest on.
    pub assumes: Assumptions,
}

/// Puts orders of `labels` on the line, with the starts in the middle, and searches for one on which the
/// blow-up takes more than 7 ceil(T / D) rounds.
pub fn check_blow_up(
    blow_up: &BlowUp<'_>,
    labels: &[Label],
    trial: &Trial,
    monitor: &dyn Monitor,
) -> Result<BlowUpCheck> {
    if labels.len() < 2 {
        return Err(Error::Space("the two starts need labels; give at least 2".into()));
    }
    monitor.planned(trial.orders(labels.len()).0);
    let case = |order: &[Label]| -> Result<Case> {
        let placed = (1 - (order.len() / 2) as Position..).zip(order.iter().cloned());
        let mut case = Case::new(blow_up.name(), Graph::sparse(Topology::Line, placed)?, [0, 1]);
        case.kappa = trial.kappa;
        Ok(case)
    };
    let until = |allowed: Option<Round>| {
        let mut short = *trial;
        short.limits.horizon = allowed.unwrap_or(1).min(MAX_ROUNDS);
        short
    };
    let (mut inner_met, mut verdict) = (0, Verdict::Holds);
    let worst = trial.worst(labels, monitor, |order| {
        let case = case(order)?;
        let blown = |at| blown_label(blow_up.factor, at, |node| Ok(case.graph.label(node)));
        let briefing = trial.briefing(blow_up.factor);
        let Some(inner_time) = meeting_time(blow_up.inner, &blown, 0, briefing)? else {
            return Ok(Score::Of(None));
        };
        inner_met += 1;
        let allowed = blow_up.allowed(inner_time);
        let outcome = execute(blow_up, &case, until(Some(allowed)).limits)?;
        verdict = verdict.max(outcome.verdict(Some(allowed)));
        Ok(match outcome {
            Outcome::Met { time, .. } => Score::Of(Some((time - allowed, inner_time))),
            // Every further order would run to the limits too, or is not needed.
            _ => Score::Final(Some((1, inner_time))),
        })
    })?;
    let inner_time = worst.score.map(|(_, inner_time)| inner_time);
    let allowed = inner_time.map(|time| blow_up.allowed(time));
    let Case { graph, starts, .. } = case(&worst.order)?;
    Ok(BlowUpCheck {
        distance: blow_up.factor,
        orders: worst.tried,
        coverage: worst.coverage,
        inner_met,
        verdict: if inner_met == 0 { Verdict::Unknown } else { verdict },
        inner_time,
        allowed,
        assumes: by_legs(blow_up.inner),
        witness: confirmed(blow_up, graph, starts, &until(allowed))?,
    })
}
