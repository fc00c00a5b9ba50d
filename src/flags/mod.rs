//! Questions as command lines.
//!
//! A pin file stores each question as the command line that asks it, so the library has to read those. The command
//! `linemeet` uses the same definitions, and adds its flags for files and for the form of the output.
//!
//! `values` parses single values, `tables` makes the flags for rules and limits, `shared` has the flags of several
//! commands, and `pinnable` the three questions that can be pinned.

mod pinnable;
mod shared;
mod tables;
mod values;

pub use pinnable::{ExhaustFlags, ProveFlags, SearchFlags};
pub use shared::{ALGORITHM_HELP, KappaArg, ParamArgs, SpaceArgs, in_one_line};
pub use tables::{LimitArgs, RuleArgs};
pub use values::{Distances, count, distances, integer, kappa, positive, range, seed, starts};
