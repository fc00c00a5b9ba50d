//! The interpreter: one type, [`Machine`], which lives for one call of a script.
//!
//! `state` has its fields and limits, and `paths` the parting and joining of paths, on which all the
//! rest is written. `statements`, `expressions`, `operators` and `tables` are the language. `library`
//! and `agent` are the functions that are not Lua, and `calls` the ways in.

mod agent;
mod calls;
mod expressions;
mod library;
mod operators;
mod paths;
mod state;
mod statements;
mod tables;

pub(crate) use calls::Code;
pub use state::Limits;
pub(crate) use state::{Exit, Machine};
