//! The agent: an algorithm's only window on the world.
//!
//! - `handle`: the [`Agent`], which refuses what the model hides and takes the rest from a world.
//! - `cursor`: what it is told at the start, and what it carries from one phase to the next.
//! - `itinerary`: the moves that it made in one phase.
//! - `watcher`: what it tells a trace.

mod cursor;
mod handle;
mod itinerary;
mod watcher;

pub(crate) mod parts {
    //! What [`crate::walk`] publishes, and what stays in the crate.
    pub use super::cursor::{Briefing, Cursor};
    #[cfg_attr(not(feature = "lua"), allow(unused_imports))]
    pub(crate) use super::cursor::{Memory, MemoryId};
    pub(crate) use super::itinerary::Endless;
    pub use super::itinerary::Itinerary;
    pub(crate) use super::watcher::{Deed, Watcher};
}

pub use crate::world::{Answer, Query, Question, Stop};
pub use cursor::Knows;
pub use handle::Agent;
pub use itinerary::Move;
