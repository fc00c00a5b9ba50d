//! What an agent tells whoever traces it.

use super::cursor::Cursor;
use super::itinerary::Move;
use crate::world::{Answer, Query};

/// One thing that an algorithm does.
#[cfg_attr(not(feature = "lua"), allow(dead_code))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Deed {
    Move(Move),
    Loop(i64, Vec<Move>),
    Ask(Query, Answer),
    Print(String),
    /// What a script's memory has become at the end of a phase.
    Remember(String),
}

pub(crate) trait Watcher {
    /// The line of a script from which the next deeds come.
    #[cfg_attr(not(feature = "lua"), allow(dead_code))]
    fn at_line(&self, line: Option<usize>);

    /// Told of a deed before it is done.
    fn saw(&self, before: &Cursor, deed: Deed);
}
