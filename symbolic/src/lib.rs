//! An interpreter that runs Lua rendezvous algorithms on unknown values.
//!
//! A [`Program`] is a parsed script, and a [`Domain`] supplies its unknown numbers and its agent. Where
//! the domain leaves a condition open, the interpreter follows both branches and merges them where they
//! join. Whatever it does not model is a [`Failure`] with the script's line, and never a guess.
//!
//! `lower` turns the text into the tree of `syntax`, which `machine` runs on the values of `value`. The
//! library is `prelude.lua`, run by the same machine, so it takes unknowns too. Known numbers are in
//! `numbers`, and `native` leaves strings and `math` on known values to the real Lua.

mod domain;
mod guard;
mod lower;
mod machine;
mod memory;
mod native;
mod numbers;
mod program;
mod syntax;
mod value;

pub use domain::{
    Action, Answer, At, Cause, Comparison, Domain, Failure, Kind, Number, Operation, Pose, Question,
};
pub use guard::Guard;
pub use machine::Limits;
pub use memory::Memory;
pub use numbers::compute;
pub use program::Program;
