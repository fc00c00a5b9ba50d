//! The lower bound's constructions against known values, brute force and literal readings of the paper.

mod blow_up;
mod colouring;
mod optimum;
mod reduction;
mod rules;

use linemeet_core::{Agent, Algorithm, Distance, Graph, Knows, Label, Stop, Topology};

fn labels(values: impl IntoIterator<Item = u64>) -> Vec<Label> {
    values.into_iter().map(|value| Label::new(value).unwrap()).collect()
}

fn line(values: impl IntoIterator<Item = u64>) -> Graph {
    Graph::new(Topology::Line, labels(values)).unwrap()
}

fn distance(d: i64) -> Distance {
    Distance::new(d).unwrap()
}

/// In phase i an agent sweeps at radius D, left first, if bit i of its label is 1, and else waits as long.
struct Bits;

impl Algorithm for Bits {
    fn name(&self) -> &str {
        "bits"
    }

    fn knows(&self) -> Knows {
        Knows::Distance
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let d = agent.distance()?;
        if agent.label(0)?.value().bit(&index.into()) { agent.sweep(-d) } else { agent.wait(4 * d) }
    }
}
