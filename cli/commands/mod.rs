//! One module for each command: its arguments, and how its answer is shown.

pub mod algorithms;
pub mod attack;
pub mod audit;
pub mod check;
pub mod colour;
pub mod completions;
pub mod draw;
pub mod exhaust;
pub mod lower_bound;
pub mod man;
pub mod merge;
pub mod prove;
pub mod replay;
pub mod report;
pub mod run;
pub mod search;
pub mod trace;
pub mod tune;
