//! The search for the parameters of a script with the least worst case.
//!
//! ```
//! use linemeet_core::lua::Script;
//! use linemeet_prove::tune::{Settings, Tuner};
//!
//! let script = Script::new("slots.lua", r#"
//!     knows = "distance"
//!     repeats_from = 1
//!     params = { slots = 4 }
//!     space = { slots = { from = 1, to = 4 } }
//!     function phase(i, agent)
//!       local d = agent:distance()
//!       if i == 0 then return agent:sweep(d * agent:kappa() * agent:level()) end
//!       for slot = 1, params.slots do
//!         if slot <= agent:colour(d) then agent:sweep(d) else agent:wait(4 * d) end
//!       end
//!     end
//! "#)?;
//! let mut tuner = Tuner::new(&script, Settings::default())?;
//! while tuner.step(&())? {}
//! assert!(tuner.summary().is_best && tuner.winner().is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How the parts fit
//!
//! - `candidates` counts, draws and changes the points of the script's `space`.
//! - `screen` gives a candidate a score: its slowest real execution, in units of D. It runs the cases that
//!   killed earlier candidates first, and exact search at some distances only if those are survived.
//! - `wave` screens a few hundred candidates side by side: the next ones of a small space, or the next
//!   steps of simulated annealing. No result depends on the number of threads.
//! - `tuner` alternates waves with proofs. A score is only a lower bound, so the lowest go to `prove`, which
//!   names the winner or gives one more killer. This loop is counterexample-guided synthesis (CEGIS).
//! - `state` is all that a run has to keep, and `file` stores it. `summary` is what a run shows.

mod candidates;
mod file;
mod random;
mod screen;
mod settings;
mod state;
mod summary;
mod tuner;
mod wave;

pub use settings::Settings;
pub use summary::{Summary, Winner};
pub use tuner::Tuner;
