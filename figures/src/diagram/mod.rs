//! Pictures of one case: its space-time diagram, and its meeting time against the delay.
//!
//! `spacetime` follows both agents (`track`) and notes what they read (`reads`), which makes a `run`. It stacks one
//! or two `panel`s and the row of `labels`. A panel gets its place from `layout`, its scales from `focus`, its lines
//! from `strokes`, its bars from `phases`, and its marks from `events` and `key`. `delays` plots a `profile`.
//! `tables` has the numbers of both pictures, and `careful` stands in where a run has too many steps.

mod careful;
mod delays;
mod events;
mod focus;
mod key;
mod labels;
mod layout;
mod panel;
mod phases;
mod profile;
mod reads;
mod run;
mod spacetime;
mod strokes;
mod subject;
mod tables;
mod track;

pub use layout::TimeAxis;
pub use subject::Diagram;

use crate::{Picture, Result};

impl Diagram<'_> {
    /// Both walks, with the phases, the meeting and the labels that mattered.
    pub fn spacetime(&self) -> Result<Picture> {
        match careful::inner(self) {
            Some(inner) => careful::draw(self, inner).map(Picture),
            None => spacetime::draw(self).map(Picture),
        }
    }

    /// The meeting time of the same labels, ports and starts at every delay.
    ///
    /// For a long run of CarefulWalk, this and both tables are of the algorithm inside it, with crossings as meetings.
    pub fn delays(&self) -> Result<Picture> {
        careful::or_plain(self, delays::draw).map(Picture)
    }

    /// The legs of both walks in the window of time, as CSV.
    pub fn spacetime_csv(&self) -> Result<String> {
        careful::or_plain(self, tables::walks)
    }

    /// The meeting times of [`Self::delays`], as CSV.
    pub fn delays_csv(&self) -> Result<String> {
        careful::or_plain(self, tables::delays)
    }
}
