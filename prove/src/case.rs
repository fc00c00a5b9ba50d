//! What has to be proved: a case stands for infinitely many executions, as legs in unknown integers.
//!
//! It says: for all integers that make each of the `facts` at least 0, some leg of the early agent
//! meets some leg of the late one within the claim. Legs may be left out, which only makes that harder.

use crate::polynomial::Polynomial;
use std::sync::Arc;

/// Motion at one velocity. It includes the moments at which it starts and ends.
#[derive(Clone, Debug, Default)]
pub(crate) struct Leg {
    /// The phase in which it begins, for people.
    pub(crate) phase: String,
    pub(crate) start: Polynomial,
    /// `None` if it never ends.
    pub(crate) end: Option<Polynomial>,
    /// The offset at `start`.
    pub(crate) from: Polynomial,
    /// 1, -1 or 0.
    pub(crate) velocity: i64,
    /// The agent is only known to be within so many nodes of that line.
    pub(crate) blur: Polynomial,
    /// At most so many edges were walked before it.
    pub(crate) cost: Polynomial,
    /// The loop whose first repetition it is in.
    pub(crate) repeat: Option<usize>,
}

/// Legs that are made again and again, each time `period` later and `drift` further forward.
#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub(crate) start: Polynomial,
    /// It is never negative.
    pub(crate) period: Polynomial,
    pub(crate) drift: Polynomial,
    pub(crate) cost: Polynomial,
    /// At least 1; `None` for ever.
    pub(crate) times: Option<Polynomial>,
}

/// Legs in the agent's own terms, from time 0 and offset 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walk {
    pub(crate) legs: Vec<Leg>,
    pub(crate) repeats: Vec<Repeat>,
}

/// A walk, put at a time and a place of the line. The early agent starts at 0, at time 0.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub(crate) walk: Arc<Walk>,
    pub(crate) clock: Polynomial,
    pub(crate) origin: Polynomial,
    /// 1 or -1: where the agent's forward leads.
    pub(crate) facing: i64,
    /// At most so many edges were walked before it.
    pub(crate) cost: Polynomial,
}

/// What a meeting must keep to.
#[derive(Clone, Debug)]
pub(crate) enum Deadline {
    /// Nothing.
    None,
    /// It is at this time or before.
    Time(Polynomial),
    /// Both agents together have walked at most so many edges.
    Cost(Polynomial),
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// The row of the table that it belongs to, in words.
    pub(crate) title: Arc<str>,
    /// The unknowns in use are those below this.
    pub(crate) unknowns: u16,
    pub(crate) facts: Vec<Polynomial>,
    /// Of the early and of the late agent.
    pub(crate) tracks: [Vec<Track>; 2],
    pub(crate) deadline: Deadline,
    /// If crossing is meeting, the side (1 or -1) on which the late agent starts. Then agents that
    /// have changed sides have met.
    pub(crate) side: Option<i64>,
    /// Why a script could not be followed. The case then has no legs: its facts must be impossible.
    pub(crate) gap: Option<Gap>,
}

/// The place at which the reading of a script ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) line: Option<u32>,
    pub(crate) cause: String,
    /// Whether the script raises an error there. If not, it does what the prover cannot follow.
    pub(crate) is_error: bool,
}

impl Gap {
    /// Something that cannot be followed, with no line to blame.
    pub(crate) fn new(cause: impl ToString) -> Self {
        Self { line: None, cause: cause.to_string(), is_error: false }
    }
}
