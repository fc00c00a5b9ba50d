//! Walks as legs. Their cost follows the number of turns, not the number of rounds.
//!
//! - [`Cursor::play`] runs one phase of an algorithm, which gives an [`Itinerary`].
//! - [`Cursor::segment`] turns that into a [`Segment`] of [`Leg`]s with its loops folded, and sees
//!   whether the walk now repeats for ever: a [`Recurrence`].
//! - A [`Walker`] strings one agent's segments together.

pub(crate) mod fold;
mod phase;
mod played;
mod recurrence;
mod segment;
mod walker;

pub use crate::agent::parts::{Briefing, Cursor, Itinerary};
pub use crate::world::Step;
pub use played::Played;
pub use recurrence::Recurrence;
pub use segment::{Leg, Piece, Segment, Span};
pub use walker::Walker;
