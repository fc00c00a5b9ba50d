//! Pin files: questions with the answers that they must keep.
//!
//! [`read`] gives the pins of a text, [`changes`] compares one with a new answer, and [`with_answer`] writes that
//! into the text. Asking a question is up to the caller.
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

mod answer;
mod file;

pub use answer::{Line, Pinned, changes};
pub use file::{Entry, Error, read, with_answer};
