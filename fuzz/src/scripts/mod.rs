//! Random scripts, on which every engine is held against round-by-round enumeration.
//!
//! A seed gives a [`Sample`]: a [`Program`], which is printed as Lua for the engines, and a question to
//! ask about it. The `naive` side interprets the program itself, and moves two tokens through the ports one
//! round at a time. It shares only labels, graphs and the colouring with the engines.
//!
//! To join, an engine gets a function in `engines`, which hands its rows to [`Sample::check_row`].

mod allowance;
mod engines;
mod generate;
mod interpret;
mod naive;
mod program;
mod sample;
mod schedules;
mod theorems;

pub use engines::{Coverage, hold_engines};
pub use naive::{Ending, Truth};
pub use program::Program;
pub use sample::Sample;
pub use theorems::{hold_prover, hold_prover_on_sample};
