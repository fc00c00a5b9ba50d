//! The speed-up argument of Laurinharju and Suomela, which is also called *round elimination*.
//!
//! `argument` runs it on a colouring function, such as one of the `functions`. It keeps each function as a table, in
//! the order that `ranks` gives the tuples.

mod argument;
mod functions;
mod ranks;

pub(super) use argument::count_tuples;
pub use argument::{SpeedUp, Stage, speed_up};
pub use functions::Function;
