//! Questions about single executions: `run` one, `replay` case files, or `trace` what the agents did.

mod replay;
mod run;
mod summary;
mod trace;

pub use replay::{ReplayAnswer, ReplayQuestion, ReplayRow, ReplayedCase};
pub use run::{RunAnswer, RunQuestion};
pub use summary::{ExecutionSummary, FailedCase};
pub use trace::{CaseTrace, TraceAnswer, TraceQuestion, Traces};
