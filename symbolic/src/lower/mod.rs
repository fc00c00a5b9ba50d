//! Lowering: from the parser's syntax tree to the smaller language of [`crate::ir`].
//!
//! `names` gives each variable its slot, `statements` and `expressions` translate the nodes, and `labels` turns
//! `goto` into scopes and loops.

mod expressions;
mod labels;
mod names;
mod statements;

use crate::domain::{Cause, Failure};
use crate::ir::Function;
use linemeet_core::lua::syntax::{SyntaxError, parse};
pub(crate) use names::Author;
use names::Lowering;

/// The text as a function whose first argument is `_ENV`.
pub(crate) fn compile(text: &str, author: Author) -> Result<Function, Failure> {
    let chunk = parse(text)
        .map_err(|SyntaxError { line, message }| Failure { line, cause: Cause::Error(message) })?;
    Lowering::new(&chunk, author).function(&chunk.main)
}
