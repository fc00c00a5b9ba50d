//! Answers as the command shows them.
//!
//! Under a `heading` comes a `table` of `rows`, and for `exhaust` its `census`.

pub mod census;
pub mod rows;

mod heading;
mod table;

pub use heading::Heading;
pub use table::Table;
