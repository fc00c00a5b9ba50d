//! Pictures of rendezvous: diagrams of one case, and a report with charts of many.
//!
//! A [`Diagram`] lays out a case as a [`Picture`], which is written as SVG or as TikZ. A [`report::Plan`] runs
//! searches and checks, and gives one HTML page. Nothing here prints or writes a file.
//!
//! ```
//! use linemeet_core::{Case, Graph, Limits, algorithms::Canonical, replay};
//! use linemeet_figures::Diagram;
//!
//! let mut case = Case::new("canonical", Graph::default(), [-39, -31]);
//! case.delay = 72;
//! let limits = Limits::default();
//! let replayed = replay(&Canonical, &case, limits)?;
//!
//! let picture = Diagram::new(&Canonical, &case, replayed, limits).spacetime()?;
//! assert!(picture.svg().contains("The agents meet at time 272"));
//! assert!(picture.tikz().contains(r"\begin{tikzpicture}"));
//! # Ok::<(), linemeet_figures::Error>(())
//! ```

pub mod report;
#[doc(hidden)]
pub mod tables;
#[doc(hidden)]
pub mod words;

mod diagram;
mod error;
mod picture;

pub use diagram::{Diagram, TimeAxis};
pub use error::{Error, Result};
pub use picture::Picture;
