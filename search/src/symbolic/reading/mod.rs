//! *Reading* a script: symbolic execution with state merging, which gives all walks of one agent at once.
//!
//! The interpreter of the crate `linemeet-symbolic` runs the script's text. Where a condition depends on an unknown, it
//! runs both branches and merges them where they join. Take
//!
//! ```lua
//! if agent:label(0):bit(0) == 1 then agent:sweep(1) else agent:wait(4) end
//! agent:walk(2)
//! ```
//!
//! A *guard* is a condition on the unknown labels, ports and colours. With b for the guard "that bit is 1", the script
//! is read as five legs, each with a time and the guard under which it is made:
//!
//! | from round | leg | guard |
//! |---|---|---|
//! | 0, 1 and 3 | the three legs of the sweep | b |
//! | 0 | wait 4 | not b |
//! | 4 | walk 2 | always |
//!
//! Both branches end at the same time and place, so what follows is read only once. That is why a script that spells
//! 65 bits gives thousands of legs, and not 2^65.
//!
//! | file | job |
//! |---|---|
//! | `term`, `operations`, `comparisons` | the unknown numbers of a script, and what it can do with them |
//! | `agent`, `moves`, `questions` | the agent that the script moves and asks, during one phase |
//! | `domain` | hands each request of the interpreter to one of those |
//! | `body`, `walk` | the result: guarded legs, phase by phase |
//! | `walks` | a walk for each agent, direction and level |
//! | `unrolled` | the one walk that an agent takes in a given model (an assignment from the SAT solver) |

mod agent;
mod body;
mod comparisons;
mod domain;
mod moves;
mod operations;
mod questions;
mod term;
mod unrolled;
mod walk;
mod walks;

pub use agent::{Branch, Role};
pub use body::FOR_EVER;
pub use unrolled::{Ending, GuardedLeg, Unrolled, Unroller};
pub use walk::{Script, Walk};
pub use walks::{MAX_LEGS, Walks};
