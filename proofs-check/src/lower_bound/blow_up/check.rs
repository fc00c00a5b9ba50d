//! The blow-up's meeting time against that of the algorithm inside it.
//!
//! Say D = 10, and on the blow-up of some line the inner algorithm meets in 95 rounds. Then the theorem allows the
//! blow-up 70 rounds on the line itself. The check runs both, and looks for an order of labels that needs more.

use super::algorithm::BlowUp;
use super::simulation::blown_label;
use crate::lower_bound::oriented::meeting_time;
use crate::lower_bound::trial::{Coverage, Score, Trial, by_legs, confirmed};
use linemeet_core::{
    Algorithm, Assumptions, Case, Distance, Graph, Label, MAX_ROUNDS, Outcome, Position, Round,
    Topology, Verdict, execute,
};
use linemeet_search::{Error, Monitor, Result};
use serde::{Deserialize, Serialize};

/// The blow-up by one factor on many orders of one set of labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    let context = trial.context(monitor);
    context.planned(trial.orders(labels.len()).0);
    let case_of = |order: &[Label]| -> Result<Case> {
        let leftmost = 1 - (order.len() / 2) as Position;
        let line = Graph::sparse(Topology::Line, (leftmost..).zip(order.iter().cloned()))?;
        let mut case = Case::new(blow_up.name(), line, [0, 1]);
        case.kappa = trial.kappa;
        Ok(case)
    };
    // The blow-up need not be followed for longer than it is allowed.
    let trial_until = |horizon: Round| {
        let mut short = *trial;
        short.limits.horizon = horizon.min(MAX_ROUNDS);
        short
    };

    let mut inner_met = 0;
    let mut verdict = Verdict::Holds;
    let worst = trial.worst(labels, context, |order| {
        let case = case_of(order)?;
        let blown_line = |at| blown_label(blow_up.factor, at, |node| Ok(case.graph.label(node)));
        let briefing = trial.briefing(blow_up.factor);
        let Some(inner_time) = meeting_time(blow_up.inner, &blown_line, 0, briefing)? else {
            // The theorem says nothing about this order, so it gets the lowest score.
            return Ok(Score::Of(None));
        };
        inner_met += 1;
        let allowed = blow_up.allowed(inner_time);
        let outcome = execute(blow_up, &case, trial_until(allowed).limits)?;
        verdict = verdict.max(outcome.verdict(Some(allowed)));
        Ok(match outcome {
            Outcome::Met { time, .. } => {
                Score::Of(Some(Closeness { excess: time - allowed, inner_time }))
            }
            // Either this order refutes the theorem, or it ran into a limit, as every further one would.
            _ => Score::Final(Some(Closeness { excess: 1, inner_time })),
        })
    })?;

    let inner_time = worst.score.map(|closeness| closeness.inner_time);
    let allowed = inner_time.map(|time| blow_up.allowed(time));
    let Case { graph, starts, .. } = case_of(&worst.order)?;
    Ok(BlowUpCheck {
        distance: blow_up.factor,
        orders: worst.tried,
        coverage: worst.coverage,
        inner_met,
        verdict: if inner_met == 0 { Verdict::Unknown } else { verdict },
        inner_time,
        allowed,
        assumes: by_legs(blow_up.inner),
        witness: confirmed(blow_up, graph, starts, &trial_until(allowed.unwrap_or(1)))?,
    })
}

/// How close an order comes to refuting the theorem. Ties go to the longer execution.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Closeness {
    /// The blow-up's time less what is allowed.
    excess: Round,
    inner_time: Round,
}
