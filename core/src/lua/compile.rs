//! From a script's text to functions of Lua.

use super::fault::{Fault, SCRIPT};
use super::meter::Cause;
use super::syntax::{self, SyntaxError};
use super::text::{Arithmetic, Facts, rewritten, without_shebang};
use mlua::{ChunkMode, Function, Lua, MultiValue};

/// Lua's compiler can take quadratic time on a text that has not been rewritten. Up to this size it is quick.
const SHORT_TEXT: usize = 1 << 15;

/// A script as two functions of its globals, so that each call can have new globals.
pub(super) struct Compiled {
    /// With checked arithmetic.
    pub(super) checked: Function,
    /// With Lua's own operators, whose messages name the variable that is no number.
    pub(super) written: Function,
    pub(super) facts: Facts,
}

impl Compiled {
    /// `operators` are the functions that checked arithmetic calls.
    pub(super) fn new(lua: &Lua, text: &str, operators: &MultiValue) -> Result<Self, Fault> {
        let text = without_shebang(text);
        let load = |text: &str| {
            let chunk = lua.load(text).set_name(format!("={SCRIPT}")).set_mode(ChunkMode::Text);
            chunk.set_environment(lua.create_table()?).into_function()
        };
        // Users know Lua's own words for a mistake, so those are given where they can be had quickly.
        let in_words_of_lua = |ours: Fault| {
            let theirs = if text.len() <= SHORT_TEXT { load(&text).err() } else { None };
            theirs.map(Fault::from).filter(|theirs| theirs.line.is_some()).unwrap_or(ours)
        };
        let chunk = syntax::parse(&text).map_err(|SyntaxError { line, message }| {
            in_words_of_lua(Fault { line: Some(line as usize), ..Fault::mistake(&message) })
        })?;

        let written = rewritten(&text, &chunk, Arithmetic::AsWritten);
        let written = load(&written.text).map_err(|error| in_words_of_lua(error.into()))?;
        // The text is valid by now, so only the calls that replace its operators can be too much for Lua.
        let checked = rewritten(&text, &chunk, Arithmetic::Checked);
        let checked = load(&checked.text).map_err(|error| {
            let Fault { line, cause, .. } = error.into();
            let problem =
                "an expression or a function is too large to have its arithmetic checked; split it";
            let cause = if cause == Cause::Memory { cause } else { Cause::Mistake(problem.into()) };
            Fault { line: line.or(Some(checked.deepest as usize)), ..cause.into() }
        })?;
        Ok(Self {
            checked: checked.call(operators)?,
            written: written.call(operators)?,
            facts: Facts::of(&chunk),
        })
    }
}
