//! The SAT solver, and a checker for its proofs that a formula has no solution.
//!
//! A *model* of a formula is an assignment of its variables that makes it true. `Solver::solve` gives a model or says
//! that there is none, and checks neither answer. Callers check what they build from a model, for example by running
//! it. Upper and lower bounds rest on "there is none", and `Cnf::refute` checks that: a solver writes a proof in the
//! format LRAT, and our own checker reads it.
//!
//! ```
//! use linemeet_core::Limits;
//! use linemeet_search::sat::{Cnf, Solved, Solver};
//!
//! let mut formula = Cnf::default();
//! // `fresh(1)` makes one new variable, and returns its number.
//! let (x, y) = (formula.fresh(1), formula.fresh(1));
//! formula.add([x, y]); // x or y
//! formula.add([-x]); // not x
//! // `&[]`: no assumptions. `None`: no limit on conflicts. `&()`: a monitor that never asks for a stop.
//! let solved = Solver::default().solve(&formula, &[], None, Limits::default(), &())?;
//! assert!(matches!(solved, Solved::Model(values) if values[y as usize]));
//!
//! formula.add([-y]);
//! let checked_proof = formula.refute(Limits::default(), &())?;
//! // The lemmas are the clauses that the proof derives. The last is the empty clause, a contradiction.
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
//! | `lrat` | the checker of LRAT proofs |
//! | `join` | one proof from those of several cases |
//!
//! A function that takes a [`Monitor`](crate::Monitor) can be stopped. It returns
//! [`Interrupted`](crate::Error::Interrupted) soon after the monitor asks for a stop, or after the budget is spent. A
//! formula that would need more memory than is allowed gives an error.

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
