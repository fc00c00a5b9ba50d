//! Section 3 of the paper: rendezvous on the canonical line in O(D).

use crate::{Agent, Algorithm, Bound, Knows, Result, Setting, Stop, Topology};

const BLOCKS: u8 = 11;
const RED_SEARCHES: [u8; 3] = [1, 8, 9];
const BLUE_SEARCHES: [u8; 3] = [1, 10, 11];

/// The paper's algorithm for the canonical line, on which an agent knows its position.
#[derive(Clone, Copy, Debug)]
pub struct Canonical;

impl Algorithm for Canonical {
    fn name(&self) -> &str {
        "canonical"
    }

    fn knows(&self) -> Knows {
        Knows::Position
    }

    fn phase(&self, i: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        // The start lies in the segment floor(position / 2^i), whose parity is bit i.
        let searches = if agent.position_bit(i)? { BLUE_SEARCHES } else { RED_SEARCHES };
        let radius = 2 << i; // The horizon ends the walk long before this overflows.
        for block in 1..=BLOCKS {
            if searches.contains(&block) { agent.sweep(radius)? } else { agent.wait(4 * radius)? }
        }
        Ok(())
    }

    /// 704 D, from the proof of Theorem 3.4.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        if setting.topology != Topology::Line {
            return Ok(Bound::NONE);
        }
        Ok(Bound::within(super::rounds(704 * i128::from(setting.distance.get()))?))
    }
}
