//! Search for the algorithms of Bourreau, Narayanan and Nolin, whose labels are too many to reason about.
//!
//! | file | job |
//! |---|---|
//! | `passes` | the first pass of `ruling-set-plain` in which the agents must touch, and real cases |
//! | `searches` | two agents' searches in that pass, against an adversary that picks the plans |
//! | `careful` | from the answer for any algorithm to one for its careful version |

pub(crate) mod careful;
mod passes;
mod searches;

pub(crate) use passes::{ceiling, search};
