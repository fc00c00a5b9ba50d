//! EarlyStopCV, the paper's 3-colouring whose time at a node depends on that node's label alone.
//!
//! [`early_stop_cv`] is the message-passing algorithm. [`centre_colour`] is what agents use; property
//! tests hold the two equal. [`quick_colour`] is a colouring of our own, which looks less far.

mod choice;
mod lazy;
mod local;
mod quick;

pub use choice::{Colour, MAX_SETTLED, Phase1Colour, choose_new_colour, cv_choice};
pub use lazy::centre_colour;
pub use local::{NodeHistory, early_stop_cv};
pub use quick::{QUICK_REACH, quick_colour};

pub use crate::units::EXTRA_ROUNDS;
