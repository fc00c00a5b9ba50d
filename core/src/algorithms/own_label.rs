//! The baseline that reads only its start's label: O(D log l), with D unknown and any delay.
//!
//! As in the work of Dessmark, Fraigniaud, Kowalski and Pelc, the label's bits say when to search and
//! when to wait. docs/results/finite.md has the argument for the bound.

use crate::{Agent, Algorithm, Bound, Label, Result, Setting, Source, Stop};

/// Searches and waits by the bits of the start's label, with a doubling radius, on any graph.
///
/// Phase i takes 12 * 2^i rounds whatever the label, so the delay between the agents never changes.
#[derive(Clone, Copy, Debug)]
pub struct OwnLabel;

/// The label's number of bits, rounded up to a power of two; `None` if no walk is long enough to spell it.
fn width(label: &Label) -> Option<i64> {
    label.value().bit_length().to_u64()?.checked_next_power_of_two()?.try_into().ok()
}

impl Algorithm for OwnLabel {
    fn name(&self) -> &str {
        "own-label"
    }

    fn phase(&self, i: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let reach = 1 << i; // The horizon ends the walk before this overflows.
        // This finds a partner that sleeps for more than O(D) rounds.
        agent.sweep(reach)?;

        let label = agent.label(0)?;
        let Some(width) = width(&label).filter(|&width| width <= reach) else {
            return agent.wait(8 * reach);
        };
        let radius = reach / width;
        for index in 0..width.unsigned_abs() {
            let bit = label.value().bit(&index.into());
            for search in [bit, !bit] {
                if search { agent.sweep(radius)? } else { agent.wait(4 * radius)? }
            }
        }
        Ok(())
    }

    fn source(&self) -> Option<Source> {
        Some(Source::new("own-label.lua", include_str!("own_label.lua")))
    }

    /// 192 D log l, with D and the larger label's number of bits rounded up to powers of two. Nothing is
    /// promised where that does not fit in 63 bits.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        let larger = match &setting.labels {
            Some([early, late]) => early.max(late).clone(),
            None => Label::largest_of(setting.level()),
        };
        let d = super::power_of_two_from(setting.distance.get().into());
        let rounds = width(&larger).and_then(|width| (192 * d).checked_mul(width.into()));
        Ok(rounds.and_then(|rounds| super::rounds(rounds).ok()).map_or(Bound::NONE, Bound::within))
    }
}
