//! Differential testing of a reading against the real algorithm, before any theorem is stated.
//!
//! A proof is about the paths that the interpreter has read. The user runs something else: the real Lua,
//! or Rust code. So for each path the guard finds some [`points`], which are a distance and a level at
//! which the path is taken, and makes a [`world`] that gives the path's answers. There the [`player`] runs
//! the real algorithm phase by phase, and compares its moves with the path's as two [`timeline`]s.
//! [`walks`] chooses the phases, and [`bound`] does the same for the script's `bound`.
//!
//! For example, `if d == 1000003 then agent:wait(1) end` has three paths. The middle one is run at
//! D = 1000003, which no sample of distances would have.
//!
//! This is a test and no proof: it finds a difference that shows on a whole path, and can miss one that
//! shows only at some of its points.

mod bound;
mod player;
mod points;
mod timeline;
mod walks;
mod world;

pub(crate) use bound::compare_bound;

use crate::case::Gap;
use crate::question::ProofQuestion;
use crate::read::Reading;
use crate::subject::plain;
use linemeet_core::{Algorithm, Assumptions};
use linemeet_search::{Context, Result};

/// What the comparison leaves to be assumed, or the first difference.
///
/// The outer error is a stop, or an error that the real algorithm raises, as it would in `run`.
pub(crate) fn compare(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    reading: &Reading,
    context: Context<'_>,
) -> Result<Result<Assumptions, Gap>> {
    let algorithm = plain(algorithm);
    context.timed("running the real algorithm on each path", || {
        let of_bound = match &reading.transcript.bound {
            Some(bound) => compare_bound(algorithm, question, bound, context)?,
            None => Ok(Assumptions::NONE),
        };
        let Ok(of_bound) = of_bound else { return Ok(of_bound) };
        let of_walks = walks::compare(algorithm, question, &reading.transcript.walks, context)?;
        Ok(of_walks.map(|of_walks| of_walks | of_bound))
    })
}
