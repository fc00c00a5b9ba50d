//! All walks that one agent can have, as a graph whose edges are phases.
//!
//! Branches that end a phase at one time and place, having seen the same nodes and bound the
//! adversary in the same way, lead to one state. The graph grows as it is explored, from any thread.

use super::oracle::{Answers, Choice, Memory, Opaque, Oracle, Start};
use super::position::Role;
use crate::error::Error;
use crate::execution::{Failure, Reliance};
use crate::space::Space;
use linemeet_core::meeting::Odometer;
use linemeet_core::walk::{Briefing, Cursor, Recurrence, Segment};
use linemeet_core::{Algorithm, Assumptions, Limit, Measure, Offset, Round, Threshold};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A phase with more combinations of answers than this is not enumerated.
const MAX_BRANCHES: usize = 1 << 12;
/// From so many laps on, a loop is worth a first sweep without it.
const MANY_LAPS: i64 = 32;
/// Only so many endless loops are looked at in advance.
const FEW_LOOPS: usize = 6;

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

impl Failure for Halt {
    fn is_too_large(&self) -> bool {
        matches!(self, Self::Error(Error::Model(error)) if error.is_too_large())
    }
}

/// Where in [`WalkGraph`] a state is.
#[derive(Clone, Copy, Debug)]
pub(super) struct StateId(usize);

/// One phase under one combination of answers.
pub(super) struct Branch {
    pub(super) answers: Answers,
    pub(super) segment: Arc<Segment>,
    /// What binds the adversary once these answers are given.
    pub(super) memory: Memory,
    pub(super) next: Result<StateId, Limit>,
    /// Whether the answers rest on different radii giving one colour.
    pub(super) merged_radii: bool,
    /// Present if the segment stands for all later phases too.
    recurrence: Option<Box<Recurrence>>,
    /// Empty unless the cost is measured.
    odometer: Odometer,
}

impl Branch {
    /// The edges that the agent has walked by a round of this phase.
    pub(super) fn edges(&self, time: Round) -> i64 {
        self.odometer.at(std::slice::from_ref(&self.segment), time)
    }
}

/// All on which the future of a walk depends.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Past {
    cursor: Cursor,
    memory: Memory,
    /// 0 unless the cost is measured.
    edges: i64,
}

struct State {
    past: Past,
    branches: OnceLock<Result<Box<[Branch]>, Halt>>,
}

pub(super) struct WalkGraph<'a> {
    algorithm: &'a dyn Algorithm,
    space: &'a Space,
    briefing: Briefing,
    precision: &'a Precision,
    start: Start,
    /// On the canonical line: this agent's side of `early + gap = late`.
    addition: Option<(Role, Offset)>,
    states: boxcar::Vec<State>,
    ids: Mutex<FxHashMap<Past, StateId>>,
    /// With the cursor after each, which names the memory that the segment keeps alive.
    segments: Mutex<FxHashSet<(Cursor, Arc<Segment>)>>,
}

