//! The search for a proof of one case. Nothing rests on it: the checker verifies what it finds.
//!
//! The task is to cover the integer points of a polyhedron with regions in which two legs meet. The
//! search is model-guided, as in an SMT solver's theory of linear integer arithmetic:
//!
//! 1. The [`simplex`] method finds a point of the part that is still open. If there is none, it gives a
//!    Farkas certificate: a sum of the inequalities that is a negative number.
//! 2. [`meetings`] finds two legs that meet at the point. What stays open is the parts in which one
//!    condition of that meeting fails.
//! 3. If no legs meet there, the search looks closer. It finds the repetition of a loop in which the
//!    other agent comes by ([`legs`]), or splits on a parity. It removes a point that is not whole by
//!    branching or by a Gomory cut, and splits at multiples of D ([`residues`]).
//! 4. If none of that helps, the point is the answer.
//!
//! A product of unknowns, such as `D * level`, is linearised: it is a column of its own ([`form`]), which
//! only products of the inequalities tie to its factors ([`region`]).

mod form;
mod legs;
mod meetings;
mod region;
mod residues;
mod search;
mod simplex;

pub(crate) use search::{Point, Stuck, cover};
