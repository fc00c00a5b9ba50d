//! What an agent is told, and what it carries from one phase to the next.

use crate::world::Step;
use crate::{Distance, Kappa, Limits, Offset, Round};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// What an agent knows before it moves.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Knows {
    /// Only its start's label.
    #[default]
    Nothing,
    /// Also the distance D.
    Distance,
    /// Its position. On the line, this means that the line is the canonical one.
    Position,
}

/// What holds for both agents throughout a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Briefing {
    /// D. Only an algorithm that knows the distance is told.
    pub distance: Distance,
    /// kappa.
    pub kappa: Kappa,
    /// How far to follow a walk.
    pub limits: Limits,
}

impl Briefing {
    /// Puts the three together.
    pub fn new(distance: Distance, kappa: Kappa, limits: Limits) -> Self {
        Self { distance, kappa, limits }
    }
}

/// All that an agent carries from one phase to the next. The default is the agent that just woke.
///
/// Of a script's `agent.memory` it holds a digest, so equal cursors have equal futures. The script
/// knows the contents for as long as the phase's itinerary or segment is kept, and for a while after.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cursor {
    /// The phase to run next.
    pub phase: u64,
    /// Rounds since it woke.
    pub clock: Round,
    /// Where it is.
    pub offset: Offset,
    /// The least offset reached.
    pub back: Offset,
    /// The largest offset reached.
    pub front: Offset,
    /// What it has used of [`Limits::moves`].
    pub moves: u64,
    pub(crate) empty_phases: u32,
    pub(crate) memory: MemoryId,
}

impl Cursor {
    pub(crate) fn advance(&mut self, step: Step) {
        self.clock += step.rounds;
        self.offset += step.displacement();
        self.back = self.back.min(self.offset);
        self.front = self.front.max(self.offset);
    }
}

/// The digest of what an algorithm remembers. The default stands for nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct MemoryId(pub(crate) [u8; 16]);

/// The contents behind a [`MemoryId`], held only so that they are not dropped. They are no part of a
/// walk, so all are equal.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "lua"), allow(dead_code))]
pub(crate) struct Memory(pub(crate) Option<Arc<[u8]>>);

#[cfg(feature = "lua")]
impl Memory {
    pub(crate) fn bytes(&self) -> &[u8] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl PartialEq for Memory {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Memory {}

impl Hash for Memory {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
