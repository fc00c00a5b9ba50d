//! Pin files: questions with the answers that they must keep.
//!
//! [`read_bytes`] gives the pins of a file, [`changes`] compares one with a new answer, and [`with_answers`] writes
//! new answers into the file. [`read()`] and [`with_answer`] do the same on text. Asking a question is up to the caller.
//!
//! ```
//! use linemeet_core::{Distance, algorithms::Canonical};
//! use linemeet_pins::{Pinned, changes, read, with_answer};
//! use linemeet_search::{Space, search};
//!
//! let question = "search canonical --distance 1";
//! let now = Pinned::of_rows(&[search(&Canonical, &Space::new(Distance::ONE), &())?]);
//! let text = with_answer("", question, |other| other == question, &now.lines)?;
//!
//! let edited = read(&text.replace("worst = 61", "worst = 60"))?;
//! assert_eq!(changes(&edited[0].answer, &now.lines), ["D = 1: worst 60 -> 61"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - `source` decodes a file, and knows the bytes of each character.
//! - `read` parses the text into a `layout`: the pins, and where each of their parts stands.
//! - `edit` decides what must change, and `draft` changes those tokens and no others.

mod answer;
mod draft;
mod edit;
mod error;
mod layout;
mod read;
mod source;

pub use answer::{Line, Pinned, changes};
pub use edit::{read_bytes, with_answer, with_answers};
pub use error::Error;
pub use layout::Entry;
pub use read::read;
