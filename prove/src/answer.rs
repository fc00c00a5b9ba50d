//! What `prove` answers.

use crate::theorem::Theorem;
use crate::witness::Counterexample;
use serde::Serialize;
use std::fmt;

/// What became of a claim.
#[derive(Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The claim: as it was given, as the script's `bound` gives it, or as it was found. `None` if no
    /// constant was found, or the bound could not be read.
    pub claim: Option<String>,
    /// What was established about it.
    pub finding: Finding,
    /// If the constant was found by search: an execution that beats the next smaller one.
    pub next_smaller: Option<Counterexample>,
}

/// The three verdicts.
#[derive(Debug)]
pub enum Finding {
    /// It holds for all distances.
    Proved(Box<Theorem>),
    /// An execution beats it.
    Violated(Box<Counterexample>),
    /// Neither was established. These cases are among those left open.
    Unknown(Vec<Open>),
}

/// Cases that are neither proved nor refuted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Open {
    /// Which, in words.
    pub cases: String,
    /// The line of the script that could not be followed, if that is the cause.
    pub line: Option<u32>,
    /// Why.
    pub cause: String,
}

impl fmt::Display for Open {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        write!(f, "{}: {line}{}", self.cases, self.cause)
    }
}

impl Answer {
    pub(crate) fn new(claim: Option<String>, finding: Finding) -> Self {
        Self { claim, finding, next_smaller: None }
    }
}