impl<'a> WalkGraph<'a> {
    /// The agent that has just woken.
    pub(super) const ROOT: StateId = StateId(0);

    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        space: &'a Space,
        precision: &'a Precision,
        start: Start,
        addition: Option<(Role, Offset)>,
    ) -> Self {
        let graph = Self {
            algorithm,
            space,
            briefing: space.briefing(),
            precision,
            start,
            addition,
            states: boxcar::Vec::new(),
            ids: Mutex::default(),
            segments: Mutex::default(),
        };
        graph.state(Past::default());
        graph
    }

    fn state(&self, past: Past) -> StateId {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry(past.clone())
            .or_insert_with(|| StateId(self.states.push(State { past, branches: OnceLock::new() })))
    }

    /// States that differ only in what binds the adversary mostly walk alike, and then share their segments.
    fn shared(&self, segment: Arc<Segment>, after: Cursor) -> Arc<Segment> {
        let mut segments = self.segments.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (after, segment);
        if let Some((_, known)) = segments.get(&key) {
            return known.clone();
        }
        segments.insert(key.clone());
        key.1
    }

    /// The ways in which the next phase can go.
    pub(super) fn branches(&self, id: StateId) -> Result<&[Branch], Halt> {
        let state = &self.states[id.0];
        state.branches.get_or_init(|| self.expand(&state.past)).as_deref().map_err(Halt::clone)
    }

    /// The phases that have been run.
    fn known(&self) -> impl Iterator<Item = (&Past, &Branch)> {
        self.states.iter().flat_map(|(_, state)| {
            let branches = state.branches.get().into_iter().flatten().flatten();
            branches.map(|branch| (&state.past, branch))
        })
    }

    /// Whether a phase that has been run has a loop with many laps, and an end.
    pub(super) fn has_long_loop(&self) -> bool {
        let many = self.briefing.limits.thresholds.pick(Threshold::Folds, MANY_LAPS, 2);
        let phases = self.known().map(|(_, branch)| &*branch.segment);
        let mut pieces = phases.filter(|it| it.for_ever().is_none()).flat_map(Segment::pieces);
        pieces.any(|piece| piece.times >= many)
    }

    /// The first few endless loops of the phases that have been run, each once.
    pub(super) fn loops(&self) -> Vec<Arc<Segment>> {
        let mut loops: Vec<Arc<Segment>> = Vec::new();
        for (_, Branch { segment, .. }) in self.known().filter(|(_, it)| it.segment.is_endless()) {
            if loops.len() < FEW_LOOPS && !loops.iter().any(|known| known.is_same_loop(segment)) {
                loops.push(segment.clone());
            }
        }
        loops
    }

    /// How many of the lowest bits of its position hold all that the agent has asked for.
    pub(super) fn bits_asked(&self) -> u64 {
        let width = |answer: &Choice| match answer {
            Choice::Bit { index, .. } => index.saturating_add(1),
            Choice::Colour { .. } => 0,
        };
        self.known().flat_map(|(_, branch)| &branch.answers).map(width).max().unwrap_or(0)
    }

    /// The most moves up to the end of a phase that has been run.
    pub(super) fn moves(&self) -> u64 {
        self.states.iter().map(|(_, state)| state.past.cursor.moves).max().unwrap_or(0)
    }

    /// Runs the phases that were taken to repeat, with the answers of their branch.
    pub(super) fn check_repeats(&self, relied: Reliance) -> Result<Assumptions, Halt> {
        let mut assumes = Assumptions::NONE;
        for (past, branch) in self.known() {
            let Some(&recurrence) = branch.recurrence.as_deref() else { continue };
            let mut oracle = Oracle::new(&self.start, &past.memory, self.space);
            oracle.answers.clone_from(&branch.answers);
            let checked = relied.assumes(Some(recurrence), |until| {
                recurrence.check(self.algorithm, &mut oracle, &self.briefing, until)
            });
            // A new question has answers that were not tried.
            if oracle.opaque.is_some() || oracle.answers.len() > branch.answers.len() {
                return Err(Halt::Opaque(Opaque::Other));
            }
            assumes |= checked?;
        }
        Ok(assumes)
    }

    fn expand(&self, past: &Past) -> Result<Box<[Branch]>, Halt> {
        let mut oracle = Oracle::new(&self.start, &past.memory, self.space);
        let mut played = Vec::new();
        loop {
            self.briefing.limits.budget.check()?;
            let phase = past.cursor.segment(self.algorithm, &mut oracle, &self.briefing);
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
            let memory = self.remember(&past.memory, &answers);
            let odometer = match self.space.other_rules.measure {
                Measure::Time => Odometer::default(),
                Measure::Cost => Odometer::new(std::slice::from_ref(&phase.segment), past.edges),
            };
            let next = phase.next.map(|mut cursor| {
                cursor.moves = moves;
                self.state(Past { cursor, memory: memory.clone(), edges: odometer.total() })
            });
            let segment = match phase.next {
                Ok(after) if !past.memory.colours.is_empty() => {
                    self.shared(phase.segment.into(), after)
                }
                _ => phase.segment.into(),
            };
            Branch {
                answers,
                segment,
                memory,
                next,
                merged_radii: oracle.merged_radii,
                recurrence: phase.recurrence.filter(|_| next.is_err()).map(Box::new),
                odometer,
            }
        });
        Ok(branches.collect())
    }

    fn remember(&self, before: &Memory, answers: &[Choice]) -> Memory {
        let mut memory = before.clone();
        for &answer in answers {
            match answer {
                Choice::Colour { query, colour }
                    if self.precision.strides.contains(&query.stride) =>
                {
                    memory.colours.push((query, colour))
                }
                Choice::Colour { .. } => {}
                Choice::Bit { index, value } => memory.bits.set(index, value),
            }
        }
        memory.colours.sort_unstable();
        if let Some((role, gap)) = self.addition {
            memory.bits.forget_below(self.precision.lowest_bit, role, gap);
        }
        memory
    }
}
