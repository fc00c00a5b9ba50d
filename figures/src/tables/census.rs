//! The counts and the histogram of `exhaust`.

use super::table::Table;
use linemeet_core::Round;
use linemeet_search::exhaust::{Census, Count};
use std::collections::{BTreeMap, BTreeSet};

/// The most bars of the histogram, and the length of the longest.
const BARS: usize = 12;
const BAR_LENGTH: f64 = 40.0;

/// One count, over all distances.
pub fn total(census: &[Census], count: impl Fn(&Census) -> Count) -> Count {
    census.iter().map(count).sum()
}

/// The worst times at all distances together, in ranges of equal width if they are many.
pub fn histogram(census: &[Census]) -> Table {
    let times = || census.iter().flat_map(|at| &at.histogram);
    let distinct: BTreeSet<Round> = times().map(|(&time, _)| time).collect();
    let (least, largest) = (*distinct.first().unwrap_or(&0), *distinct.last().unwrap_or(&0));
    let width = if distinct.len() > BARS { (largest - least) / BARS as Round + 1 } else { 1 };
    let mut ranges = BTreeMap::<Round, Count>::new();
    for (time, &count) in times() {
        *ranges.entry(time - (time - least) % width).or_default() += count;
    }
    let name = |first: Round| match (first + width - 1).min(largest) {
        last if last > first => format!("{first}..{last}"),
        _ => first.to_string(),
    };
    let unmet = Some(total(census, |at| at.unmet)).filter(|unmet| unmet.0 > 0);
    let bars: Vec<_> = (ranges.into_iter().map(|(first, count)| (name(first), count)))
        .chain(unmet.map(|count| ("none".into(), count)))
        .collect();
    let most = bars.iter().map(|bar| bar.1.0).max().unwrap_or(1) as f64;
    let mut table = Table::new(&["worst time", "instances", ""]);
    for (name, Count(count)) in bars {
        let length = (count as f64 / most * BAR_LENGTH).ceil() as usize;
        table.push([name, count.to_string(), "#".repeat(length)]);
    }
    table
}
