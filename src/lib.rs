//! Worst cases and theorems for two agents that must meet on a labeled line.
//!
//! This is the library behind the command `linemeet`, and all that a Rust program needs to import. You fill in a
//! *question*, ask it within a [`Context`], and get a typed *answer*.
//!
//! ```
//! use linemeet::{AlgorithmSpec, Context, Presentable, SearchQuestion, Verdict};
//! use std::time::Duration;
//!
//! // Both agents sweep to their distance and back. If they do so in step, they never meet.
//! let script = AlgorithmSpec::script("sweep.lua", r#"
//!     knows = "distance"
//!     repeats_from = 0
//!     function phase(i, agent) agent:sweep(agent:distance()) end
//! "#);
//! let context = Context::new().with_time_limit(Duration::from_secs(600));
//! let answer = SearchQuestion::new(script, [3]).ask(context)?;
//!
//! assert_eq!(answer.results[0].verdict, Verdict::Violated);
//! assert!(answer.page().to_string().contains("never meet"));
//! # Ok::<(), linemeet::Error>(())
//! ```
//!
//! | question | command | it asks for |
//! |---|---|---|
//! | [`RunQuestion`] | `run`, `draw` | one execution, and its pictures |
//! | [`TraceQuestion`] | `trace` | what the agents did in it |
//! | [`ReplayQuestion`] | `replay` | whether case files end as they record |
//! | [`SearchQuestion`] | `search` | the exact worst case on the line, at some distances |
//! | [`ExhaustQuestion`] | `exhaust` | the exact worst case on a small graph |
//! | [`MergeQuestion`] | `merge` | the answer of either from its shards |
//! | [`AttackQuestion`] | `attack` | slow cases on any graph, by local search |
//! | [`ProveQuestion`] | `prove` | a theorem for all distances, or a counterexample |
//! | [`VerifyQuestion`] | `prove --verify` | the check of a certificate |
//! | [`TuneQuestion`] | `tune` | the best parameters of a script |
//! | [`CheckQuestion`] | `check` | whether pinned answers have changed |
//! | [`ColourQuestion`] | `colour` | the paper's colouring of a path or cycle |
//! | those of [`lower_bound`] | `lower-bound` | the steps of the paper's lower bound, and the best of all algorithms |
//! | [`AuditQuestion`](audit::AuditQuestion) | `audit` | what checks find about the paper's statements |
//! | [`ReportQuestion`](report::ReportQuestion) | `report` | one HTML page of results |
//!
//! Questions and answers have serde forms, and an answer's is what its command prints with `--json`. [`Question`]
//! and [`Answer`] hold any of them. Every answer is [`Presentable`] as the text that the command prints.
//!
//! An [`Error`] is bad input. A violated bound is an answer like any other, and so is most work that was stopped: it
//! has what was finished. The library prints nothing, writes no output file and keeps no global state, so several
//! questions can run at once. It says which method it chose, and where the time went, through the crate `log`.

pub mod audit;
#[doc(hidden)]
pub mod flags;
pub mod lower_bound;
pub mod report;

mod catalogue;
mod colour;
mod error;
mod execution;
mod input;
mod page;
mod pins;
mod question;
mod theorems;
mod work;
mod worst_cases;

pub use catalogue::{BuiltInAlgorithm, Catalogue, built_in_algorithms};
pub use colour::{ColourAnswer, ColourQuestion};
pub use error::{Error, ErrorKind, Result, Status};
pub use execution::{
    CaseTrace, ExecutionSummary, FailedCase, ReplayAnswer, ReplayQuestion, ReplayRow, ReplayedCase,
    RunAnswer, RunQuestion, TraceAnswer, TraceQuestion,
};
pub use input::AlgorithmSpec;
pub use page::{Page, Presentable};
pub use pins::{CheckAnswer, CheckQuestion, CheckedPin, PinResult};
pub use question::{Answer, Question};
pub use theorems::{
    ProofSummary, ProofVerdict, ProveAnswer, ProveQuestion, Refutation, TuneAnswer, TuneQuestion,
    UnprovedCandidate, VerifyAnswer, VerifyQuestion,
};
pub use work::WalkLimits;
pub use worst_cases::{
    AttackQuestion, Covered, Estimate, ExhaustQuestion, MergeQuestion, ResumableJob,
    SearchQuestion, WorstCases,
};

// The types of which questions and answers are made.
pub use linemeet_core::trace::Event;
pub use linemeet_core::{
    Assumption, Assumptions, Bytes, Case, Clock, Crossing, DelayRange, Distance, Graph, Kappa,
    Knows, Label, Measure, Outcome, Param, Params, Position, ReplayedBy, Round, Rules, Sleeper,
    StopCause, Topology, Verdict,
};
pub use linemeet_figures::tables::Table;
pub use linemeet_figures::{Diagram, Picture, TimeAxis};
pub use linemeet_prove::{Cases, Certificate, Claim, ClaimOrigin, Open as OpenCases, Theorem};
pub use linemeet_search::exhaust::{Census, Count};
pub use linemeet_search::shard::Shard;
pub use linemeet_search::{Context, Method, Monitor, Open as NoUpperBound, Row};

/// The model, with the trait [`Algorithm`](model::Algorithm) for an algorithm that is written in Rust.
pub use linemeet_core as model;

/// What only the command `linemeet` needs. It may change in any release.
#[doc(hidden)]
pub mod command {
    pub use crate::error::{unless_stopped, why_stopped};
    pub use crate::execution::Traces;
    pub use crate::input::cases::case_files;
    pub use crate::input::files::{MAX_STORED_BYTES, labels};
    pub use crate::input::names::is_script;
    pub use crate::input::paths::{folder_of, portable, portable_name};
    pub use crate::page::Document;
    pub use crate::pins::{Pin, Pinnable};
    pub use crate::work::Watchdog;
    pub use linemeet_figures::words::{printable, standing};
}
