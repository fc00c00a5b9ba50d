//! All walks that one agent can have, as a graph whose edges are phases.
//!
//! Branches that end a phase at one time and place, having seen the same nodes and bound the
//! adversary in the same way, lead to one state. The graph grows as it is explored, from any thread.

use super::oracle::{Answer, Answers, Memory, Opaque, Oracle, Start};
use super::position::Role;
use crate::Error;
use linemeet_core::walk::{Briefing, Cursor, Recurrence, Segment};
use linemeet_core::{Algorithm, Limit, Offset, Round};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::{Mutex, OnceLock, PoisonError};

/// A phase with more combinations of answers than this is not enumerated.
const MAX_BRANCHES: usize = 1 << 12;

/// Which answers bind the adversary. Forgetting one only adds walks, so every precision is sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Precision {
    /// The strides whose colours are fixed for the whole run.
    pub(super) strides: BTreeSet<Offset>,
    /// The position bits below this are kept only as a carry.
    pub(super) lowest_bit: u64,
}

/// Why exact search cannot go on.
#[derive(Clone, Debug)]
pub(super) enum Halt {
    Opaque(Opaque),
    TooManyBranches,
    Error(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

/// Where in [`WalkGraph`] a state is.
#[derive(Clone, Copy, Debug)]
pub(super) struct StateId(usize);

/// One phase under one combination of answers.
pub(super) struct Branch {
    pub(super) answers: Answers,
    pub(super) segment: Segment,
    /// What binds the adversary once these answers are given.
    pub(super) memory: Memory,
    pub(super) next: Result<StateId, Limit>,
    /// Present if the segment stands for all later phases too.
    recurrence: Option<Recurrence>,
}

struct State {
    cursor: Cursor,
    memory: Memory,
    branches: OnceLock<Result<Vec<Branch>, Halt>>,
}

pub(super) struct WalkGraph<'a> {
    algorithm: &'a dyn Algorithm,
    briefing: Briefing,
    precision: &'a Precision,
    start: Start,
    /// On the canonical line: this agent's side of `early + gap = late`.
    addition: Option<(Role, Offset)>,
    states: boxcar::Vec<State>,
    ids: Mutex<FxHashMap<(Cursor, Memory), StateId>>,
}

impl<'a> WalkGraph<'a> {
    /// The agent that has just woken.
    pub(super) const ROOT: StateId = StateId(0);

    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        briefing: Briefing,
        precision: &'a Precision,
        start: Start,
        addition: Option<(Role, Offset)>,
    ) -> Self {
        let graph = Self {
            algorithm,
            briefing,
            precision,
            start,
            addition,
            states: boxcar::Vec::new(),
            ids: Mutex::default(),
        };
        graph.state(Cursor::default(), Memory::default());
        graph
    }

    fn state(&self, cursor: Cursor, memory: Memory) -> StateId {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry((cursor, memory.clone())).or_insert_with(|| {
            StateId(self.states.push(State { cursor, memory, branches: OnceLock::new() }))
        })
    }

    /// The ways in which the next phase can go.
    pub(super) fn branches(&self, id: StateId) -> Result<&[Branch], Halt> {
        let state = &self.states[id.0];
        state.branches.get_or_init(|| self.expand(state)).as_deref().map_err(Halt::clone)
    }

    /// Runs the phases that were taken to repeat, up to round `until`, with the answers of their branch.
    pub(super) fn check_repeats(&self, until: Round) -> Result<(), Halt> {
        for (_, state) in &self.states {
            for branch in state.branches.get().into_iter().flatten().flatten() {
                let Some(recurrence) = branch.recurrence else { continue };
                let mut oracle = Oracle::new(&self.start, &state.memory);
                oracle.answers.clone_from(&branch.answers);
                let checked =
                    recurrence.check_until(self.algorithm, &mut oracle, &self.briefing, until);
                // A new question has answers that were not tried.
                if oracle.opaque.is_some() || oracle.answers.len() > branch.answers.len() {
                    return Err(Halt::Opaque(Opaque::Other));
                }
                checked?;
            }
        }
        Ok(())
    }

    fn expand(&self, state: &State) -> Result<Vec<Branch>, Halt> {
        let mut oracle = Oracle::new(&self.start, &state.memory);
        let mut played = Vec::new();
        loop {
            let phase = state.cursor.segment(self.algorithm, &mut oracle, &self.briefing);
            if let Some(opaque) = oracle.opaque {
                return Err(Halt::Opaque(opaque));
            }
            played.push((phase?, oracle.answers.clone()));
            if played.len() > MAX_BRANCHES {
                return Err(Halt::TooManyBranches);
            }
            if !oracle.advance() {
                break;
            }
        }
        // All branches are charged alike, or their different numbers of moves would keep them apart.
        let moves =
            played.iter().filter_map(|(phase, _)| Some(phase.next.ok()?.moves)).max().unwrap_or(0);
        let branches = played.into_iter().map(|(phase, answers)| {
            let memory = self.remember(&state.memory, &answers);
            let next = phase.next.map(|mut cursor| {
                cursor.moves = moves;
                self.state(cursor, memory.clone())
            });
            let recurrence = phase.recurrence.filter(|_| next.is_err());
            Branch { answers, segment: phase.segment, memory, next, recurrence }
        });
        Ok(branches.collect())
    }

    fn remember(&self, before: &Memory, answers: &[Answer]) -> Memory {
        let mut memory = before.clone();
        for &answer in answers {
            match answer {
                Answer::Colour { stride, colour } if self.precision.strides.contains(&stride) => {
                    memory.colours.push((stride, colour))
                }
                Answer::Colour { .. } => {}
                Answer::Bit { index, value } => memory.bits.set(index, value),
            }
        }
        memory.colours.sort_unstable();
        if let Some((role, gap)) = self.addition {
            memory.bits.forget_below(self.precision.lowest_bit, role, gap);
        }
        memory
    }
}
