//! The sequences of labels that a path may carry.
//!
//! The word `1 2 3` is increasing, `2 1 3` is distinct but not increasing, and `1 2 1` is only proper. The more words
//! are legal, the more paths an algorithm must colour, and the fewer labels it can serve.

use crate::lower_bound::checks::named;
use linemeet_search::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Which words are legal. Each kind allows all words of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Words {
    /// The labels rise.
    Increasing,
    /// All labels differ.
    Distinct,
    /// Neighbours differ.
    Proper,
}

impl Words {
    /// Whether a legal word stays legal with `letter` after it.
    pub(super) fn allows(self, word: &[u32], letter: u32) -> bool {
        match self {
            Self::Increasing => word.last().is_none_or(|&last| last < letter),
            Self::Distinct => !word.contains(&letter),
            Self::Proper => word.last() != Some(&letter),
        }
    }

    /// About how many legal words of a length there are over so many labels.
    pub(in crate::lower_bound) fn count(self, length: u32, labels: u32) -> f64 {
        // The choices for the letter at index i. Dividing by i + 1 makes the product a binomial coefficient.
        let choices = |i: u32| match self {
            Self::Increasing => f64::from(labels.saturating_sub(i)) / f64::from(i + 1),
            Self::Distinct => f64::from(labels.saturating_sub(i)),
            Self::Proper => f64::from(labels.saturating_sub(i.min(1))),
        };
        (0..length).map(choices).product()
    }

    /// Visits the legal words of a length over 1..=`labels`, in lexicographic order.
    pub(super) fn for_each(self, length: u32, labels: u32, visit: Visit<'_>) -> Result<()> {
        if self.count(length, labels) == 0.0 {
            return Ok(());
        }
        self.extend(&mut Vec::new(), length, labels, visit)
    }

    /// Visits the legal words that begin with `word`, and have `missing` more letters.
    fn extend(
        self,
        word: &mut Vec<u32>,
        missing: u32,
        labels: u32,
        visit: Visit<'_>,
    ) -> Result<()> {
        if missing == 0 {
            return visit(word);
        }
        // A rising word must leave a larger label for each later letter.
        let later = missing - 1;
        let largest = if self == Self::Increasing { labels - later } else { labels };
        for letter in 1..=largest {
            if self.allows(word, letter) {
                word.push(letter);
                self.extend(word, later, labels, visit)?;
                word.pop();
            }
        }
        Ok(())
    }
}

type Visit<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

impl fmt::Display for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Increasing => "increasing",
            Self::Distinct => "distinct",
            Self::Proper => "proper",
        })
    }
}

impl FromStr for Words {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        named(text, [Self::Increasing, Self::Distinct, Self::Proper])
    }
}
