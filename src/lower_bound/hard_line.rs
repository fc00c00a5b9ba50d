//! `lower-bound hard-line`: the line of Lemma 4.9.

use super::shared::{self, default_algorithm, spaced, time_of, trial, unknown_because};
use crate::error::{Result, Status};
use crate::input::AlgorithmSpec;
use crate::page::{Format, Page, Presentable};
use crate::work::WalkLimits;
use linemeet_core::{Kappa, StopCause};
use linemeet_figures::tables::Table;
use linemeet_figures::words::or_dash;
use linemeet_proofs_check::lower_bound::{HardLine, HardSegment, hard_line};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Which order of each segment of the paper's hard line is the worst for an algorithm?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct HardLineQuestion {
    /// What the agents run. The default is `known-distance`.
    pub algorithm: AlgorithmSpec,
    /// The number of segments. The default is 10.
    pub segments: u32,
    /// The most orders to try for a segment. If it has more, they are searched. The default is 720.
    pub tries: u32,
    /// The seed of that search.
    pub seed: u64,
    /// The paper's constant.
    pub kappa: Kappa,
    /// How far the walks are followed.
    pub limits: WalkLimits,
}

impl Default for HardLineQuestion {
    fn default() -> Self {
        Self::new(default_algorithm())
    }
}

/// The answer to a [`HardLineQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HardLineAnswer {
    format: Format,
    /// The algorithm's name.
    pub algorithm: String,
    /// As in the question.
    pub kappa: Kappa,
    /// As in the question.
    pub seed: u64,
    /// Whether a stop came before the last segment was finished.
    pub stopped: bool,
    /// The segments that were finished.
    #[serde(flatten)]
    pub line: HardLine,
    /// What stopped the work, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopCause>,
    #[serde(skip)]
    remarks: Vec<String>,
}

impl HardLineQuestion {
    /// The question about this algorithm, with the defaults.
    pub fn new(algorithm: impl Into<AlgorithmSpec>) -> Self {
        Self {
            algorithm: algorithm.into(),
            segments: 10,
            tries: 720,
            seed: 0,
            kappa: Kappa::default(),
            limits: WalkLimits::default(),
        }
    }

    /// Orders the segments from left to right. After a stop, the answer has those that were finished.
    pub fn ask(&self, context: Context<'_>) -> Result<HardLineAnswer> {
        self.algorithm.perform(context, |algorithm| {
            let trial = trial(self.tries, self.seed, self.kappa, self.limits, context)?;
            let mut line = hard_line(algorithm.get(), self.segments, &trial, &context)?;
            for segment in &mut line.segments {
                segment.witness.algorithm.clone_from(&algorithm.stored_name);
            }
            let mut answer = HardLineAnswer {
                format: Format,
                algorithm: algorithm.get().name().into(),
                kappa: self.kappa,
                seed: self.seed,
                stopped: line.segments.len() < self.segments as usize,
                line,
                stopped_by: context.stopped_by(),
                remarks: Vec::new(),
            };
            if let Some(HardSegment { index, .. }) = answer.failed_segment() {
                answer.remarks.push(format!("A_3col fails its checks on segment {index}"));
            } else if answer.status() == Status::Stopped {
                let reason = "some agents do not meet within the limits";
                answer.remarks.push(unknown_because(reason, context));
            }
            Ok(answer)
        })
    }
}

impl HardLineAnswer {
    fn failed_segment(&self) -> Option<&HardSegment> {
        self.line.segments.iter().find(|segment| segment.colouring_holds == Some(false))
    }
}

impl Presentable for HardLineAnswer {
    fn status(&self) -> Status {
        let all_meet = self.line.segments.iter().all(|segment| segment.worst.is_some());
        if self.failed_segment().is_some() {
            Status::Violated
        } else if self.stopped || !all_meet {
            Status::Stopped
        } else {
            Status::Fine
        }
    }

    fn is_partial(&self) -> bool {
        self.stopped
    }

    fn page(&self) -> Page {
        let title = format!("The hard line for {}, kappa {}", self.algorithm, self.kappa);
        let mut table = Table::new(&[
            "segment",
            "labels",
            "orders",
            "coverage",
            "worst",
            "A_3col rounds",
            "order",
        ]);
        for segment in &self.line.segments {
            let (least, largest) = (segment.order.iter().min(), segment.order.iter().max());
            table.push([
                segment.index.to_string(),
                format!("{}..{}", or_dash(least), or_dash(largest)),
                segment.orders.to_string(),
                segment.coverage.to_string(),
                time_of(&segment.witness),
                or_dash(segment.colouring_rounds),
                spaced(&segment.order),
            ]);
        }
        let note = "The origin has the label 1, and the node i steps to its left 2i + 1.".into();
        Page {
            remarks: self.remarks.clone(),
            ..shared::page(title, table, [note], self.line.assumes)
        }
    }
}
