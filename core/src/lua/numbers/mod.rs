//! A script's numbers. Its integers never wrap round, and it has no finite float of 2^53 or more.
//!
//! - `number`: the kinds of number, their order, and how they are read from text.
//! - `exact`: the operators on them.
//! - `values`: the same as values of Lua, with the methods of labels.
//! - `wrapping`: noticing a script that needs its integers to wrap round.
//! - `arithmetic.lua`: what a rewritten script calls. It settles integers that fit, and leaves the rest
//!   to `exact`.

mod exact;
mod number;
mod values;
mod wrapping;

pub use exact::Operator;
pub(super) use number::{FLOATS_END, Large, Number};
pub(super) use values::{Objects, WrapLine, install, natural, to_lua, whole};
