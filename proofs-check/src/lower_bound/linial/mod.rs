//! Proposition 2.2 at finite sizes: whether C colours suffice for nodes that see K of N labels.
//!
//! The legal `words` make a `graph`. `decide` asks a SAT solver for a colouring of it, and the `posets` too.

mod decide;
mod graph;
mod posets;
mod words;

pub use decide::{Decision, Effort, largest_colourable};
pub(super) use graph::MAX_WINDOW;
pub use graph::{Neighbourhood, Symmetry};
pub(super) use posets::Posets;
pub use words::Words;
