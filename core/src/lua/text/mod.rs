//! What is done with a script's text and its syntax tree.
//!
//! - `bytes` makes the text from a file, and refuses one whose strings that would change.
//! - `rewrite` gives the text that Lua compiles, with arithmetic that cannot overflow.
//! - `facts` reads off what holds for every run, and so needs no assumption.
//! - `places` finds the lines that errors and warnings name.

mod bytes;
mod facts;
mod places;
mod rewrite;

pub(super) use bytes::{check_strings, readable};
pub(super) use facts::Facts;
pub(super) use places::{Change, changes, line_of};
pub(super) use rewrite::{Arithmetic, rewritten, without_shebang};
