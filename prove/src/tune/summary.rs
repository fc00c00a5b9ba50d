//! What a run of `tune` shows.

use crate::theorem::Theorem;
use linemeet_core::{Assumptions, Params};
use num_bigint::BigUint;

/// The candidate with the least constant that was proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Winner<'a> {
    /// Its parameters, with those that the user gave.
    pub params: Params,
    /// Its claim over D, at the level of the largest label.
    pub constant: u64,
    /// What is proved of it.
    pub theorem: &'a Theorem,
}

/// How far a run has come.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the space.
    pub candidates: BigUint,
    /// How many were tried. In a space that is not covered whole, one may be tried more than once.
    pub tried: u64,
    /// Whether every candidate was.
    pub is_covered: bool,
    /// Whether each other candidate fails, or has a real execution that rules out a smaller whole constant.
    pub is_best: bool,
    /// How many raised an error or computed without end.
    pub failed: u64,
    /// The first of those, with its message.
    pub first_failure: Option<String>,
    /// How many reached the limit on moves or the horizon, with no meeting.
    pub unfinished: u64,
    /// No candidate was followed beyond so many times D.
    pub cap: f64,
    /// How many went to `prove`.
    pub judged: usize,
    /// A candidate that may beat the winner and is not proved to, with its slowest known execution over D.
    pub unproved: Option<(Params, f64)>,
    /// Why the last proof that stayed open did.
    pub open: Option<String>,
    /// The parameters and the claim of a winner that a resumed run has in its file, and has not yet proved again.
    pub stored_winner: Option<(Params, String)>,
    pub(super) assumptions: Assumptions,
}

impl Summary {
    /// What the winner's theorem rests on, and [`is_best`](Self::is_best) too.
    pub fn assumptions(&self) -> Assumptions {
        self.assumptions
    }
}
