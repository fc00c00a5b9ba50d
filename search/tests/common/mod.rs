//! Set-up that the tests of the adversaries share.

#![allow(dead_code, reason = "each test file uses a part")]

use linemeet_core::{Agent, Algorithm, Distance, Knows, Label, Stop, Topology};
use linemeet_search::Space;
use linemeet_search::exhaust::Exhaust;

pub fn space(distance: i64, max_label: &str) -> Space {
    let mut space = Space::new(Distance::new(distance).unwrap());
    space.max_label = max_label.parse().unwrap();
    space
}

/// All instances with the labels from 1 to `nodes`.
pub fn numbered(topology: Topology, nodes: u64) -> Exhaust {
    Exhaust::new(topology, (1..=nodes).flat_map(Label::new)).unwrap()
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// An algorithm that knows the distance, and declares that its phases repeat from 1 whatever they do.
pub struct Liar(pub fn(u64, &mut Agent<'_>) -> Result<(), Stop>);

impl Algorithm for Liar {
    fn name(&self) -> &str {
        "liar"
    }

    fn knows(&self) -> Knows {
        Knows::Distance
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(1)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.0(index, agent)
    }
}
