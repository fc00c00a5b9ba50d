//! The part of an answer that a pin keeps. Witnesses and wording may change, so they are not in it.

use crate::theorems::ProveAnswer;
use crate::worst_cases::WorstCases;
use linemeet_core::Assumptions;
use linemeet_pins::{Line, Pinned};
use serde_json::json;

/// An answer that can be pinned.
pub trait Pinnable {
    /// The lines of its pin; `None` if the work was stopped before the answer was whole.
    fn pinned(&self) -> Option<Vec<Line>>;

    /// What it rests on. `check` shows this, and a pin does not keep it.
    fn assumes(&self) -> Assumptions;
}

impl Pinnable for WorstCases {
    fn pinned(&self) -> Option<Vec<Line>> {
        (!self.stopped).then(|| Pinned::of_rows(&self.results).lines)
    }

    fn assumes(&self) -> Assumptions {
        self.assumes
    }
}

impl Pinnable for ProveAnswer {
    fn pinned(&self) -> Option<Vec<Line>> {
        let distance = self.refutation.as_ref().map(|refutation| refutation.distance);
        let line =
            json!({ "verdict": self.verdict, "claim": self.claim, "least_distance": distance });
        self.stopped_by.is_none().then(|| Pinned::new([line], self.assumes.iter()).lines)
    }

    fn assumes(&self) -> Assumptions {
        self.assumes
    }
}
