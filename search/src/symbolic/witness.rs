//! Runs the real algorithm on a case that symbolic search has built, such as one from a proposal of the SAT solver.
//!
//! Such a case has labels only on the nodes that symbolic execution has looked at. The real agents may get further, and
//! a node without a label of its own gets one above all others. With `--all-labels 10`, and 10 placed somewhere, that
//! would be 11 or more, which the question does not allow. So each such node gets an unused small label, and the case
//! is run again.

use crate::delays::{WorstDelay, worst_delay_in};
use crate::error::Result;
use crate::incumbent::Incumbent;
use crate::space::Space;
use crate::trial::{Above, recorded};
use linemeet_core::{Algorithm, Case, DelayRange, Label, Position};

/// The worst delay of a case, to which labels are added as needed. `None` if the space has too few labels for that.
pub fn run(
    algorithm: &dyn Algorithm,
    case: &mut Case,
    delays: DelayRange,
    space: &Space,
) -> Result<Option<WorstDelay>> {
    let limit = space.all_labels.as_ref();
    loop {
        let [mut early, mut late] = recorded(algorithm, case, space.briefing(), Above::new(limit));
        let worst = worst_delay_in(algorithm, case, &mut early, &mut late, delays, space.limits)?;
        let above_limit = &early.world().notes.nodes | &late.world().notes.nodes;
        drop((early, late));
        let Some(limit) = limit.filter(|_| !above_limit.is_empty()) else { return Ok(Some(worst)) };
        if !place_small_labels(case, above_limit, limit)? {
            return Ok(None);
        }
    }
}

/// [`run`], which also offers the case to the incumbent: at its worst delay, and at one that beats its bound.
pub fn run_and_offer(
    algorithm: &dyn Algorithm,
    case: &mut Case,
    delays: DelayRange,
    space: &Space,
    incumbent: &mut Incumbent,
) -> Result<Option<WorstDelay>> {
    let Some(worst) = run(algorithm, case, delays, space)? else { return Ok(None) };
    for delay in std::iter::once(worst.peak.delay).chain(worst.beats_bound) {
        case.delay = delay;
        incumbent.offer(algorithm, case.clone(), space)?;
    }
    Ok(Some(worst))
}

/// Gives each of these nodes the least label that the case does not have yet. False if one would be above the limit.
pub fn place_small_labels(
    case: &mut Case,
    nodes: impl IntoIterator<Item = Position>,
    limit: &Label,
) -> Result<bool> {
    let mut labels = (1_u64..).filter_map(|value| Label::new(value).ok());
    for node in nodes {
        let unused = labels.find(|label| case.graph.position_of(label).is_none());
        let Some(label) = unused.filter(|label| label <= limit) else { return Ok(false) };
        case.graph.place(node, label)?;
    }
    Ok(true)
}
