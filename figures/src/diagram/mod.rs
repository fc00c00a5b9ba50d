//! Pictures of one case: its space-time diagram, and its meeting time against the delay.
//!
//! `spacetime` follows both agents (`track`) and notes what they read (`reads`), which makes a `run`. It stacks one
//! or two `panel`s and the row of `labels`. A panel gets its scales from `focus`, its lines from `strokes`, its bars
//! from `phases` and its symbols from `key`. `delays` plots a `profile`.

mod delays;
mod focus;
mod key;
mod labels;
mod panel;
mod phases;
mod profile;
mod reads;
mod run;
mod spacetime;
mod strokes;
mod subject;
mod track;

pub use subject::Diagram;

use crate::{Picture, Result};

impl Diagram<'_> {
    /// Both walks, with the phases, the meeting and the labels that mattered.
    pub fn spacetime(&self) -> Result<Picture> {
        spacetime::draw(self).map(Picture)
    }

    /// The meeting time of the same labels, ports and starts at every delay.
    pub fn delays(&self) -> Result<Picture> {
        delays::draw(self).map(Picture)
    }
}
