//! The paper's Omega(D log* l) lower bound, replayed on real objects, as a whole or one step at a time.
//!
//! ```
//! use linemeet::Context;
//! use linemeet::lower_bound::{OptimumQuestion, Sees};
//!
//! // Is there any algorithm with which adjacent agents meet within 4 rounds, if they read only their own labels?
//! let exists = |labels| {
//!     let mut question = OptimumQuestion::new(1, 4, labels);
//!     question.sees = Sees::Own;
//!     question.ask(Context::new()).map(|answer| answer.exists)
//! };
//! assert_eq!((exists(6)?, exists(7)?), (Some(true), Some(false)));
//! # Ok::<(), linemeet::Error>(())
//! ```
//!
//! | question | subcommand of `lower-bound` | it asks for |
//! |---|---|---|
//! | [`LowerBoundQuestion`] | none | every step, at a small size |
//! | [`ColouringQuestion`] | `colouring` | whether so many colours suffice for nodes that see so many labels |
//! | [`SpeedUpQuestion`] | `speed-up` | a path on which a colouring function fails |
//! | [`ReductionQuestion`] | `reduction` | the colouring that a rendezvous algorithm gives |
//! | [`DeadlineQuestion`] | `deadline` | a line on which an algorithm misses a deadline |
//! | [`HardLineQuestion`] | `hard-line` | the paper's hard line for an algorithm |
//! | [`DancesQuestion`] | `dances` | the case analysis of the blow-up |
//! | [`BlowUpQuestion`] | `blow-up` | the blow-up's time against that of the algorithm inside it |
//! | [`OptimumQuestion`] | `optimum` | whether any algorithm meets in time |
//!
//! As in the paper, the agents start together on an oriented line. Finite checks cannot prove an asymptotic statement.

mod blow_up;
mod colouring;
mod dances;
mod deadline;
mod hard_line;
mod optimum;
mod reduction;
mod shared;
mod solver;
mod speed_up;
mod whole;

pub use blow_up::{BlowUpAnswer, BlowUpQuestion};
pub use colouring::{ColouringAnswer, ColouringJob, ColouringMethod, ColouringQuestion};
pub use dances::{DancesAnswer, DancesQuestion};
pub use deadline::{DeadlineAnswer, DeadlineQuestion};
pub use hard_line::{HardLineAnswer, HardLineQuestion};
pub use optimum::{OptimumAnswer, OptimumQuestion};
pub use reduction::{ReductionAnswer, ReductionQuestion};
pub use solver::{CheckedProof, SolverOptions};
pub use speed_up::{SpeedUpAnswer, SpeedUpQuestion};
pub use whole::{LowerBoundAnswer, LowerBoundQuestion};

// The types of which these questions and answers are made.
pub use linemeet_proofs_check::lower_bound::{
    BlowUpCheck, Census, Cnf, Colourings, Coverage, DanceCheck, Deadline, Function, HardLine,
    HardSegment, Neighbourhood, ReductionCheck, Replayed, Sees, SpeedUp, Stage, Step, Strategy,
    Tally, Words,
};
