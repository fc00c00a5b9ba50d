//! The parsers of the flags' values.

use anyhow::{Context, Result, ensure};
use linemeet_core::{Distance, Kappa, Position};
use std::ops::RangeInclusive;
use std::time::Duration;

/// Distances in rising order.
#[derive(Clone, Debug)]
pub struct Distances(pub Vec<Distance>);

/// `D`, `A..B`, or several of these with commas between them.
pub fn distances(text: &str) -> Result<Distances> {
    const MAX_ROWS: i64 = 1_000_000;
    let mut all = std::collections::BTreeSet::new();
    ensure!(
        !has_thousands_separator(text),
        "this may be one number or a list; write numbers without separators"
    );
    for part in text.split(',') {
        let (first, last) = part.split_once("..").unwrap_or((part, part));
        let [first, last] = [
            Distance::new(integer(first)?)?,
            Distance::new(integer(last.trim_start_matches('='))?)?,
        ];
        ensure!(
            first <= last,
            "the range {first}..{last} is empty; put the smaller distance first"
        );
        ensure!(
            last.get() - first.get() < MAX_ROWS - all.len() as i64,
            "that is over {MAX_ROWS} distances; split the range"
        );
        all.extend((first.get()..=last.get()).flat_map(Distance::new));
    }
    Ok(Distances(all.into_iter().collect()))
}

fn has_thousands_separator(text: &str) -> bool {
    text.split(',').skip(1).any(|part| part.len() == 3 && part.starts_with('0'))
}

/// A whole number of either sign, which may be written like a label: `10^9`, `-2^20`.
pub fn integer(text: &str) -> Result<i64> {
    Ok(linemeet_core::parse_integer(text)?)
}

/// `A..B`, with both ends. An end that is left out is as far as can be.
pub fn range(text: &str) -> Result<RangeInclusive<i64>> {
    let (first, last) = text.split_once("..").context("give a range, as in 100..200")?;
    let end = |text: &str, open| if text.trim().is_empty() { Ok(open) } else { integer(text) };
    let first = end(first, i64::MIN)?;
    let last = end(last.trim_start_matches('='), i64::MAX)?;
    ensure!(first <= last, "the range {first}..{last} is empty; put the smaller end first");
    Ok(first..=last)
}

pub fn kappa(text: &str) -> Result<Kappa> {
    Ok(Kappa::new(integer(text)?)?)
}

/// Two positions with a comma between them.
pub fn starts(text: &str) -> Result<[Position; 2]> {
    let positions = text.split(',').map(integer).collect::<Result<Vec<_>>>()?;
    positions.try_into().ok().context("give the early and the late agent's start, as in 1,3")
}

pub fn seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.context("give a number of seconds that is not negative")
}
