//! What is done with a script's text, once Lua has accepted it.
//!
//! - `tokens` cuts it up. The others work on tokens, and nest no deeper than Lua's own parser does.
//! - `checked` rewrites its arithmetic into calls that cannot overflow, line for line.
//! - `facts` reads off what holds for every run of it.

mod checked;
mod facts;
mod tokens;

pub(super) use checked::with_checked_arithmetic;
pub(super) use facts::{Change, changes, ignores_index, line_of, looks_around};
pub(super) use tokens::without_shebang;
