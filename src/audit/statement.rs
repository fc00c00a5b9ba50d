//! One row of the audit.
//!
//! The checks give rows that borrow their texts from the program. These own theirs, so they can be read from JSON.

use linemeet_core::Assumptions;
use linemeet_figures::words;
use linemeet_proofs_check::audit::{Claim, Paper, Slack, Status as Standing, Step, Witness};
use serde::{Deserialize, Serialize};

/// What became of one statement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statement {
    /// Such as `lemma-5.25`.
    pub id: String,
    /// The paper that it is from, or about.
    pub paper: Paper,
    /// Its number in the paper, such as `Lemma 5.25` or `BNN 4.5`, or `Open question`.
    pub number: String,
    /// What it says.
    pub statement: String,
    /// What this run found.
    pub status: Standing,
    /// What the ledger expects it to find.
    pub recorded: Standing,
    /// The cases that were checked, or why none can be.
    pub domain: String,
    /// How many of them met the hypothesis. One search over all labelings and delays counts as one.
    pub cases: u64,
    /// Whether they were all the cases of the domain, and not a sample.
    pub exhaustive: bool,
    /// Where the statement has a constant, the case that comes closest to it.
    pub slack: Option<Slack>,
    /// What refutes the statement, or else the first false step of its proof.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// The steps of the proof that were checked.
    pub steps: Vec<ProofStep>,
    /// How the statement was read, and what else was seen.
    pub notes: Vec<String>,
    /// What the status rests on.
    pub assumes: Assumptions,
}

/// One assertion within a proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProofStep {
    /// What it asserts.
    pub says: String,
    /// How often it was put to the test.
    pub cases: u64,
    /// A case in which it is false; `None` if there was none.
    pub witness: Option<Witness>,
}

impl Statement {
    pub(super) fn new(claim: Claim) -> Self {
        let own =
            |Step { says, cases, witness, .. }| ProofStep { says: says.into(), cases, witness };
        Self {
            assumes: claim.assumptions(),
            id: claim.id.into(),
            paper: claim.paper,
            number: claim.number,
            statement: claim.statement.into(),
            status: claim.status,
            recorded: claim.recorded,
            domain: claim.domain,
            cases: claim.cases,
            exhaustive: claim.exhaustive,
            slack: claim.slack,
            witness: claim.witness,
            steps: claim.steps.into_iter().map(own).collect(),
            notes: claim.notes,
        }
    }

    /// Whether it is this project's answer to a question that the paper leaves open.
    pub fn is_open_question(&self) -> bool {
        self.number == Claim::OPEN_QUESTION
    }

    /// The case that refutes the statement itself, and not only a step of its proof.
    pub fn refutation(&self) -> Option<&Witness> {
        self.witness.as_ref().filter(|_| self.status == Standing::False)
    }

    /// All that is known about it, as lines of text.
    pub(super) fn in_full(&self) -> Vec<String> {
        let mut lines = vec![
            format!("{}. {}", self.number, self.statement),
            format!("  {}: {}", self.status, self.status.meaning()),
        ];
        if let Some(witness) = self.refutation() {
            lines.push(format!("  refuted by: {witness}"));
        }
        if let Some(Slack { found, claimed, witness, .. }) = &self.slack {
            lines.push(format!("  closest, {found} of {claimed}: {witness}"));
        }
        for ProofStep { says, cases, witness } in &self.steps {
            match witness {
                None => lines.push(format!("  true step: {says} ({cases} cases)")),
                Some(witness) => {
                    lines.push(format!("  FALSE step: {says}"));
                    lines.push(format!("    witness: {witness}"));
                }
            }
        }
        lines.extend(self.notes.iter().map(|note| format!("  {note}")));
        lines.push(format!("  {}", words::assumes(self.assumes.iter())));
        lines
    }
}
