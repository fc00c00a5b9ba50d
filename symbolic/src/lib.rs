//! Symbolic execution of Lua rendezvous algorithms: an interpreter that runs a script on unknown values.
//!
//! # An example
//!
//! Let bit 0 of the agent's position be unknown. One run of this script then covers both of its values.
//!
//! ```
//! use linemeet_symbolic::*;
//!
//! let script = "
//!     function phase(i, agent)
//!       local steps = 3
//!       if agent:position_bit(0) == 1 then steps = -steps end
//!       agent:wait(1)
//!       agent:walk(2 * steps)
//!     end";
//!
//! /// A domain with one condition, "the bit is 1". It lists the moves, each with its path condition.
//! struct OneBit(Vec<(Guard, Action<()>)>);
//!
//! impl Domain for OneBit {
//!     type Unknown = ();
//!
//!     fn ask(&mut self, _: At, _: AgentQuery<()>) -> Result<Answer<()>, Cause> {
//!         let is_one = Guard::new(1);
//!         Ok(Answer::Cases(vec![(is_one, 1.into()), (!is_one, 0.into())]))
//!     }
//!
//!     fn act(&mut self, at: At, action: Action<()>) -> Result<(), Cause> {
//!         self.0.push((at.guard, action));
//!         Ok(())
//!     }
//!
//!     fn and(&mut self, a: Guard, b: Guard) -> Guard {
//!         if a == b { a } else { Guard::FALSE }
//!     }
//!
//!     // It gives out no unknown numbers, so `kind`, `compute` and `compare` are never called.
//! #   fn kind(&self, _: &()) -> Kind { unreachable!() }
//! #   fn compute(&mut self, _: At, _: Operation, _: &[Number<()>]) -> Result<Answer<()>, Cause> { unreachable!() }
//! #   fn compare(&mut self, _: At, _: Comparison, _: &Number<()>, _: &Number<()>) -> Result<Guard, Cause> { unreachable!() }
//! }
//!
//! let mut domain = OneBit(Vec::new());
//! let program = Program::new(script, &Default::default())?;
//! program.phase(&mut domain, Number::Integer(0), &Memory::default())?;
//!
//! let is_one = Guard::new(1);
//! assert_eq!(domain.0, [
//!     (Guard::TRUE, Action::Wait(Number::Integer(1))),
//!     (is_one, Action::Walk(Number::Integer(-6))),
//!     (!is_one, Action::Walk(Number::Integer(6))),
//! ]);
//! # Ok::<(), Failure>(())
//! ```
//!
//! At the `if`, the run *forks* into two *paths*. Each has a *path condition*, a [`Guard`] that says for which
//! values of the unknowns the script takes it. After the `end`, the two paths become one again, on which
//! `steps` is a *choice*: -3 if the bit is 1, and 3 if not. This is *state merging*. It is why the wait is run
//! only once, and why n such `if`s in a row cost n forks and not 2^n paths. In the literature a choice is
//! called a *symbolic union* or a *value summary*.
//!
//! The interpreter knows Lua, and nothing about the unknowns. Those belong to a [`Domain`], which computes
//! with them, decides or names conditions on them, and plays the agent. Symbolic search has a domain of bit
//! vectors. The prover has one of polynomials, which decides every condition, and so sees one path a run.
//!
//! # The promise
//!
//! On each path, the interpreter does what the real Lua does in the sandbox, or it reports a [`Failure`] with
//! the script's line. [`Cause::Error`] says that the sandbox raises an error too, and [`Cause::NotModelled`]
//! says nothing about what it does. The interpreter never guesses. Only the sandbox's limits on instructions,
//! time and memory are left out. The tests compare the two on every function that the sandbox has.
//!
//! # How the parts fit
//!
//! - `program` is the way in. It parses a script with the sandbox's parser, and `lower` turns the syntax tree
//!   into the smaller language of `ir`.
//! - `machine` runs that, on the values of `value`. Its module `paths` forks and merges.
//! - `prelude.lua` is Lua's library. The same machine runs it, so it works on unknowns without further code.
//!   `builtin` lists the few functions that it needs from Rust.
//! - `numbers` computes with known numbers. `native` hands other calls on known values to the real sandbox.
//! - `memory` is `agent.memory` between two phases.
//!
//! # Extending it
//!
//! - For another kind of unknown, write a [`Domain`]. Nothing here changes.
//! - A new function in one of the sandbox's libraries works on known values at once. To let it take unknowns,
//!   tables or functions, write it in `prelude.lua`.
//! - A new method of the agent needs an entry in `builtin`, and an arm in `machine/agent.rs`.
//! - Loops are unrolled, in `machine/loops.rs`. That is the place to summarise one instead.

mod builtin;
mod domain;
mod guard;
mod ir;
mod lower;
mod machine;
mod memory;
mod native;
mod numbers;
mod program;
mod value;

/// The former name of [`AgentQuery`].
#[doc(no_inline)]
pub use domain::AgentQuery as Question;
pub use domain::{
    Action, AgentQuery, Answer, At, Cause, Comparison, Domain, Failure, Kind, Number, Operation,
    Pose,
};
pub use guard::Guard;
pub use machine::Limits;
pub use memory::Memory;
pub use numbers::compute;
pub use program::Program;
