//! Questions about worst cases: `search` on the line, `exhaust` of a small graph, and `attack` by local search.
//!
//! All have the same kind of `answer`, with a row for each distance, which says what was `covered`. The first two
//! are a `job` that can be split into shards, stopped and resumed.

mod answer;
mod attack;
mod covered;
mod estimate;
mod exhaust;
mod job;
mod search;

pub use answer::WorstCases;
pub use attack::AttackQuestion;
pub use covered::Covered;
pub use estimate::Estimate;
pub use exhaust::ExhaustQuestion;
pub use job::{MergeQuestion, ResumableJob};
pub use search::SearchQuestion;
pub(crate) use search::{default_max_label, line_space, sorted_distances};
