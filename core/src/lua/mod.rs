//! Algorithms written in Lua.
//!
//! ```
//! use linemeet_core::{Case, Graph, Limits, Topology, lua::Script, replay};
//!
//! let script = Script::new("odd-waits.lua", r#"
//!     knows = "distance"
//!     function phase(i, agent)
//!       local d = agent:distance()
//!       if agent:label(0):bit(0) == 1 then agent:wait(d) else agent:sweep(d) end
//!     end
//! "#)?;
//! let graph = Graph::new(Topology::Line, ["7".parse()?, "2^70".parse()?])?;
//! let case = Case::new("odd-waits.lua", graph, [0, 1]);
//! assert_eq!(replay(&script, &case, Limits::default())?.outcome.time(), Some(3));
//! # Ok::<(), linemeet_core::Error>(())
//! ```
//!
//! A script is shut in, and its whole text is run afresh before every call. So a phase is a function of
//! its index, of `agent.memory` and of the agent's answers, and is interpreted only the first time that
//! they occur.
//!
//! # How the parts fit
//!
//! - `script` is the algorithm. It borrows its thread's `machine`, a Lua state, for each call.
//! - `syntax` parses the script. From its tree, `text` rewrites the arithmetic into the exact operations of
//!   `numbers`, and reads off what holds for every run. `compile` hands the result to Lua.
//! - The machine runs it in `sandbox.lua` under a `meter`, and reports a `fault` with its line.
//!   `declarations` and `params` read what the top level left.
//! - During a `call`, the agent's `methods` collect moves, whose loops `schedule` finds again. The real
//!   agent makes them when the script asks it something.
//! - The `memo` keeps what each phase did after each answer, and `memory` what it left for the next.
//! - `forgotten` warns of a variable that was meant to last.
//! - `plain` lends the sandbox's numbers and library to the symbolic interpreter, which shares `syntax` too.

mod call;
mod compile;
mod declarations;
mod fault;
mod forgotten;
mod keys;
mod machine;
mod memo;
mod memory;
mod meter;
mod methods;
mod numbers;
mod params;
#[doc(hidden)]
pub mod plain;
mod schedule;
mod script;
#[doc(hidden)]
pub mod syntax;
mod text;

pub use call::MAX_LOOP_MOVES;
pub use machine::LISTS;
pub use params::Domain;
pub use script::Script;
