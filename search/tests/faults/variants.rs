//! The paper's algorithms again, with every design decision as a field that a test can get wrong.

use linemeet_core::algorithms::{Canonical, KnownDistance, UnknownDistance};
use linemeet_core::{Agent, Algorithm, Bound, Knows, Move, Result, Setting, Stop};

type Step = Result<(), Stop>;

/// A variant keeps the claims of the algorithm that it varies.
macro_rules! variant_of {
    ($original:expr, $variant:ty) => {
        impl Algorithm for $variant {
            fn name(&self) -> &str {
                "variant"
            }

            fn knows(&self) -> Knows {
                $original.knows()
            }

            fn repeats_from(&self) -> Option<u64> {
                $original.repeats_from()
            }

            fn bound(&self, setting: &Setting) -> Result<Bound> {
                $original.bound(setting)
            }

            fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Step {
                self.perform(index, agent)
            }
        }
    };
}

/// `1` searches and `0` waits.
fn blocks(pattern: &str, radius: i64) -> Vec<Move> {
    pattern
        .chars()
        .map(|block| if block == '1' { Move::Sweep(radius) } else { Move::Wait(4 * radius) })
        .collect()
}

pub struct Canon {
    pub red: &'static str,
    pub blue: &'static str,
    pub bit: fn(u64) -> u64,
}

pub const CANON: Canon = Canon { red: "10000001100", blue: "10000000011", bit: |i| i };

impl Canon {
    fn perform(&self, i: u64, agent: &mut Agent<'_>) -> Step {
        let pattern = if agent.position_bit((self.bit)(i))? { self.blue } else { self.red };
        agent.repeat(1, &blocks(pattern, 2 << i))
    }
}

variant_of!(Canonical, Canon);

pub struct Known {
    pub periods: [&'static str; 3],
    pub radius: fn(i64) -> i64,
    pub colour: fn(&mut Agent<'_>, i64) -> Result<u8, Stop>,
}

pub const KNOWN: Known = Known {
    periods: ["00", "10", "11"],
    radius: |d| d,
    colour: |agent, d| Ok(agent.colour(d)?.into()),
};

impl Known {
    fn perform(&self, index: u64, agent: &mut Agent<'_>) -> Step {
        if index == 0 {
            return KnownDistance.phase(0, agent);
        }
        let d = agent.distance()?;
        let pattern = self.periods[usize::from((self.colour)(agent, d)?)];
        agent.repeat(1, &blocks(pattern, (self.radius)(d)))
    }
}

variant_of!(KnownDistance, Known);

pub struct Unknown {
    pub guess: fn(u64) -> i64,
    /// Stage 0 lasts this times 2^d * kappa * level.
    pub wait: i64,
    pub schedules: [&'static str; 3],
}

pub const UNKNOWN: Unknown = Unknown {
    guess: |i| i as i64 + 1,
    wait: 36,
    schedules: ["001100111", "001111001", "110000111"],
};

impl Unknown {
    fn perform(&self, index: u64, agent: &mut Agent<'_>) -> Step {
        let g = (self.guess)(index);
        let (radius, strides) = (2 << g.ilog2(), agent.kappa().times(agent.level()?));
        agent.wait(self.wait * radius * strides)?;
        agent.sweep(g * strides)?;
        let schedule = self.schedules[usize::from(u8::from(agent.colour(g)?))];
        agent.repeat(strides, &blocks(schedule, radius))
    }
}

variant_of!(UnknownDistance, Unknown);
