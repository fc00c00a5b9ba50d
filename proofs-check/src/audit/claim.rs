//! One row of the ledger, as data.

use crate::ruling_set::own_kappa;
use linemeet_core::{Assumptions, Case};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::fmt;

/// What became of one statement.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// Such as `lemma-5.25`.
    pub id: &'static str,
    /// The paper that it is from, or about.
    pub paper: Paper,
    /// Its number in the paper, such as `Lemma 5.25` or `BNN 4.5`, or `Open question`.
    pub number: String,
    /// What it says.
    pub statement: &'static str,
    /// What this run found.
    pub status: Status,
    /// What the ledger expects it to find.
    pub recorded: Status,
    /// The cases that were checked, or why none can be.
    pub domain: String,
    /// How many of them met the hypothesis. One search over all labelings and delays counts as one.
    pub cases: u64,
    /// Whether they were all the cases of the domain, and not a sample.
    pub exhaustive: bool,
    /// Where the statement has a constant, the case that comes closest to it.
    pub slack: Option<Slack>,
    /// What refutes the statement, or else the first false step of its proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// The steps of the proof that were checked.
    pub steps: Vec<Step>,
    /// How the statement was read, and what else was seen.
    pub notes: Vec<String>,
    /// The texts of its [`assumptions`](Self::assumptions).
    pub assumes: Vec<String>,
    #[serde(skip)]
    pub(super) assumptions: Assumptions,
}

impl Claim {
    /// The `number` of an open question.
    #[doc(hidden)]
    pub const OPEN_QUESTION: &str = "Open question";

    /// What the status rests on.
    pub fn assumptions(&self) -> Assumptions {
        self.assumptions
    }

    /// Whether the statement is this project's answer to a question that the paper leaves open.
    pub fn is_open_question(&self) -> bool {
        self.number == Self::OPEN_QUESTION
    }
}

/// A paper that the ledger covers. As text it is its title.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Paper {
    /// The one that linemeet is about.
    MillerPelc,
    /// The later one that closes its gap, read through Vasilii Nesterov's formalisation.
    BourreauNarayananNolin,
}

impl fmt::Display for Paper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::MillerPelc => "Fast Deterministic Rendezvous in Labeled Lines",
            Self::BourreauNarayananNolin => "Optimal Deterministic Rendezvous in Labeled Lines",
        })
    }
}

/// How a statement fared on its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It holds in every case of the domain.
    Exact,
    /// It holds in the samples tried.
    Sampled,
    /// It holds in the cases tried, but a step of its proof is false as written.
    Slip,
    /// A case refutes it.
    False,
    /// No case met its hypothesis.
    Vacuous,
    /// Some case was neither confirmed nor refuted.
    Unknown,
    /// No finite computation bears on it.
    NotCheckable,
    /// It holds at all distances, by a proof that was checked. Steps of the paper's own proof may still be false.
    Proved,
}

impl Status {
    /// What the word means.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Exact => "holds in every case of the domain",
            Self::Sampled => "holds in the samples tried",
            Self::Slip => "holds in the cases tried, but a step of its proof is false as written",
            Self::False => "a case refutes it",
            Self::Vacuous => "no case meets its hypothesis",
            Self::Unknown => "some case was neither confirmed nor refuted",
            Self::NotCheckable => "no finite computation bears on it",
            Self::Proved => "holds at all distances, by a machine-checked proof of our own",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Sampled => "sampled",
            Self::Slip => "slip",
            Self::False => "false",
            Self::Vacuous => "vacuous",
            Self::Unknown => "unknown",
            Self::NotCheckable => "not-checkable",
            Self::Proved => "proved",
        })
    }
}

/// A bound against what was found, in the case where `found / claimed` is largest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Slack {
    /// The statement's bound.
    pub claimed: i64,
    /// The value that the witness attains.
    pub found: i64,
    /// The case.
    pub witness: Witness,
}

/// One assertion within a proof.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// What it asserts.
    pub says: &'static str,
    /// How often it was put to the test.
    pub cases: u64,
    /// A case in which it is false; `None` if there was none.
    pub witness: Option<Witness>,
}

/// A case that shows something.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Witness {
    /// An execution, which has been replayed.
    Case(Box<Case>),
    /// The values of the statement's variables, by name.
    Values(Map<String, Value>),
}

impl From<Case> for Witness {
    fn from(case: Case) -> Self {
        Self::Case(Box::new(case))
    }
}

/// One line. An execution's labels are left to its case file.
impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Case(case) => {
                let [early, late] = case.starts;
                write!(f, "{}, D = {}, ", case.algorithm, (early - late).abs())?;
                if case.graph.placed().is_empty() {
                    write!(f, "starts {early} and {late}")?;
                } else {
                    let [a, b] = case.starts.map(|start| case.graph.label(start).level());
                    let kappa = own_kappa(&case.algorithm).unwrap_or(case.kappa.get());
                    write!(f, "levels {a} and {b}, kappa {kappa}")?;
                }
                write!(f, ", delay {}: ", case.delay)?;
                match case.time {
                    Some(time) => write!(f, "they meet at time {time}"),
                    None => f.write_str("they do not meet in time"),
                }
            }
            Self::Values(values) => {
                let pair = |(name, value): (&String, &Value)| match value {
                    Value::String(text) => format!("{name} = {text}"),
                    _ => format!("{name} = {value}"),
                };
                f.write_str(&values.iter().map(pair).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
