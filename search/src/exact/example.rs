//! The algorithm of the example in this module's documentation, for the tests.

use super::graph::{Precision, WalkGraph};
use super::oracle::Start;
use super::product::{Constraint, Product};
use crate::context::Context;
use crate::space::Space;
use linemeet_core::meeting::Frame;
use linemeet_core::{Agent, Algorithm, Direction, Distance, Knows, Stop};

/// After a sweep, an agent on an odd node sweeps again while one on an even node waits.
pub(super) struct OddOneSweeps;

impl Algorithm for OddOneSweeps {
    fn name(&self) -> &str {
        "odd-one-sweeps"
    }

    fn knows(&self) -> Knows {
        Knows::Position
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        agent.sweep(1)?;
        if agent.position_bit(0)? { agent.sweep(1) } else { agent.wait(4) }
    }
}

/// Gives `test` the product of two such agents, with the late one a node to the right.
pub(super) fn with_product(test: impl FnOnce(&Product<'_>)) {
    let (space, context) = (Space::new(Distance::ONE), Context::new());
    let precision = Precision { strides: [].into(), lowest_bit: 0 };
    let graph = WalkGraph::new(&OddOneSweeps, &space, &precision, Start::Position, None, context);
    test(&Product {
        early: &graph,
        late: &graph,
        frame: Frame::on_line(1, Direction::Forward),
        constraint: Constraint::Positions,
        limits: space.limits,
        context,
        assumes: Default::default(),
        lacked_lemma: Default::default(),
    });
}
