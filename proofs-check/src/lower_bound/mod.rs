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

mod behaviour;
pub(crate) mod blow_up;
mod deadline;
mod hard_line;
mod lane;
mod linial;
mod optimum;
mod reduction;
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
pub use optimum::{Game, Optimum, Replayed, Sees, Strategy};
pub use reduction::{
    Colourings, FirstColour, Reduction, ReductionCheck, ThreeColouring, check_reduction,
};
pub use speed_up::{Function, SpeedUp, Stage, speed_up};
pub use trial::{Coverage, Trial, consecutive};
pub use walkthrough::{CAVEAT, Step, walkthrough};

use itertools::Itertools;
use linemeet_core::{Algorithm, Case, Error, Graph, Position, replay};
use linemeet_search::Error::Space;
use linemeet_search::Result;
use std::fmt::{Debug, Display};

/// A case with no delay, and with the time that the referee sees.
fn confirmed(
    algorithm: &dyn Algorithm,
    graph: Graph,
    starts: [Position; 2],
    trial: &Trial,
) -> Result<Case> {
    let mut case = Case::new(algorithm.name(), graph, starts);
    case.kappa = trial.kappa;
    case.record(replay(algorithm, &case, trial.limits)?.outcome);
    Ok(case)
}

/// Checks that two independent computations of `what` gave the same.
fn agree<T: PartialEq + Debug>(what: &str, first: T, second: T) -> Result<()> {
    if first == second {
        return Ok(());
    }
    Err(Error::Disagreement(format!("{what} came out as {first:?} and as {second:?}")).into())
}

/// Checks that `value` is from 1 to `max`.
fn in_range(what: &'static str, value: u32, max: u32) -> Result<u32> {
    if (1..=max).contains(&value) {
        return Ok(value);
    }
    Err(Error::Range { what, value: value.into(), min: 1, max: max.into() }.into())
}

/// Refuses to build `what` if it would have too many `parts`.
fn at_most(what: &str, estimate: f64, parts: &str, limit: f64, fix: &str) -> Result<()> {
    if estimate <= limit {
        return Ok(());
    }
    let size =
        if estimate.is_finite() { format!("about {estimate:.1e}") } else { "over 1e308".into() };
    Err(Space(format!("{what} would have {size} {parts}, and the limit is {limit:e}; {fix}")))
}

/// The one of `all` that is displayed as `text`.
fn named<T: Display + Copy, const N: usize>(text: &str, all: [T; N]) -> Result<T> {
    let found = all.into_iter().find(|one| text.trim().eq_ignore_ascii_case(&one.to_string()));
    found.ok_or_else(|| Space(format!("use one of {}", all.iter().join(", "))))
}
