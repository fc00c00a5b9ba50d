//! The model of Miller and Pelc's *Fast Deterministic Rendezvous in Labeled Lines*.
//!
//! Two agents run one [`Algorithm`] on a [`Graph`] whose nodes have distinct [`Label`]s. An adversary
//! picks the labels, the ports, the starts and the delay between the two wake-ups: a [`Case`].
//! [`replay`] says when the agents meet.
//!
//! ```
//! use linemeet_core::{Agent, Algorithm, Case, Graph, Knows, Limits, Stop, Topology, replay};
//!
//! /// An agent looks at both nodes at distance D. It stays at home if its label is odd.
//! struct OddWaits;
//!
//! impl Algorithm for OddWaits {
//!     fn name(&self) -> &str { "odd-waits" }
//!     fn knows(&self) -> Knows { Knows::Distance }
//!     fn repeats_from(&self) -> Option<u64> { Some(0) }
//!     fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
//!         let d = agent.distance()?;
//!         if agent.label(0)?.value().bit(&0.into()) { agent.wait(d) } else { agent.sweep(d) }
//!     }
//! }
//!
//! let labels = ["7", "2^70", "9"].map(|text| text.parse().unwrap());
//! let graph = Graph::new(Topology::Line, labels)?;
//!
//! let odd_and_even = Case::new("odd-waits", graph.clone(), [0, 1]);
//! assert_eq!(replay(&OddWaits, &odd_and_even, Limits::default())?.outcome.time(), Some(3));
//!
//! let both_odd = Case::new("odd-waits", graph, [0, 2]);
//! let outcome = replay(&OddWaits, &both_odd, Limits::default())?.outcome;
//! assert!(matches!(outcome, linemeet_core::Outcome::Never { .. }));
//! # Ok::<(), linemeet_core::Error>(())
//! ```
//!
//! The paper's algorithms are in [`algorithms`], and its colouring in [`colouring`]. [`walk`] and
//! [`meeting`] are the machinery on which adversaries are built, and [`referee`] is its check.

pub mod algorithms;
pub mod colouring;
#[cfg(feature = "lua")]
pub mod lua;
pub mod meeting;
pub mod referee;
pub mod text;
pub mod trace;
pub mod walk;
pub mod world;

mod agent;
mod algorithm;
mod assumption;
mod bytes;
mod careful;
mod case;
mod claim;
mod error;
mod execution;
mod graph;
mod label;
mod limits;
mod options;
mod outcome;
mod params;
mod rules;
mod units;
mod value;

pub use agent::*;
pub use algorithm::*;
pub use assumption::{Assumption, Assumptions};
pub use bytes::Bytes;
pub use case::Case;
pub use claim::Claim;
pub use error::{Error, Result};
pub use execution::{
    MAX_REFEREED_ROUNDS, Replay, ReplayedBy, execute, outcome_of, replay, replay_by_legs,
};
pub use graph::{Graph, Topology};
pub use label::{Label, Natural};
pub use limits::{Budget, Limit, Limits, StopCause, Threshold, Thresholds};
pub use options::{OptionOf, parse_integer};
pub use outcome::{Outcome, Verdict};
pub use params::{Param, Params};
pub use rules::{Clock, Crossing, DelayRange, Measure, Rules, Sleeper};
pub use units::{Direction, Distance, Kappa, Level, MAX_ROUNDS, Offset, Port, Position, Round};
pub use world::{View, World};
