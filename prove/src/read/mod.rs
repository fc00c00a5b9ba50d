//! From a script and a claim to the cases that have to be proved. This part is trusted: a certificate
//! holds the proofs of the cases, and verifying it reads the script again.
//!
//! The interpreter runs the script with an [`agent`] whose numbers are polynomials ([`arithmetic`]).
//! Each open test or answer splits the run, which gives all [`path`]s through a phase ([`script`]),
//! each with its [`facts`] and [`moves`]. Paths are strung into walks that end up [`repeating`], or
//! into [`blocks`] that keep [`doubling`]. Two walks under the rules of the [`game`] make a case.

mod agent;
mod arithmetic;
mod blocks;
mod doubling;
mod facts;
mod game;
mod moves;
mod path;
mod reading;
mod repeating;
mod script;

pub(crate) use doubling::Window;
pub(crate) use reading::{Reading, has_bound, read, windows};
