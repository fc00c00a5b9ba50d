//! The paper's Omega(D log* l) lower bound, replayed on real objects.
//!
//! | step | paper | entry |
//! |---|---|---|
//! | Linial's neighbourhood graphs | Proposition 2.2 | [`Neighbourhood`], [`largest_colourable`] |
//! | the speed-up argument | its proof by Laurinharju and Suomela | [`speed_up`] |
//! | rendezvous gives a colouring | Lemmas 4.7 and 4.8 | [`behaviours`], [`Reduction`], [`check_reduction`] |
//! | the two together, as an adversary | | [`miss_deadline`] |
//! | the hard line | Lemma 4.9 | [`hard_line`] |
//! | the D-blow-up | Theorem 4.10, Claims 3 to 6 | [`BlowUp`], [`check_blow_up`], [`check_dances`] |
//! | the best of all algorithms | | [`Game`] |
//!
//! [`walkthrough`] runs them all. As in the paper, the agents start together on an oriented line.

// Each step has a module of its name. They share `oriented`, which runs agents on a line that a function labels,
// `pairs`, which finds the slowest adjacent starts on it, `trial`, which searches the orders of some labels, and `checks`.

mod behaviour;
pub(crate) mod blow_up;
mod checks;
mod deadline;
mod hard_line;
mod linial;
mod optimum;
mod oriented;
mod pairs;
mod reduction;
mod reduction_check;
mod speed_up;
mod trial;
mod walkthrough;

pub use behaviour::{Behaviour, behaviours};
pub use blow_up::{
    BlowUp, BlowUpCheck, Dance, DanceCheck, Dances, Tally, check_blow_up, check_dances,
};
pub use deadline::{Deadline, miss_deadline};
pub use hard_line::{HardLine, HardSegment, hard_line};
pub use linemeet_search::sat::{Cnf, Refutation, check_lrat};
pub use linial::{Decision, Effort, Neighbourhood, Symmetry, Words, largest_colourable};
pub use optimum::{Census, Game, Optimum, Replayed, Sees, Strategy};
pub use reduction::{FirstColour, Reduction, ThreeColouring};
pub use reduction_check::{Colourings, ReductionCheck, check_reduction};
pub use speed_up::{Function, SpeedUp, Stage, speed_up};
pub use trial::{Coverage, Trial, consecutive};
pub use walkthrough::{CAVEAT, Step, walkthrough, walkthrough_within};
