//! The best that any algorithm can do, at finite sizes. This is not in the paper.
//!
//! # An example
//!
//! Can two agents on adjacent nodes always meet within two rounds, if their labels are 1 and 2? They start together,
//! agree on which way is forward, and do not know who is on the left. This algorithm does it:
//!
//! | label | round 1 | round 2 |
//! |---|---|---|
//! | 1 | forward | backward |
//! | 2 | stay | forward |
//!
//! If agent 1 is on the left, it walks onto agent 2 in round 1. If it is on the right, the gap grows to 2, and both
//! close it in round 2. With three labels no such table exists. This module finds the table, or proves that there
//! is none.
//!
//! # The method
//!
//! The question is a *game* with imperfect information. We choose a *strategy*, which is a table that gives a step
//! for each *history*: all that an agent has done and seen. Then the *adversary* chooses the line. One execution is
//! a *play*, and we lose it if the agents have not met by the deadline. Finding a strategy that loses no play is a
//! problem of *bounded synthesis*, and a SAT solver does it.
//!
//! | file | job |
//! |---|---|
//! | `history` | what one agent knows |
//! | `game` | the question, and its size |
//! | `play` | how an execution begins and ends |
//! | `strategy`, `script` | a strategy, as an algorithm and as Lua |
//! | `adversary` | enumerates the plays of a strategy |
//! | `encoding` | turns lost plays into clauses |
//! | `symmetry` | lex-leader symmetry breaking, since labels can be renamed |
//! | `cases` | the first method: cube-and-conquer on the first steps. A case is a `census`, and gets one `attempt` |
//! | `synthesis` | the second method: counterexample-guided inductive synthesis (CEGIS) |
//! | `solve` | chooses the method |
//! | `replay` | the referee confirms a yes. A no is confirmed by the checker of LRAT proofs |
//! | `answer` | the result |

mod adversary;
mod answer;
mod attempt;
mod cases;
mod census;
mod encoding;
mod game;
mod history;
mod play;
mod replay;
mod script;
mod solve;
mod strategy;
mod symmetry;
mod synthesis;

pub use answer::Optimum;
pub use census::Census;
pub use game::{Game, Sees};
pub use replay::Replayed;
pub use strategy::Strategy;
