//! The best that any algorithm can do, at finite sizes. This is not in the paper.
//!
//! In `solve`, a solver proposes a `strategy` for a `game`, and an `adversary` answers with lines on which it
//! loses. The `encoding` turns those into clauses, until there are no such lines or no strategy is left. A small game is
//! split into `cases` first, each of which gets all its lines at once. The referee confirms a yes in `answer`.

mod adversary;
mod answer;
mod cases;
mod encoding;
mod game;
mod solve;
mod strategy;

pub use answer::{Optimum, Replayed};
pub use game::{Census, Game, Sees};
pub use strategy::Strategy;
