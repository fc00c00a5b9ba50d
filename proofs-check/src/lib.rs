//! Executable checks of Miller and Pelc's *Fast Deterministic Rendezvous in Labeled Lines*.
//!
//! [`lower_bound`] runs the constructions of its Omega(D log* l) bound on any rendezvous algorithm, and
//! [`audit`] tests its numbered statements. Each result names the finite domain on which it holds.
//!
//! ```
//! use linemeet_core::{Case, Distance, Graph, Limits, Topology, algorithms::KnownDistance, replay};
//! use linemeet_proofs_check::lower_bound::{BlowUp, Effort, Game, Neighbourhood, Sees, Words};
//!
//! // Linial's bound: three colours do not suffice for nodes that see 3 of 7 labels.
//! let graph = Neighbourhood::new(Words::Distinct, 3, 7)?;
//! let decision = graph.decide(3, &Effort::default(), &())?;
//! assert_eq!((graph.vertices(), decision.colourable), (210, Some(false)));
//! assert!(decision.proof.is_some());
//!
//! // The best of all algorithms: with 6 labels, adjacent agents can meet within 4 rounds.
//! let optimum = Game::new(1, 4, 6, Sees::Own)?.solve(&Effort::default(), &())?;
//! let strategy = optimum.strategy.expect("there is one");
//! let line = Graph::new(Topology::Line, ["5", "2"].map(|label| label.parse().unwrap()))?;
//! let case = Case::new("strategy", line, [0, 1]);
//! assert!(replay(&strategy, &case, Limits::default())?.outcome.time().is_some_and(|time| time <= 4));
//!
//! // An algorithm for distance 10 gives one for adjacent starts, which runs like any other.
//! let blow_up = BlowUp::new(&KnownDistance, Distance::new(10)?)?;
//! assert!(replay(&blow_up, &case, Limits::default())?.outcome.time().is_some());
//! # Ok::<(), linemeet_search::Error>(())
//! ```
//!
//! Long functions take a [`Monitor`](linemeet_search::Monitor), for which `()` will do, and all errors are
//! those of [`linemeet_search`].

pub mod audit;
pub mod lower_bound;
#[doc(hidden)]
pub mod ruling_set;
