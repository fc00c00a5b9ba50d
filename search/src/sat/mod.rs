//! SAT answers that are not taken on trust: a model is evaluated, and a refutation is checked.
//!
//! The solver says that a formula has a model, or that it has none. A model is easy to check. For "none", which is
//! what upper and lower bounds rest on, the solver writes a proof in the format LRAT, and our own checker reads it.
//!
//! ```
//! use linemeet_core::Limits;
//! use linemeet_search::sat::{Cnf, Solved, Solver};
//!
//! let mut formula = Cnf::default();
//! let (x, y) = (formula.fresh(1), formula.fresh(1));
//! formula.add([x, y]); // x or y
//! formula.add([-x]); // not x
//! let solved = Solver::default().solve(&formula, &[], None, Limits::default(), &())?;
//! assert!(matches!(solved, Solved::Model(values) if values[y as usize]));
//!
//! formula.add([-y]);
//! let checked_proof = formula.refute(Limits::default(), &())?;
//! assert!(checked_proof.lemmas() > 0);
//! # Ok::<(), linemeet_search::Error>(())
//! ```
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
