//! Proposition 2.2 at finite sizes: whether C colours suffice for nodes that see K of N labels.
//!
//! The legal `words` of labels make a `graph`, whose colourings are the algorithms. `decide` has two independent ways
//! to tell whether there is one: a SAT solver on the graph's `formula`, and the `posets`, which need a widest `antichain`.

mod antichain;
mod decide;
mod formula;
mod graph;
mod posets;
mod words;

pub use decide::{Decision, Effort, largest_colourable};
pub use formula::Symmetry;
pub(super) use graph::MAX_WINDOW;
pub use graph::Neighbourhood;
pub(super) use posets::Posets;
pub use words::Words;
