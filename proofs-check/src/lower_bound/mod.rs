//! The paper's Omega(D log* l) lower bound, replayed on real objects.

mod behaviour;
mod blow_up;
mod hard_line;
mod lane;
mod reduction;
mod trial;
mod walkthrough;

pub use behaviour::{Behaviour, behaviours};
pub use blow_up::{
    BlowUp, BlowUpCheck, Dance, DanceCheck, Dances, Tally, check_blow_up, check_dances,
};
pub use hard_line::{HardLine, HardSegment, hard_line};
pub use reduction::{
    Colourings, FirstColour, Reduction, ReductionCheck, ThreeColouring, check_reduction,
};
pub use trial::{Coverage, Trial, consecutive};
pub use walkthrough::{CAVEAT, Step, walkthrough};

use linemeet_core::{Algorithm, Case, Error, Graph, Position, replay};
use linemeet_search::Result;
use std::fmt::Debug;

/// A case with no delay, and with the time that the referee sees.
fn confirmed(
    algorithm: &dyn Algorithm,
    graph: Graph,
    starts: [Position; 2],
    trial: &Trial,
) -> Result<Case> {
    let mut case = Case::new(algorithm.name(), graph, starts);
    case.kappa = trial.kappa;
    case.time = replay(algorithm, &case, trial.limits)?.outcome.time();
    Ok(case)
}

/// Checks that two independent computations of `what` gave the same.
fn agree<T: PartialEq + Debug>(what: &str, first: T, second: T) -> Result<()> {
    if first == second {
        return Ok(());
    }
    Err(Error::Disagreement(format!("{what} came out as {first:?} and as {second:?}")).into())
}
