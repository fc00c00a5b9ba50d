//! The interpreter: one type, [`Machine`], which lives for one call of a script.
//!
//! A *guard* is a condition on the unknowns. A *choice* is a value that is one of several, each under its own guard. A
//! *path* is one way through the script's tests, and a *pose* is the agent's state on a path.
//!
//! It walks the tree like any interpreter, with one difference: where a value decides what happens next, that
//! value may be a choice. So the code is written in one pattern. Here is `#x`:
//!
//! ```text
//! self.map(x, &mut |this, one| match one { Text(text) => length of text, Table(table) => ..., _ => error })
//! ```
//!
//! The closure is the ordinary interpreter, for one value. `map` runs it on each value that x can be, under the
//! guard of that value, and merges the results, the heaps and the agent's poses. An error ends only the paths
//! on which it arises.
//!
//! - `state` has the machine's fields and limits. Read `paths` next: it forks and merges, and all the rest is
//!   written on it. `choices` builds and takes apart merged values.
//! - `statements`, `loops`, `expressions`, `calls`, `operators` and `tables` are the language.
//! - `library` and `agent` are the functions that are not Lua, and `arguments` prepares their arguments.
//! - `entry` runs the top level and then `phase` or `bound`, and `remember` copies `agent.memory`.

mod agent;
mod arguments;
mod calls;
mod choices;
mod entry;
mod expressions;
mod library;
mod loops;
mod operators;
mod paths;
mod remember;
mod state;
mod statements;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use entry::Code;
pub use state::Limits;
pub(crate) use state::{Exit, Machine};
