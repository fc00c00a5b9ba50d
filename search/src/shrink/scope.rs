//! What shrinking may change, so that a witness stays within the space that was searched.

use crate::error::Result;
use linemeet_core::{DelayRange, Label, MAX_ROUNDS, Round};

/// What shrinking may change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// What may happen to the labels.
    pub labels: Labels,
    /// The delay is not lowered below this.
    pub least_delay: Round,
    pub(crate) largest_delay: Round,
    /// No label that is read may be larger.
    pub(crate) all_labels: Option<Label>,
}

/// What shrinking may do to labels. A start's label never grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Drop and lower any.
    Free,
    /// The same, but the starts keep their levels.
    KeepLevels,
    /// Leave them all as they are.
    Fixed,
}

impl Scope {
    /// The delay may be lowered to 0, and `labels` says what may happen to the labels.
    pub fn new(labels: Labels) -> Self {
        Self { labels, least_delay: 0, largest_delay: MAX_ROUNDS, all_labels: None }
    }

    /// The same, but the delay stays in `delays`.
    pub(crate) fn within(labels: Labels, delays: DelayRange) -> Self {
        Self { least_delay: delays.first(), largest_delay: delays.last(), ..Self::new(labels) }
    }

    pub(crate) fn delays(&self) -> Result<DelayRange> {
        // The field is public, so it may hold any number.
        let least = self.least_delay.clamp(0, self.largest_delay);
        Ok(DelayRange::new(least, self.largest_delay)?)
    }
}
