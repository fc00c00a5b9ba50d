//! From text to the tree of [`crate::syntax`]: `names` resolves variables and labels, and
//! `statements` and `expressions` translate the parser's nodes.

mod expressions;
mod names;
mod statements;

use crate::domain::{Cause, Failure};
use crate::syntax::Function;
use names::Lowering;

/// The parser recurses, in large frames.
const STACK: usize = 96 << 20;
const MAX_BYTES: usize = 1 << 17;

/// Whose text it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Author {
    User,
    Library,
}

/// The text as a function of `_ENV`. The real Lua must have compiled it, which limits its nesting.
pub(crate) fn compile(text: &str, author: Author) -> Result<Function, Failure> {
    let refuse = |line, what: &str| Failure { line, cause: Cause::NotModelled(what.into()) };
    if text.len() > MAX_BYTES {
        return Err(refuse(0, "a script of over 128 KiB"));
    }
    let work = || {
        let text = if text.starts_with('#') { format!("--{text}") } else { text.into() };
        let parsed = full_moon::parse_fallible(&text, full_moon::LuaVersion::lua54());
        match parsed.errors().first() {
            Some(error) => Err(refuse(error.range().0.line() as u32, "this syntax")),
            None => Lowering::new(author == Author::User).chunk(parsed.ast().nodes()),
        }
    };
    let done = std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok()?.join().ok()
    });
    done.unwrap_or_else(|| Err(refuse(0, "a script that the parser cannot take")))
}
