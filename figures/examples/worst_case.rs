//! Finds a worst case of the paper's algorithm for a known distance, and prints its diagram.
//!
//! `cargo run -p linemeet-figures --example worst_case > worst.svg`

use linemeet_core::algorithms::KnownDistance;
use linemeet_core::{Distance, replay};
use linemeet_figures::{Diagram, Result};
use linemeet_search::{Space, search};

fn main() -> Result<()> {
    let space = Space::new(Distance::new(2)?);
    let case = search(&KnownDistance, &space, &())?.witness;
    let replayed = replay(&KnownDistance, &case, space.limits)?;
    print!("{}", Diagram::new(&KnownDistance, &case, replayed, space.limits).spacetime()?.svg());
    Ok(())
}
