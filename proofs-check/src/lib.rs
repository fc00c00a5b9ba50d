//! Executable checks of the paper.

pub mod audit;
pub mod lower_bound;
