//! Walks as legs. Their cost follows the number of turns, not the number of rounds.
//!
//! A phase of an algorithm gives an [`Itinerary`], which becomes a [`Segment`] of [`Leg`]s.
//! A [`Walker`] strings one agent's segments together.

mod fold;
mod itinerary;
mod phase;
mod recurrence;
mod segment;
mod walker;

pub use itinerary::{Itinerary, Step};
pub use phase::{Briefing, Cursor, Played};
pub use recurrence::Recurrence;
pub use segment::{Leg, Piece, Segment, Span};
pub use walker::Walker;
