//! The search for a proof of one case. Nothing rests on it: the checker verifies what it finds.
//!
//! It takes a point of the region that is still open ([`simplex`]), finds the legs that meet there
//! ([`meetings`]), and is left with the parts of the region where a condition of that meeting fails.
//! A point with no meeting makes it look closer: at the repetition of a loop in which the other
//! agent comes by ([`legs`]), at a parity, at whole points only, and at multiples of D ([`residues`]).
//! If none of that helps, the point is the answer.

mod form;
mod legs;
mod meetings;
mod region;
mod residues;
mod search;
mod simplex;

pub(crate) use search::{Point, Stuck, cover};
