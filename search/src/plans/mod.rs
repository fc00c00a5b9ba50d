//! Enumeration of plans: a search for the algorithms of Bourreau, Narayanan and Nolin.
//!
//! An agent of `ruling-set-plain` reads hundreds of thousands of labels, too many to reason about. But all that it
//! makes of them in one pass is a *plan* of three numbers:
//!
//! - a *spacing* R, which is a power of 4;
//! - a *member* of the ruling set for R, which is a node less than 2 R from its start;
//! - that member's *colour*, one of 17.
//!
//! It walks to the member, sweeps to radius 8 R, and then sweeps again or waits for each bit of the colour. So
//! with R = 1 an agent has only 3 * 17 plans. Here an adversary picks both agents' plans freely, bound only by
//! two properties of ruling sets. If the agents touch under all its choices, they do on every line.
//!
//! Agents *touch* if they meet, or swap the ends of an edge where the rules count that.
//!
//! | file | job |
//! |---|---|
//! | `searches` | the two agents' searches in one pass, under all plans with given spacings |
//! | `passes` | the first pass in which the agents must touch |
//! | `bound` | the upper bound over all start labels, and real cases that come near it |
//! | `careful` | from the answer for any algorithm to one for its careful version |

mod bound;
pub(crate) mod careful;
mod passes;
mod searches;

pub(crate) use bound::{applies, search, upper_bound};
