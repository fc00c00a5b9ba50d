//! A realised case in the real Lua.

use crate::delays::{WorstDelay, worst_delay_in};
use crate::error::Result;
use crate::space::Space;
use crate::trial::{Above, recorded};
use linemeet_core::{Algorithm, Case, DelayRange, Label};

/// The worst delay of a case. The real agents may get further than the model's, so each node that they
/// read is first given a label within the space's limit. `None` if there are too few such labels.
pub(super) fn worst_of(
    algorithm: &dyn Algorithm,
    case: &mut Case,
    delays: DelayRange,
    space: &Space,
) -> Result<Option<WorstDelay>> {
    let limit = space.all_labels.as_ref();
    loop {
        let [mut early, mut late] = recorded(algorithm, case, space.briefing(), Above::new(limit));
        let worst = worst_delay_in(algorithm, case, &mut early, &mut late, delays, space.limits)?;
        let nodes = &early.world().notes.nodes | &late.world().notes.nodes;
        drop((early, late));
        if nodes.is_empty() {
            return Ok(Some(worst));
        }
        let mut labels = (1_u64..).filter_map(|value| Label::new(value).ok());
        for node in nodes {
            match labels.find(|label| case.graph.position_of(label).is_none()) {
                Some(label) if Some(&label) <= limit => _ = case.graph.place(node, label)?,
                _ => return Ok(None),
            }
        }
    }
}
