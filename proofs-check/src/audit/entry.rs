//! One statement, with the check that attacks it.

use super::auditor::{Auditor, Result};
use super::claim::{Claim, Paper, Status};
use super::evidence::Evidence;

type Check = fn(&Auditor<'_>) -> Result<Evidence>;

pub(super) struct Entry {
    /// The kind and the number, such as `lemma-5.25`, or a name for an open question.
    pub(super) id: &'static str,
    pub(super) recorded: Status,
    statement: &'static str,
    check: Check,
}

pub(super) const fn entry(
    id: &'static str,
    recorded: Status,
    statement: &'static str,
    check: Check,
) -> Entry {
    Entry { id, recorded, statement, check }
}

impl Entry {
    pub(super) fn run(&self, auditor: &Auditor<'_>) -> Result<Claim> {
        auditor.context.check()?;
        let evidence = (self.check)(auditor)?;
        let (status, witness) = (evidence.status(), evidence.witness().cloned());
        let Evidence { domain, exhaustive, cases, slack, steps, notes, assumes, .. } = evidence;
        let Self { id, recorded, statement, .. } = *self;
        let number = self.number();
        Ok(Claim {
            id,
            paper: if id.starts_with("bnn-") {
                Paper::BourreauNarayananNolin
            } else {
                Paper::MillerPelc
            },
            number,
            statement,
            status,
            recorded,
            domain,
            cases,
            exhaustive,
            slack,
            witness,
            steps,
            notes,
            assumes: assumes.texts(),
            assumptions: assumes,
        })
    }

    fn number(&self) -> String {
        match self.id.split_once('-') {
            Some(("bnn", number)) => format!("BNN {number}"),
            Some((kind, number)) if number.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("{}{} {number}", kind[..1].to_uppercase(), &kind[1..])
            }
            _ => Claim::OPEN_QUESTION.into(),
        }
    }
}
