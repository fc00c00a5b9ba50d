//! Exact search for a script that reads labels or ports, by symbolic execution and a SAT solver.
//!
//! A script that spells its own label of 65 bits has 2^65 walks, so they cannot be listed. Instead the script is
//! *read*: it is run on unknown labels, which gives each leg of a walk with the condition under which it is made. A SAT
//! solver then proposes labels, ports and a delay. If those agents meet no later than the worst case so far, the two
//! legs that meet give a clause that rules out every case which has them. If they meet later, the proposal is turned
//! into a real line and run, and is the new worst case. When the solver has nothing left to propose, no case is worse.
//!
//! Two words recur in this folder. A *guard* is a condition on the unknown labels, ports and colours, such as the
//! condition under which a leg is made. A *model* is one proposal of the solver: an assignment that makes each guard
//! true or false. It has nothing to do with the paper's model.
//!
//! Two checks are made before the worst case counts as an upper bound. The solver's "nothing left" comes with a proof,
//! which is checked. And the reading is compared with the real algorithm, on cases that take each branch of the script.
//! docs/internals/symbolic.md has the whole argument.
//!
//! | part | job |
//! |---|---|
//! | `logic` | conditions and integers as circuits, and the formula that the solver gets |
//! | `unknowns` | the variables of a case: labels, ports, colours and delay |
//! | `reading` | symbolic execution of the script: all walks of an agent, as legs under conditions |
//! | `refine` | the meetings of one proposal, and a clause for each |
//! | `concretise`, `witness` | real labels for a slow proposal, and their run |
//! | `cegar`, `worst` | the loop around these, and the worst case that it has found |
//! | `crosscheck` | the comparison of the reading with the real algorithm |
//! | `no_bound` | the ways to end without an upper bound |

mod cegar;
mod concretise;
mod crosscheck;
mod logic;
mod no_bound;
mod reading;
mod refine;
mod unknowns;
mod witness;
mod worst;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::incumbent::Incumbent;
use crate::space::Space;
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{Algorithm, Knows, Source};
use linemeet_symbolic::Program;
use no_bound::NoBound;
use reading::Script;

/// Searches the space, and returns the upper bound. If no bound was found, a text may come with it that explains why.
/// Returns `None` for an algorithm that has no script text, or that runs on the canonical line. Each real case that was
/// found is offered to `incumbent`, which keeps the worst.
pub(crate) fn search(
    algorithm: &dyn Algorithm,
    space: &Space,
    incumbent: &mut Incumbent,
    context: Context<'_>,
) -> Result<Option<(UpperBound, Option<String>)>> {
    let Some(source) = algorithm.source().filter(|_| algorithm.knows() != Knows::Position) else {
        return Ok(None);
    };
    let found = parse(algorithm, &source)
        .and_then(|script| cegar::search(algorithm, script, space, incumbent, context));
    let (why, detail) = match found {
        Ok(bound) => return Ok(Some((bound.by(Method::Symbolic), None))),
        Err(NoBound::Open(why)) => (why, None),
        Err(NoBound::NotModelled(what)) => (Open::NotModelled, Some(what)),
        Err(NoBound::Misread { mut case, how }) => {
            // This is where the reading was wrong, so it may be far slower than all that the solver found.
            witness::run_and_offer(algorithm, &mut case, space.rules().delays, space, incumbent)?;
            (Open::NotModelled, Some(how))
        }
        // The cases found so far are still an answer.
        Err(NoBound::Error(Error::Interrupted)) => (Open::Interrupted, None),
        Err(NoBound::Error(Error::Model(error @ linemeet_core::Error::TooLarge { .. }))) => {
            (Open::TooLarge, Some(error.to_string()))
        }
        Err(NoBound::Error(error)) => return Err(error),
    };
    let method = if why == Open::NotModelled { Method::Sampling } else { Method::Symbolic };
    Ok(Some((UpperBound::open(why).by(method), detail)))
}

fn parse(algorithm: &dyn Algorithm, source: &Source) -> Result<Script, NoBound> {
    match Program::new(&source.text, &source.params) {
        Ok(program) => Ok(Script {
            program,
            knows: algorithm.knows(),
            repeats_from: algorithm.repeats_from(),
            reading_time: Default::default(),
        }),
        Err(failure) => Err(NoBound::NotModelled(failure.to_string())),
    }
}
