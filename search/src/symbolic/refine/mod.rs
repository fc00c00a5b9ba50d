//! From one model to blocking clauses for many cases.
//!
//! A *model* is an assignment from the SAT solver: it proposes labels, ports, colours and a delay. A *blocking clause*
//! keeps the solver from proposing cases that are known to meet in time.
//!
//! Say that in a model the early agent walks over the other's start in round 2, and does so whenever its label is odd.
//! Then every case with an odd label and a delay of 2 or more has met by round 2, whatever its other unknowns are.
//! The clause "not both: the label is odd, and the delay is at least 2" sets them all aside. This is *lazy clause
//! generation*: the formula never describes whole walks, only the pairs of legs that have been seen to meet.
//!
//! | file | job |
//! |---|---|
//! | `sweep` | takes the two walks of a model against each other, at all delays |
//! | `generalise` | turns one meeting into the most general clause that it supports |
//! | `clauses` | the clauses so far |

mod clauses;
mod generalise;
mod sweep;

pub use clauses::BlockingClauses;
pub use sweep::{Survivor, Sweep, Swept};
