//! Exact search for a script that reads labels or ports: it is run on unknowns, and a SAT solver looks for
//! the labels, ports and delay that put off the meeting longest. docs/symbolic.md has the argument.
//!
//! | part | job |
//! |---|---|
//! | `circuit`, `word`, `formula` | guards, integers made of them, and the solver |
//! | `line`, `delay`, `claims` | the unknowns of a case, and the bound claimed for it |
//! | `terms`, `agent`, `domain` | the numbers and the agent on which the interpreter runs the script |
//! | `body`, `walk` | what comes of that: all walks of an agent, as legs under guards |
//! | `unrolled`, `touch`, `sweep` | the two walks of one model, their meetings, and a clause for each |
//! | `realise`, `witness` | real labels for a model that is not excluded, and their run in the real Lua |
//! | `adversary` | the loop around these, and the checked proof at its end |

mod adversary;
mod agent;
mod body;
mod circuit;
mod claims;
mod delay;
mod domain;
mod formula;
mod line;
mod realise;
mod sweep;
mod terms;
mod touch;
mod unrolled;
mod walk;
mod witness;
mod word;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::incumbent::Incumbent;
use crate::space::Space;
use crate::upper_bound::{Method, Open, UpperBound};
use adversary::Adversary;
use linemeet_core::{Algorithm, Knows};
use linemeet_symbolic::Program;
use walk::Script;

/// What is known about all cases, and if that is nothing, more about why. `None` for an algorithm that
/// has no text, or that runs on the canonical line. Each real case that was found is offered to `incumbent`.
pub(crate) fn search(
    algorithm: &dyn Algorithm,
    space: &Space,
    incumbent: &mut Incumbent,
    context: Context<'_>,
) -> Result<Option<(UpperBound, Option<String>)>> {
    let Some(source) = algorithm.source().filter(|_| algorithm.knows() != Knows::Position) else {
        return Ok(None);
    };
    let found = match Program::new(&source.text, &source.params) {
        Ok(program) => {
            let script = Script {
                program,
                knows: algorithm.knows(),
                repeats_from: algorithm.repeats_from(),
            };
            Adversary::new(algorithm, script, space, incumbent, context)
                .and_then(|one| one.search(context))
        }
        Err(failure) => Ok(Err((Open::NotModelled, Some(failure.to_string())))),
    };
    let (why, detail) = match found {
        Ok(Ok(ceiling)) => return Ok(Some((ceiling.by(Method::Symbolic), None))),
        Ok(Err(gap)) => gap,
        Err(Error::Interrupted) => (Open::Interrupted, None),
        Err(Error::Model(error @ linemeet_core::Error::TooLarge { .. })) => {
            (Open::TooLarge, Some(error.to_string()))
        }
        Err(error) => return Err(error),
    };
    let method = if why == Open::NotModelled { Method::Sampling } else { Method::Symbolic };
    Ok(Some((UpperBound::open(why).by(method), detail)))
}
