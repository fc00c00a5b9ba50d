//! What the abstract search found in some scenarios.

use super::sweep::Tie;
use crate::execution::{Reliance, WorstExecution};
use crate::upper_bound::{Open, UpperBound};
use linemeet_core::meeting::Frame;
use linemeet_core::{Assumptions, Case, Round};
use std::cmp::Reverse;

/// So many of the slowest scenarios are kept for realisation.
const MAX_LEADS: usize = 8;

/// The slowest abstract execution of one scenario: a lead to a real one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lead {
    pub(super) peak: WorstExecution,
    /// An index into the pairs of starts.
    pub(super) pair: usize,
    pub(super) frame: Frame,
    pub(super) tie: Tie,
    pub(super) lacked_lemma: bool,
}

/// The worst leads of a part of the space. Merging is associative and breaks all ties, so the result
/// does not depend on how the threads share the work.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) slowest: Vec<Lead>,
    /// Those slower than the algorithm's claim for them.
    pub(super) suspects: Vec<Lead>,
    /// On the canonical line, a real case of an unusual level that seems to beat its claim.
    pub(super) suspect_case: Option<Case>,
    pub(super) has_open_claim: bool,
    pub(super) ran_out_of_moves: bool,
    pub(super) relied: Reliance,
    pub(super) assumes: Assumptions,
}

impl Findings {
    pub(super) fn merge(mut self, other: Self) -> Self {
        for (mine, theirs) in
            [(&mut self.slowest, other.slowest), (&mut self.suspects, other.suspects)]
        {
            mine.extend(theirs);
            mine.sort_by_key(|lead| {
                (Reverse(lead.peak), lead.pair, lead.frame.facing(), -lead.frame.gap())
            });
            mine.truncate(MAX_LEADS);
        }
        self.ran_out_of_moves |= other.ran_out_of_moves;
        self.relied = self.relied.join(other.relied);
        self.assumes |= other.assumes;
        self
    }

    /// The largest measure of an execution that meets.
    pub(super) fn largest(&self) -> Round {
        let met = self.slowest.iter().filter(|lead| lead.peak.open.is_none());
        met.map(|lead| lead.peak.measured).max().unwrap_or(0)
    }

    pub(super) fn ceiling(&self) -> UpperBound {
        let Some(lead) = self.slowest.first() else { return UpperBound::open(Open::Sampled) };
        match lead.peak.open {
            None => {
                let within_bounds = self.suspects.is_empty() && !self.has_open_claim;
                UpperBound::at(lead.peak.measured, within_bounds).assuming(self.assumes)
            }
            Some(Open::Horizon | Open::Moves) if lead.lacked_lemma => {
                UpperBound::open(Open::SmallKappa)
            }
            Some(why) => UpperBound::open(why),
        }
    }
}
