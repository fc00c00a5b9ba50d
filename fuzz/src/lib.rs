//! What the fuzz targets share: structured inputs, the properties, and score feedback.
//!
//! A property that fails panics, since that is how libFuzzer learns of it.

pub mod scripts;

mod blow_up;
mod instance;
mod properties;
mod race;
mod ruling_set;
mod score;

pub use blow_up::{Blown, blow_up};
pub use instance::Instance;
pub use properties::{case, colouring, label, rendezvous};
pub use race::{Race, legs};
pub use ruling_set::{ruling_set, ruling_set_meets};
