//! Section 3 of the paper: rendezvous on the canonical line in O(D).

use crate::{Agent, Algorithm, Bound, Knows, Result, Setting, Source, Stop, Topology};

const BLOCKS: u8 = 11;
const RED_SEARCHES: [u8; 3] = [1, 8, 9];
const BLUE_SEARCHES: [u8; 3] = [1, 10, 11];

/// The paper's algorithm for the canonical line, on which an agent knows its position.
///
/// On a path it runs unchanged. On a cycle the agent knows n too, and colours by a stretched position.
#[derive(Clone, Copy, Debug)]
pub struct Canonical;

/// The start lies in the segment floor(position / 2^i), whose parity is bit i.
fn is_blue(i: u64, agent: &mut Agent<'_>) -> Result<bool, Stop> {
    let Some(n) = agent.cycle().map(i128::from) else { return agent.position_bit(i) };
    // The neighbours 0 and n - 1 may agree in all low bits. Stretched to a cycle whose length is a power of
    // two, the segments alternate all the way round, and no distance more than doubles.
    let length = super::power_of_two_from(n);
    let mut position = 0;
    for bit in 0..length.ilog2() {
        position |= i128::from(agent.position_bit(bit.into())?) << bit;
    }
    Ok((position * length / n) >> i & 1 == 1)
}

impl Algorithm for Canonical {
    fn name(&self) -> &str {
        "canonical"
    }

    /// On the infinite line.
    fn source(&self) -> Option<Source> {
        Some(Source::new("canonical.lua", include_str!("twins/canonical.lua")))
    }

    fn knows(&self) -> Knows {
        Knows::Position
    }

    fn phase(&self, i: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let searches = if is_blue(i, agent)? { BLUE_SEARCHES } else { RED_SEARCHES };
        let radius = 2 << i; // The horizon ends the walk long before this overflows.
        for block in 1..=BLOCKS {
            if searches.contains(&block) { agent.sweep(radius)? } else { agent.wait(4 * radius)? }
        }
        Ok(())
    }

    /// 704 D, from the proof of Theorem 3.4. On a cycle, D is the stretched distance, at most 2 D.
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        let mut d = i128::from(setting.distance.get());
        if let (Topology::Cycle, Some(n)) = (setting.topology, setting.nodes.map(i128::from)) {
            d = (d * super::power_of_two_from(n) + n - 1) / n;
        }
        Ok(Bound::within(super::rounds(704 * d)?))
    }
}
