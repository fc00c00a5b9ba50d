//! One try at proving all parts of a reading, and the least distance that a failed try leaves open.
//!
//! This is counterexample-guided abstraction refinement (CEGAR). A case of a growing walk keeps only a few
//! phases. If its proof is stuck at a point, the meeting may be in a phase that was left out, so the case
//! is replaced by smaller ones that keep one more. The least open distance is found by bisection.

use crate::case::{Case, Gap};
use crate::check::check;
use crate::cover::{Point, Stuck, cover};
use crate::polynomial::{Polynomial, Unknown};
use crate::proof::Step;
use crate::read::{Part, Reading, Refinement};
use linemeet_core::MAX_ROUNDS;
use linemeet_search::parallel::merge_until;
use linemeet_search::{Context, Error, Result};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// The most cases that are tried for one part of a reading, with all its refinements.
const MAX_TRIED: usize = 5000;
/// The most work that goes into narrowing down the least open distance.
const MAX_NARROWING: usize = 30_000_000;

/// One line of the proof of a reading. The lines follow its parts, depth first.
pub(crate) enum Entry {
    /// The next part is replaced by smaller ones.
    Refined(Refinement),
    /// The next case holds.
    Proved(Box<Case>, Vec<Step>),
}

/// A case with no proof.
#[derive(Clone, Debug)]
pub(crate) struct Failed {
    /// The index of the part that it is in.
    pub(crate) part: usize,
    pub(crate) title: Arc<str>,
    pub(crate) gap: Option<Gap>,
    /// Where no legs meet; `None` if the proof grew too large.
    pub(crate) point: Option<Point>,
}

impl Failed {
    /// Whether the cause is a script that the prover cannot follow.
    pub(crate) fn is_unreadable(&self) -> bool {
        self.gap.as_ref().is_some_and(|gap| !gap.is_error)
    }
}

type Attempt = Result<Result<Vec<Entry>, Failed>>;

/// Checked proofs of all `parts`, or a case of the first that has none.
pub(crate) fn prove_all(reading: &Reading, parts: &[Part], context: Context<'_>) -> Attempt {
    context.planned(parts.len() as u64);
    prove_each(reading, parts, 0..parts.len(), &[], context)
}

/// The same for some of the parts, and only where the `extra` facts hold.
fn prove_each(
    reading: &Reading,
    parts: &[Part],
    indices: Range<usize>,
    extra: &[Polynomial],
    context: Context<'_>,
) -> Attempt {
    let work = |index: usize, is_needless: &dyn Fn() -> bool| {
        context.advanced(1);
        let should_stop = || is_needless() || context.should_stop();
        let attempt = settle(reading, parts, index, extra, &mut 0, &should_stop);
        attempt.map_or_else(|stop| Err(Err(stop)), |attempt| attempt.map_err(Ok))
    };
    let joined = |mut first: Vec<Entry>, second| {
        first.extend(second);
        first
    };
    merge_until(indices, work, |_| false, joined)
        .map_or_else(|ended| ended.map(Err), |all| Ok(Ok(all)))
}

/// Proves one of the parts where the `extra` facts hold, and refines it as far as that needs.
fn settle(
    reading: &Reading,
    parts: &[Part],
    index: usize,
    extra: &[Polynomial],
    spent: &mut usize,
    should_stop: &dyn Fn() -> bool,
) -> Attempt {
    let mut open = vec![parts[index]];
    let mut entries = Vec::new();
    let mut tried = 0;
    while let Some(part) = open.pop() {
        let cases = match reading.cases(part) {
            Ok(cases) => cases,
            Err(gap) => {
                return Ok(Err(Failed {
                    part: index,
                    title: "all".into(),
                    gap: Some(gap),
                    point: None,
                }));
            }
        };
        let before = entries.len();
        for mut case in cases {
            tried += 1;
            case.facts.extend_from_slice(extra);
            let point = match cover(&case, spent, should_stop) {
                // The search computes in 128 bits, and only a number that has wrapped fails the check.
                Ok(steps) if check(&case, &steps, |_, _| Ok(())).is_err() => None,
                Ok(steps) => {
                    entries.push(Entry::Proved(Box::new(case), steps));
                    continue;
                }
                Err(Stuck::Interrupted) => return Err(Error::Interrupted),
                Err(Stuck::TooLarge) => None,
                Err(Stuck::At(point)) => Some(point),
            };
            // A later phase can help only if the claim has not run out by the end of those that are kept.
            let ways = match &point {
                Some(point) if tried < MAX_TRIED && point.has_time_left => {
                    &[Refinement::Later, Refinement::Earlier][..]
                }
                Some(_) if tried < MAX_TRIED => &[Refinement::Earlier],
                _ => &[],
            };
            let Some((how, smaller)) =
                ways.iter().find_map(|&how| Some((how, reading.refine(part, how)?)))
            else {
                return Ok(Err(Failed { part: index, title: case.title, gap: case.gap, point }));
            };
            // The smaller parts replace all cases of this one, those that were proved too.
            entries.truncate(before);
            entries.push(Entry::Refined(how));
            open.extend(smaller.into_iter().rev());
            break;
        }
    }
    Ok(Ok(entries))
}

