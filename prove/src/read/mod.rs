//! From a script and a claim to the cases that have to be proved. This part is trusted: a certificate
//! holds the proofs of the cases, and verifying it reads the script again.
//!
//! The interpreter runs the script with an [`agent`] whose numbers are polynomials ([`arithmetic`]).
//! Each open test or answer splits the run, which gives all [`path`]s through a phase ([`script`]),
//! each with its [`facts`] and [`moves`]. Paths are strung into walks that end up [`repeating`], or
//! into [`blocks`] that grow, of whose [`ladder`] a few are kept ([`doubling`]). Two walks under the rules of the [`game`] make a case.
//! The ruling-set algorithm alone has cases that are written out, in [`plans`]. The paths are kept as a
//! [`transcript`], which the guard compares with the real algorithm.

mod agent;
mod arithmetic;
mod blocks;
mod doubling;
mod facts;
mod game;
mod ladder;
mod moves;
mod path;
mod plans;
mod reading;
mod repeating;
mod script;
mod transcript;

pub(crate) use blocks::Growth;
pub(crate) use doubling::Refinement;
pub(crate) use facts::Facts;
pub(crate) use moves::Move;
pub(crate) use path::{Asked, Quotients};
pub(crate) use reading::{Part, Reading, read, read_bound};
pub(crate) use script::Piece;
pub(crate) use transcript::{ReadBound, ReadPath, Walks};
