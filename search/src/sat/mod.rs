//! SAT answers that are not taken on trust: a model is evaluated, and a refutation is checked.
//!
//! | file | job |
//! |---|---|
//! | `cnf` | a formula, which only grows |
//! | `cadical` | the solver's C interface, and all that is unsafe |
//! | `solver` | incremental solving under assumptions, with no proof |
//! | `refutation` | a fresh solver writes a proof, and `lrat` checks it |
//! | `join` | one proof from those of several cases |
//!
//! Whatever takes a [`Monitor`](crate::Monitor) ends with [`Interrupted`](crate::Error::Interrupted)
//! soon after it asks for a stop, or the budget is spent. A formula too large for the memory is refused.

mod cadical;
mod cnf;
mod join;
mod lrat;
mod refutation;
mod solver;
#[cfg(test)]
mod tests;

pub use cnf::{Cnf, Literal};
pub use lrat::check_lrat;
pub use refutation::Refutation;
pub use solver::{Solved, Solver};
