//! Colouring functions to run the argument on.

use super::argument::{SpeedUp, speed_up};
use crate::lower_bound::checks::{in_range, named};
use crate::lower_bound::linial::{MAX_WINDOW, Posets, Words};
use crate::lower_bound::oriented::small_label;
use itertools::Itertools;
use linemeet_core::Limits;
use linemeet_core::colouring::centre_colour;
use linemeet_search::{Context, Error, Monitor, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Colouring functions to run the argument on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Function {
    /// The one from the down-set posets, which serves as many labels as any can. Further labels wrap round.
    Optimal,
    /// k - 1 steps of Cole and Vishkin's reduction, and then the remainder by the number of colours.
    ColeVishkin,
    /// EarlyStopCV's colour of the middle node, cut off at the window, and then that remainder.
    EarlyStopCv,
}

impl Function {
    /// Runs [`speed_up`] on this function with at most `colours` colours.
    pub fn speed_up(
        self,
        window: u32,
        labels: u32,
        colours: u32,
        monitor: &dyn Monitor,
    ) -> Result<SpeedUp> {
        in_range("the window", window, MAX_WINDOW)?;
        in_range("the number of colours", colours, u32::MAX)?;
        match self {
            Self::Optimal => {
                let context = Context::of(Limits::default(), monitor);
                let posets = Posets::new(Words::Increasing, window, colours, context)?;
                speed_up(window, labels, |tuple| Ok(posets.colour(tuple)), monitor)
            }
            Self::ColeVishkin => {
                speed_up(window, labels, |tuple| Ok(cole_vishkin(tuple) % colours), monitor)
            }
            Self::EarlyStopCv => {
                speed_up(window, labels, |tuple| Ok(early_stop_cv(tuple)? % colours), monitor)
            }
        }
    }
}

/// The colour that is left of a tuple when each step replaces every two neighbours by one colour.
fn cole_vishkin(tuple: &[u32]) -> u32 {
    let mut row = tuple.iter().map(|label| label - 1).collect_vec();
    while row.len() > 1 {
        row = row.windows(2).map(|pair| cole_vishkin_step(pair[0], pair[1])).collect();
    }
    row[0]
}

/// EarlyStopCV's colour of the middle node, on the path that consists of the tuple.
fn early_stop_cv(tuple: &[u32]) -> Result<u32> {
    let (middle, last) = (tuple.len() as i64 / 2, tuple.len() as i64 - 1);
    let label_at =
        |offset: i64| -> Result<_> { Ok(small_label(tuple[(middle + offset) as usize].into())) };
    Ok(centre_colour(-middle..=last - middle, label_at)? as u32)
}

/// The lowest bit in which two colours differ: its index, and its value in the first.
fn cole_vishkin_step(own: u32, next: u32) -> u32 {
    let index = (own ^ next).trailing_zeros();
    2 * index + (own.unbounded_shr(index) & 1)
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::ColeVishkin => "cole-vishkin",
            Self::EarlyStopCv => "early-stop-cv",
        })
    }
}

impl FromStr for Function {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        named(text, [Self::Optimal, Self::ColeVishkin, Self::EarlyStopCv])
    }
}
