//! The parsers of the flags' values. Every whole number may be written like a label: `10^9`, `2^20+1`.

use crate::error::{Error, Result};
use linemeet_core::{Distance, Kappa, Position};
use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// The most distances of one question.
const MAX_DISTANCES: i64 = 1_000_000;

/// Distances in rising order.
#[derive(Clone, Debug)]
pub struct Distances(pub Vec<Distance>);

impl Distances {
    /// As a question takes them.
    pub fn numbers(&self) -> Vec<i64> {
        self.0.iter().map(|distance| distance.get()).collect()
    }
}

/// `D`, `A..B`, or several of these with commas between them.
pub fn distances(text: &str) -> Result<Distances> {
    if has_thousands_separator(text) {
        let message = "this may be one number or a list; write numbers without separators";
        return Err(Error::input(message));
    }
    let mut all = BTreeSet::new();
    for part in text.split(',') {
        let (first, last) = part.split_once("..").unwrap_or((part, part));
        let first = Distance::new(integer(first)?)?.get();
        let last = Distance::new(integer(last.trim_start_matches('='))?)?.get();
        if first > last {
            return Err(Error::input(format!(
                "the range {first}..{last} is empty; put the smaller distance first"
            )));
        }
        if last - first >= MAX_DISTANCES - all.len() as i64 {
            let message = format!("that is over {MAX_DISTANCES} distances; split the range");
            return Err(Error::input(message));
        }
        all.extend((first..=last).flat_map(Distance::new));
    }
    Ok(Distances(all.into_iter().collect()))
}

fn has_thousands_separator(text: &str) -> bool {
    text.split(',').skip(1).any(|part| part.len() == 3 && part.starts_with('0'))
}

/// A whole number of either sign.
pub fn integer(text: &str) -> Result<i64> {
    Ok(linemeet_core::parse_integer(text)?)
}

/// A parser of the whole numbers in a range.
pub fn count<T>(allowed: RangeInclusive<T>) -> impl Fn(&str) -> Result<T> + Clone
where
    T: TryFrom<i64> + PartialOrd + Display + Clone,
{
    move |text| match T::try_from(integer(text)?) {
        Ok(number) if allowed.contains(&number) => Ok(number),
        _ => {
            let (least, most) = (allowed.start(), allowed.end());
            Err(Error::input(format!("give a number from {least} to {most}")))
        }
    }
}

/// A whole number of at least 1.
pub fn positive(text: &str) -> Result<u64> {
    let number = u64::try_from(integer(text)?).ok().filter(|&number| number > 0);
    number.ok_or_else(|| Error::input("give a number of at least 1"))
}

/// The seed of random choices: any number of 64 bits.
pub fn seed(text: &str) -> Result<u64> {
    text.parse().or_else(|_| count(0..=u64::MAX)(text))
}

/// `A..B`, with both ends. An end that is left out is as far as can be.
pub fn range(text: &str) -> Result<RangeInclusive<i64>> {
    let Some((first, last)) = text.split_once("..") else {
        return Err(Error::input("give a range, as in 100..200"));
    };
    let end = |text: &str, open| if text.trim().is_empty() { Ok(open) } else { integer(text) };
    let first = end(first, i64::MIN)?;
    let last = end(last.trim_start_matches('='), i64::MAX)?;
    if first > last {
        let message = format!("the range {first}..{last} is empty; put the smaller end first");
        return Err(Error::input(message));
    }
    Ok(first..=last)
}

/// The paper's constant.
pub fn kappa(text: &str) -> Result<Kappa> {
    Ok(Kappa::new(integer(text)?)?)
}

/// Two positions with a comma between them.
pub fn starts(text: &str) -> Result<[Position; 2]> {
    let positions = text.split(',').map(integer).collect::<Result<Vec<_>>>()?;
    let message = "give the early and the late agent's start, as in 1,3";
    positions.try_into().map_err(|_| Error::input(message))
}
