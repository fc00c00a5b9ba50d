//! Theorem 4.10: an algorithm for distance D gives one for adjacent starts that is D / 7 times as fast.
//!
//! `algorithm` is that one, and ends each stage with a `dance`. `check` holds it against the one inside, and
//! `claims` goes through the proof's cases on all walks.

mod algorithm;
mod check;
pub(crate) mod claims;
mod dance;

pub use algorithm::BlowUp;
pub use check::{BlowUpCheck, check_blow_up};
pub use claims::{DanceCheck, Tally, check_dances};
pub use dance::{Dance, Dances};
