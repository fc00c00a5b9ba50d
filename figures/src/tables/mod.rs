//! Answers as the command shows them.
//!
//! A `table` has `rows` of worst cases, and for `exhaust` its `census`.

pub mod census;
pub mod rows;

mod table;

pub use table::Table;
