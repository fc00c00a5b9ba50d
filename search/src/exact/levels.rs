//! The levels of the starts on the canonical line, where a bound may be different at each.
//!
//! The abstract search ranges over all positions, and compares with the claim for level 5, which all
//! positions have but the 65536 nearest to 0. Those are run one by one, where their claim is another and
//! is not plainly met.

use crate::delays::worst_delay_in;
use crate::error::Result;
use crate::parallel::merge_until;
use crate::space::Space;
use itertools::{Itertools, iproduct};
use linemeet_core::{Algorithm, Bound, Case, Direction, Graph, Level, Position, Round};

/// The labels of a level and all lower ones are on the positions `-edge..edge`.
const EDGES: [Position; 4] = [1, 2, 8, 32768];
/// No position within the limits has a level above 5. The claims are still compared up to this one.
const HIGHEST_COMPARED: i64 = 64;

/// The levels of nearly all pairs of starts.
pub(super) fn usual() -> [Level; 2] {
    [level_at(EDGES[3]); 2]
}

fn level_at(position: Position) -> Level {
    Graph::default().label(position).level()
}

/// Starts of the usual levels that have the same lowest `bits` bits as `starts`.
pub(super) fn lifted(starts: [Position; 2], bits: u64) -> Option<[Position; 2]> {
    let size = starts[0].abs().max(starts[1].abs()).max(EDGES[3]);
    let bit = bits.max(u64::from(size.ilog2()) + 2);
    (bit < 59).then(|| starts.map(|start| start + (1 << bit)))
}

/// How the claims for the other levels fare.
#[derive(Default)]
pub(super) struct OtherLevels {
    /// A case that beats its claim.
    pub(super) suspect: Option<Case>,
    /// Whether a claim that no case can test is lower than the worst case.
    pub(super) is_open: bool,
}

/// `upper` holds for all starts, and no agent reads more than the lowest `bits` bits of its position.
pub(super) fn compare(
    algorithm: &dyn Algorithm,
    space: &Space,
    upper: Round,
    bits: u64,
) -> Result<OtherLevels> {
    let claim = |levels| space.claim(algorithm, levels, None);
    let usual = claim(usual())?;
    let needs_a_look = |bound: &Bound| {
        let is_below = |(first, _)| bound.at(first).is_some_and(|bound| bound < upper);
        *bound != usual && bound.pieces(*space.delays.start(), *space.delays.end()).any(is_below)
    };
    let mut found = OtherLevels::default();
    for gap in Direction::BOTH.map(|side| side.sign() * space.distance.get()) {
        // From one of these early starts to the next, neither level changes.
        let changes = iproduct!(EDGES, [1, -1], [0, gap]).map(|(edge, sign, by)| sign * edge - by);
        for (first, end) in changes.sorted().dedup().tuple_windows() {
            let levels = [level_at(first), level_at(first + gap)];
            if found.suspect.is_none() && levels != self::usual() && needs_a_look(&claim(levels)?) {
                let classes = (end - first).min(1 << bits.min(62));
                found.suspect = first_suspect(algorithm, space, first, classes, gap)?;
            }
        }
    }
    // A claim that overflows at such a level is not a low one.
    let beyond = (6..=HIGHEST_COMPARED).flat_map(Level::new);
    found.is_open = beyond.flat_map(|level| claim([level; 2])).any(|bound| needs_a_look(&bound));
    space.limits.budget.check()?;
    Ok(found)
}

fn first_suspect(
    algorithm: &dyn Algorithm,
    space: &Space,
    first: Position,
    count: i64,
    gap: i64,
) -> Result<Option<Case>> {
    let run = |index: usize, _: &dyn Fn() -> bool| {
        let early = first + index as i64;
        let case = space.case(algorithm, Graph::default(), [early, early + gap]);
        let [mut early, mut late] = case.walkers(algorithm, space.limits)?;
        let delays = space.rules().delays;
        let worst = worst_delay_in(algorithm, &case, &mut early, &mut late, delays, space.limits)?;
        Ok(worst.beats_bound.map(|delay| {
            let mut suspect = case.clone();
            suspect.delay = delay;
            suspect
        }))
    };
    merge_until(0..count as usize, run, Option::is_some, Option::or)
}
