//! The algorithm of Bourreau, Narayanan and Nolin's *Optimal Deterministic Rendezvous in Labeled Lines*, as
//! Vasilii Nesterov's Lean formalisation has it. docs/results/ruling-set.md explains it.
//!
//! | file | job |
//! |---|---|
//! | `algorithm` | the passes, and the bound |
//! | `plan` | which member an agent searches from, and the search |
//! | `members` | the coloured ruling set, evaluated only where it is asked for |
//! | `linial` | one node's part in one step of a colouring |
//! | `strip` | a table over the line |

mod algorithm;
mod linial;
mod members;
mod plan;
mod strip;

pub use algorithm::{RULING_SET, RulingSetPlain};
pub use members::{COLOURS, Members, level};
pub use plan::{KAPPA, Plan};
