//! One try at proving all cases of a reading, and the least distance that a failed try leaves open.

use crate::case::Case;
use crate::check::check;
use crate::cover::{Point, Stuck, cover};
use crate::polynomial::{Polynomial, Unknown};
use crate::proof::Step;
use crate::read::Window;
use linemeet_core::MAX_ROUNDS;
use linemeet_search::{Error, Monitor, Result};
use rayon::prelude::*;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A case with no proof, by its index.
#[derive(Clone, Debug)]
pub(crate) struct Failed {
    pub(crate) case: usize,
    /// Where no legs meet; `None` if the proof grew too large.
    pub(crate) point: Option<Point>,
}

/// A checked proof of every case, or the first case that has none.
pub(crate) fn prove_all(
    cases: &[Case],
    monitor: &dyn Monitor,
) -> Result<Result<Vec<Vec<Step>>, Failed>> {
    monitor.planned(cases.len() as u64);
    let first_failed = AtomicUsize::new(usize::MAX);
    let prove = |(index, case): (usize, &Case)| {
        monitor.advanced(1);
        if index > first_failed.load(Ordering::Relaxed) {
            return Ok(Vec::new());
        }
        let checked = |steps: Vec<Step>| check(case, &steps, |_, _| {}).map(|()| steps);
        // The search computes in 128 bits, and only a number that has wrapped fails the check.
        let proof =
            cover(case, &[], monitor).and_then(|steps| checked(steps).or(Err(Stuck::TooLarge)));
        proof.inspect_err(|_| _ = first_failed.fetch_min(index, Ordering::Relaxed))
    };
    let proofs: Vec<_> = cases.par_iter().enumerate().map(prove).collect();
    let numbered = proofs.into_iter().enumerate();
    match numbered.map(|(index, proof)| proof.map_err(|stuck| (index, stuck))).collect() {
        Ok(proofs) => Ok(Ok(proofs)),
        Err((index, stuck)) => failed(index, stuck).map(Err),
    }
}

fn failed(case: usize, stuck: Stuck) -> Result<Failed> {
    match stuck {
        Stuck::At(point) => Ok(Failed { case, point: Some(point) }),
        Stuck::TooLarge => Ok(Failed { case, point: None }),
        Stuck::Interrupted => Err(Error::Interrupted),
    }
}

/// The least distance from `least` on at which some case has no proof, if it is one that can be run.
pub(crate) fn least_open(
    cases: &[Case],
    window: Option<Window>,
    least: i64,
    monitor: &dyn Monitor,
) -> Result<Option<(i64, Failed)>> {
    let found = least_open_with(cases, &[], least, monitor)?;
    let (Some(window), Some((least, Failed { point: Some(point), .. }))) = (window, &found) else {
        return Ok(found);
    };
    // The growth g is any integer in a case, but only 0, 1, 1 + ratio, ... in an execution.
    let growths = std::iter::successors(Some(0), |g| Some(g << window.growth.bits | 1));
    let real = (0..).zip(growths).take_while(|&(_, g)| g < MAX_ROUNDS / 16);
    let lowest = point.get(Unknown::GROWTH) >> (2 * window.growth.bits);
    for (j, g) in real.filter(|&(_, g)| i128::from(g) >= lowest) {
        let octave = [within(Unknown::BLOCKS, j..=j), within(Unknown::GROWTH, g..=g)].concat();
        if let Some(found) = least_open_with(cases, &octave, *least, monitor)? {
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
    cases: &[Case],
    extra: &[Polynomial],
    least: i64,
    monitor: &dyn Monitor,
) -> Result<Option<(i64, Failed)>> {
    let stuck = |index: usize, distances| {
        let facts = [extra, &within(Unknown::DISTANCE, distances)].concat();
        cover(&cases[index], &facts, monitor).err().map(|stuck| failed(index, stuck))
    };
    let mut best: Option<(i64, Failed)> = None;
    loop {
        let (from, most) =
            best.as_ref().map_or((0, MAX_ROUNDS), |(d, open)| (open.case + 1, d - 1));
        let later = (from..cases.len()).into_par_iter().filter(|_| least <= most);
        let Some(open) = later.find_map_first(|index| stuck(index, least..=most)).transpose()?
        else {
            return Ok(best);
        };
        // The distances below `low` are proved, and one up to `high` is not.
        let (mut low, mut high) = (least, most);
        while low < high {
            let middle = low + (high - low).min(2 * low) / 2;
            match stuck(open.case, low..=middle).transpose()? {
                Some(_) => high = middle,
                None => low = middle + 1,
            }
        }
        best = Some((low, stuck(open.case, low..=low).transpose()?.unwrap_or(open)));
    }
}
