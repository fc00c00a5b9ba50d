//! Theorem 4.10: an algorithm for distance D gives one for adjacent starts that is D / 7 times as fast.
//!
//! With D = 3, the *blow-up* of a line replaces each node by a *segment* of three:
//!
//! ```text
//! the real line           5      |     2
//! the blown-up line   15  16  17 | 6   7   8
//! ```
//!
//! Agents on adjacent real nodes imagine that they start on the first nodes of their segments, which are D apart, and
//! simulate the algorithm for distance D. They do so in *stages*. In a stage the real agent spends four rounds looking
//! at its neighbours' labels, and simulates D rounds. Then it spends three rounds on a *dance*, which takes it to the
//! node whose segment the simulated agent has reached. The dances are chosen so that the real agents meet in every
//! stage in which the simulated ones do.
//!
//! `algorithm` is that algorithm, and `simulation` is how it follows the one inside. `check` compares their times.
//! `claims` goes through the proof's cases on all pairs of `walk`s, each with its `dance`.

mod algorithm;
mod check;
pub(crate) mod claims;
mod dance;
mod simulation;
mod walk;

pub use algorithm::BlowUp;
pub use check::{BlowUpCheck, check_blow_up};
pub use claims::{DanceCheck, Tally, check_dances};
pub use dance::{Dance, Dances};
