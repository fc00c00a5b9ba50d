//! Pins: questions that are kept in a file with their answers, so that a change is noticed.
//!
//! The crate `linemeet_pins` reads and edits the file. Here, `spelling` writes a question as a command line, `kept`
//! says which part of an answer is pinned, `pin` adds one, and `check` asks them all again.

mod check;
mod kept;
mod pin;
mod spelling;

pub use check::{CheckAnswer, CheckQuestion, CheckedPin, PinResult};
pub use kept::Pinnable;
pub use pin::Pin;