/// The least distance from `least` on at which some case has no proof, if it is one that can be run.
pub(crate) fn least_open(
    reading: &Reading,
    least: i64,
    context: Context<'_>,
) -> Result<Option<(i64, Failed)>> {
    let spent = &mut 0;
    let found = least_open_with(reading, &[], least, spent, context)?;
    let (Some(growth), Some((least, Failed { point: Some(point), .. }))) = (reading.growth, &found)
    else {
        return Ok(found);
    };
    // The growth g is any integer in a case, but only 0, 1, 1 + ratio, ... in an execution.
    let growths = std::iter::successors(Some(0), |g| Some(g << growth.bits | 1));
    let real = (0..).zip(growths).take_while(|&(_, g)| g < MAX_ROUNDS / 16);
    let lowest = point.get(Unknown::GROWTH) >> (2 * growth.bits);
    for (j, g) in real.filter(|&(_, g)| i128::from(g) >= lowest) {
        let octave = [within(Unknown::BLOCKS, j..=j), within(Unknown::GROWTH, g..=g)].concat();
        if let Some(found) = least_open_with(reading, &octave, *least, spent, context)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn within(unknown: Unknown, range: RangeInclusive<i64>) -> [Polynomial; 2] {
    let unknown = Polynomial::from(unknown);
    [&unknown - *range.start(), -&unknown + *range.end()]
}

fn least_open_with(
    reading: &Reading,
    extra: &[Polynomial],
    least: i64,
    spent: &mut usize,
    context: Context<'_>,
) -> Result<Option<(i64, Failed)>> {
    let parts = reading.parts();
    let facts = |distances| [extra, &within(Unknown::DISTANCE, distances)].concat();
    let stuck = |part, distances, spent: &mut usize| {
        settle(reading, &parts, part, &facts(distances), spent, &|| context.should_stop())
            .map(Result::err)
    };
    let mut best: Option<(i64, Failed)> = None;
    loop {
        // Only the later parts can have a smaller open distance, since the earlier ones are narrowed down.
        let (from, most) =
            best.as_ref().map_or((0, MAX_ROUNDS), |(d, open)| (open.part + 1, d - 1));
        let later = if least <= most { from..parts.len() } else { 0..0 };
        let Err(open) = prove_each(reading, &parts, later, &facts(least..=most), context.quiet())?
        else {
            return Ok(best);
        };
        // The distances below `low` are proved, and one up to `high` is not.
        let (mut low, mut high) = (least, most);
        while low < high {
            if *spent > MAX_NARROWING {
                return Ok(Some((low, Failed { point: None, ..open })));
            }
            // Small distances are the likelier, so the steps grow from 1 before they halve.
            let middle = low + (high - low).min(2 * (low - least)) / 2;
            match stuck(open.part, low..=middle, spent)? {
                // Each further try would take as long, and tell as little.
                Some(too_large @ Failed { point: None, .. }) => return Ok(Some((low, too_large))),
                Some(_) => high = middle,
                None => low = middle + 1,
            }
        }
        best = Some((low, stuck(open.part, low..=low, spent)?.unwrap_or(open)));
    }
}
