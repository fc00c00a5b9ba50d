//! Conditions and numbers that depend on unknowns, and the SAT solver's view of them.
//!
//! A *guard* is a condition on the unknowns, such as "bit 3 of the early agent's label is 1". Everything that a script
//! computes from labels is built from guards.
//!
//! | file | job |
//! |---|---|
//! | `aig` | guards, as the nodes of an and-inverter graph |
//! | `bitvector`, `arithmetic` | integers whose bits are guards, and the circuits for `+`, `*`, `//` and `<` (bit-blasting) |
//! | `tseitin` | from guards to clauses |
//! | `model` | a value for each variable, and so for each guard |
//! | `formula` | the one formula of a search, and the questions that are put to the solver |

mod aig;
mod arithmetic;
mod bitvector;
mod formula;
mod model;
mod tseitin;

pub use aig::Signature;
pub use bitvector::BitVector;
pub use formula::{Formula, Found};
pub use model::Model;
