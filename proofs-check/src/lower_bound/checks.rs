//! Checks of input and of results, each with its message.

use itertools::Itertools;
use linemeet_core::Error;
use linemeet_search::Error::Space;
use linemeet_search::Result;
use std::fmt::{Debug, Display};

/// Checks that two independent computations of `what` gave the same.
pub(super) fn agree<T: PartialEq + Debug>(what: &str, first: T, second: T) -> Result<()> {
    if first == second {
        return Ok(());
    }
    Err(Error::Disagreement(format!("{what} came out as {first:?} and as {second:?}")).into())
}

/// Checks that `value` is from 1 to `max`.
pub(super) fn in_range(what: &'static str, value: u32, max: u32) -> Result<u32> {
    if (1..=max).contains(&value) {
        return Ok(value);
    }
    Err(Error::Range { what, value: value.into(), min: 1, max: max.into() }.into())
}

/// Refuses to build `what` if it would have too many `parts`.
pub(super) fn at_most(what: &str, estimate: f64, parts: &str, limit: f64, fix: &str) -> Result<()> {
    if estimate <= limit {
        return Ok(());
    }
    let size =
        if estimate.is_finite() { format!("about {estimate:.1e}") } else { "over 1e308".into() };
    Err(Space(format!("{what} would have {size} {parts}, and the limit is {limit:e}; {fix}")))
}

/// The one of `all` that is displayed as `text`.
pub(super) fn named<T: Display + Copy, const N: usize>(text: &str, all: [T; N]) -> Result<T> {
    let found = all.into_iter().find(|one| text.trim().eq_ignore_ascii_case(&one.to_string()));
    found.ok_or_else(|| Space(format!("use one of {}", all.iter().join(", "))))
}
