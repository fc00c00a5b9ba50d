//! What `prove` answers.

use crate::case::Gap;
use crate::theorem::Theorem;
use crate::witness::{Counterexample, Labels, SMALL_LABELS};
use linemeet_core::{Assumptions, Rules};
use serde::{Deserialize, Serialize};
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
    /// Whose claim it is.
    pub origin: ClaimOrigin,
}

impl Answer {
    /// All that the finding rests on, and [`next_smaller`](Self::next_smaller) too.
    pub fn assumptions(&self) -> Assumptions {
        let of_finding = match &self.finding {
            Finding::Proved(theorem) => theorem.assumptions(),
            Finding::Violated(found) => found.assumptions(),
            Finding::Unknown(_) => Assumptions::NONE,
        };
        of_finding
            | self.next_smaller.as_ref().map_or(Assumptions::NONE, Counterexample::assumptions)
    }
}

/// Where the claim of an [`Answer`] comes from, and if a constant was searched for, why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "kind")]
#[non_exhaustive]
pub enum ClaimOrigin {
    /// The question gave it.
    Given,
    /// It is the algorithm's own bound.
    Bound,
    /// It is the script's own bound, which is nil in some cases. There the agents only have to meet.
    PartialBound {
        /// Those cases, each as its conditions, such as `D >= 5`.
        nil_where: Vec<String>,
    },
    /// A constant was searched for, since the script has no function `bound`.
    NoBound,
    /// A constant was searched for, since `bound` returns nil or `math.huge` on the whole infinite line.
    NilBound,
    /// A constant was searched for, since the bound is claimed under other rules.
    OtherRules {
        /// Those rules.
        claimed_under: Rules,
    },
}

impl ClaimOrigin {
    /// Whether `prove` searched for a constant.
    pub fn is_searched(&self) -> bool {
        matches!(self, Self::NoBound | Self::NilBound | Self::OtherRules { .. })
    }

    /// A sentence for the user, if the script's `bound` claims less than its author may think.
    pub fn remark(&self) -> Option<String> {
        let searched = "so the least constant that can be proved was searched for";
        match self {
            Self::Given | Self::Bound | Self::OtherRules { .. } => None,
            Self::PartialBound { nil_where } => Some(format!(
                "The script's bound returns nil where {}, so it claims no time there.",
                nil_where.join(" or ")
            )),
            Self::NoBound => Some(format!("The script has no bound, {searched}.")),
            Self::NilBound => Some(format!(
                "The script's bound claims nothing: on the infinite line it returns nil or math.huge, {searched}."
            )),
        }
    }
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Open {
    /// Which, in words.
    pub cases: String,
    /// The line of the script that could not be followed, if that is the cause.
    pub line: Option<u32>,
    /// Why.
    pub cause: String,
}

impl Open {
    /// All cases, for a cause that is in no line of the script.
    #[doc(hidden)]
    pub fn everywhere(cause: String) -> Self {
        Self { cases: "all cases".into(), line: None, cause }
    }

    /// All cases, since the script was not read as it runs.
    pub(crate) fn of_gap(gap: Gap) -> Self {
        Self { line: gap.line, ..Self::everywhere(gap.cause) }
    }

    pub(crate) fn beaten_if_repeating(distance: i64) -> Self {
        let cause = "a case fails if repeats_from is true, but that is only declared; \
            let `phase` use its index only in tests such as `i == 0`, or give a claim to beat";
        Self { cases: format!("D = {distance}"), line: None, cause: cause.into() }
    }

    /// The script has raised an error at labels that the prover chose.
    pub(crate) fn fails_at(distance: i64, labels: Labels, message: &str) -> Self {
        let labels = match labels {
            Labels::Usual => "start labels up to 2^64".into(),
            Labels::Small => format!("start labels up to {SMALL_LABELS}"),
            Labels::OfLevels([early, late]) => format!("start labels of levels {early} and {late}"),
        };
        let cause =
            format!("a theorem is about all labels, and for some the script fails: {message}");
        Self { cases: format!("D = {distance}, {labels}"), line: None, cause }
    }
}

impl fmt::Display for Open {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        write!(f, "{}: {line}{}", self.cases, self.cause)
    }
}
