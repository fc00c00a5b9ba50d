//! The claims for unusual levels on the canonical line, where an algorithm may claim another bound at each level.
//!
//! The *abstract search* is the main step of this engine. It lets the adversary choose the bits of the agents'
//! positions as they ask for them, and so gives one upper bound for all starts.
//!
//! The canonical line has the labels 1, 2, 3, ... on the positions 0, -1, 1, -2, 2, ... So the 65,536 nodes nearest
//! to 0 have the levels 1 to 4, and every other node within the limits has level 5. The abstract search ranges over
//! all positions at once, and compares its worst time only with the claim for level 5.
//!
//! Suppose that this worst time is 900, and that the algorithm claims `200 * level` rounds. The claim for level 5
//! holds. But those for the levels 1 to 4 are below 900, so the abstract search does not settle them. The starts
//! that have those levels are few, so here they are run one by one.

use super::position::TIED_BITS;
use crate::context::Context;
use crate::delays::worst_delay_in;
use crate::error::Result;
use crate::parallel::merge_until;
use crate::space::Space;
use itertools::{Itertools, iproduct};
use linemeet_core::{Algorithm, Bound, Case, Graph, Level, Offset, Position, Round};
use std::ops::{Range, RangeInclusive};

/// For the levels 1 to 4: the labels up to that level are on the positions `-border..border`.
const LEVEL_BORDERS: [Position; 4] = [1, 2, 8, 32768];
/// From here on, all positions have the usual level.
const FIRST_USUAL: Position = LEVEL_BORDERS[3];
/// No position within the limits has one of these levels. Their claims are still compared with the upper bound.
const UNREACHABLE_LEVELS: RangeInclusive<i64> = 6..=64;

/// The levels of nearly all pairs of starts.
pub(super) fn usual() -> [Level; 2] {
    [level_at(FIRST_USUAL); 2]
}

fn level_at(position: Position) -> Level {
    Graph::default().label(position).level()
}

/// Starts of the usual levels, with the same gap and the same lowest `bits` bits as `starts`. `None` if such
/// starts would be beyond the limits.
pub(super) fn with_usual_levels(starts: [Position; 2], bits: u64) -> Option<[Position; 2]> {
    let farthest = starts[0].abs().max(starts[1].abs()).max(FIRST_USUAL);
    // Adding a power of two that is over twice as large takes even a negative start past the unusual levels.
    let added_bit = bits.max(u64::from(farthest.ilog2()) + 2);
    (added_bit < TIED_BITS).then(|| starts.map(|start| start + (1 << added_bit)))
}

/// How the claims for the unusual levels fare.
pub(super) struct UnusualClaims {
    /// A case that seems to beat its claim.
    pub(super) suspect: Option<Case>,
    /// Whether a claim for a level that no position has is below the upper bound.
    pub(super) has_untestable_claim: bool,
}

/// Checks the claims for the unusual levels.
///
/// `upper` must hold for all starts, and no agent may read more than the lowest `bits` bits of its position.
pub(super) fn check_claims(
    algorithm: &dyn Algorithm,
    space: &Space,
    upper: Round,
    bits: u64,
    context: Context<'_>,
) -> Result<UnusualClaims> {
    let claim_for = |levels| space.claim(algorithm, levels, None);
    let usual_claim = claim_for(usual())?;
    // The abstract search has dealt with the usual claim, and a claim of at least `upper` holds anyway.
    let is_unsettled =
        |claim: &Bound| *claim != usual_claim && is_ever_below(claim, upper, &space.delays);

    let mut suspect = None;
    'gaps: for gap in space.gaps() {
        for early_starts in stretches_of_equal_levels(gap) {
            let levels = [level_at(early_starts.start), level_at(early_starts.start + gap)];
            if levels == usual() || !is_unsettled(&claim_for(levels)?) {
                continue;
            }
            suspect = first_suspect(algorithm, space, early_starts, gap, bits, context)?;
            if suspect.is_some() {
                break 'gaps;
            }
        }
    }

    // A claim that overflows at such a level is not a low one, so an error counts as settled.
    let has_untestable_claim = UNREACHABLE_LEVELS
        .flat_map(Level::new)
        .any(|level| claim_for([level; 2]).is_ok_and(|claim| is_unsettled(&claim)));
    // A request to stop also shows as an error above. It must not be mistaken for a claim that holds.
    context.check()?;
    Ok(UnusualClaims { suspect, has_untestable_claim })
}

/// Whether `claim` is less than `upper` at one of the `delays`.
fn is_ever_below(claim: &Bound, upper: Round, delays: &RangeInclusive<Round>) -> bool {
    let mut ranges = claim.pieces(*delays.start(), *delays.end());
    ranges.any(|(first, _)| claim.at(first).is_some_and(|claimed| claimed < upper))
}

/// Ranges of early starts, in each of which neither start changes its level. Outside them both have the usual one.
fn stretches_of_equal_levels(gap: Offset) -> impl Iterator<Item = Range<Position>> {
    let borders = iproduct!(LEVEL_BORDERS, [1, -1]).map(|(border, sign)| sign * border);
    // At the first position the early agent crosses the border, and at the second the late one does.
    let changes = borders.flat_map(move |border| [border, border - gap]);
    changes.sorted().dedup().tuple_windows().map(|(first, end)| first..end)
}

/// The first case with one of the `early_starts` that beats its claim at some delay.
fn first_suspect(
    algorithm: &dyn Algorithm,
    space: &Space,
    early_starts: Range<Position>,
    gap: Offset,
    bits: u64,
    context: Context<'_>,
) -> Result<Option<Case>> {
    // Starts that agree in the lowest `bits` bits run alike, so one period of them is enough.
    let period: i64 = 1 << bits.min(i64::MAX.ilog2().into());
    let count = (early_starts.end - early_starts.start).min(period);
    let try_start = |index: usize, _: &dyn Fn() -> bool| {
        context.check()?;
        let start = early_starts.start + index as i64;
        let case = space.case(algorithm, Graph::default(), [start, start + gap]);
        let [mut early, mut late] = case.walkers(algorithm, space.limits)?;
        let delays = space.rules().delays;
        let worst = worst_delay_in(algorithm, &case, &mut early, &mut late, delays, space.limits)?;
        Ok(worst.beats_bound.map(|delay| {
            let mut suspect = case.clone();
            suspect.delay = delay;
            suspect
        }))
    };
    merge_until(0..count as usize, try_start, Option::is_some, Option::or)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_level_changes_within_a_stretch() {
        let gap = 5;
        let levels = |start| [level_at(start), level_at(start + gap)];
        for stretch in stretches_of_equal_levels(gap) {
            assert!(stretch.clone().all(|start| levels(start) == levels(stretch.start)));
        }
    }

    #[test]
    fn starts_are_moved_to_the_usual_levels_with_their_low_bits() {
        let moved = with_usual_levels([-3, 2], 4).unwrap();
        assert_eq!(moved.map(level_at), usual());
        assert_eq!(moved.map(|start| start.rem_euclid(16)), [13, 2]);
    }
}
