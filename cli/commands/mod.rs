//! One module for each command: its arguments, and how its answer is shown.

pub mod attack;
pub mod colour;
pub mod replay;
pub mod run;
pub mod search;
