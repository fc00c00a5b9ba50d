//! All walks that one agent can have, as a graph of states whose edges are phases.
//!
//! An algorithm puts *questions* to the line: what is my colour, or what is this bit of my position? This engine has no
//! labels. Instead the adversary (see `oracle`) gives the *answers*, in every possible way.
//!
//! A *state* is all that matters for an agent's future at the end of a phase. A *branch* is the next phase under
//! one combination of answers, and leads to another state. If each phase asks for a new colour, the walks form a
//! tree with 3^k leaves after k phases. But most algorithms take equally long whatever they hear, and return to
//! their start. The three branches then end in one state, and the tree collapses into a chain:
//!
//! ```text
//!       / colour 0 \       / colour 0 \
//! ROOT -- colour 1 -- s1 --- colour 1 -- s2 ...
//!       \ colour 2 /       \ colour 2 /
//! ```
//!
//! This is *state merging*. It is possible only because the state forgets the colour, so that the adversary may
//! give another one if the same question comes again. That adds walks which no labeling has, and loses none, so an
//! upper bound stays true. The [`Precision`] says which answers are not forgotten.
//!
//! The graph is infinite. A state's branches are computed when they are first asked for, from any thread.

use super::halt::{Halt, Obstacle};
use super::oracle::{Choice, Choices, Commitments, Oracle, Start};
use super::position::Addition;
use crate::context::Context;
use crate::repeats::RepeatReliance;
use crate::space::Space;
use linemeet_core::meeting::Odometer;
use linemeet_core::walk::{Briefing, Cursor, Played, Recurrence, Segment};
use linemeet_core::{Algorithm, Assumptions, Limit, Measure, Offset, Round};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A phase with more combinations of answers than this is not enumerated.
const MAX_BRANCHES: usize = 1 << 12;

/// Which of its answers the adversary must keep to in later phases. Every precision gives a true upper bound. A finer
/// one may give a smaller upper bound than a coarser one, at the price of more states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Precision {
    /// The strides whose colours are fixed for the whole execution.
    pub(super) strides: BTreeSet<Offset>,
    /// The position bits below this index are forgotten. Only their carry is kept, in the sum `early + gap = late` that
    /// ties the positions of the two starts together (see `position`).
    pub(super) lowest_bit: u64,
}

/// The number of a state in its [`WalkGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StateId(usize);

/// All on which the future of a walk depends. Branches that end in equal states are merged.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    /// The agent's side: its phase, time and place, the nodes that it has seen, and its own memory.
    cursor: Cursor,
    /// The adversary's side: the earlier answers that it must give again.
    commitments: Commitments,
    /// The edges walked so far. It stays 0 unless the cost is measured, as it would keep states apart.
    edges: i64,
}

/// A state, with its branches once they have been computed.
struct Vertex {
    state: State,
    branches: OnceLock<Result<Box<[Branch]>, Halt>>,
}

/// One phase under one combination of answers.
pub(super) struct Branch {
    pub(super) choices: Choices,
    /// Where the agent is during the phase.
    pub(super) segment: Arc<Segment>,
    /// What binds the adversary once these answers are given.
    pub(super) commitments: Commitments,
    /// The state after the phase, or the limit at which the walk ends.
    pub(super) next: Result<StateId, Limit>,
    /// See [`Oracle::merged_radii`].
    pub(super) merged_radii: bool,
    /// Present if the segment stands for all later phases too, as they are said to repeat.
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

/// All walks of an agent with one kind of start.
pub(super) struct WalkGraph<'a> {
    algorithm: &'a dyn Algorithm,
    space: &'a Space,
    briefing: Briefing,
    precision: &'a Precision,
    start: Start,
    /// This agent's part in the sum `early + gap = late` of the start positions, from which the carry of its forgotten
    /// bits is computed. `None` unless the line is the canonical one.
    addition: Option<Addition>,
    context: Context<'a>,
    /// By [`StateId`]. This vector can grow while other threads hold references into it.
    vertices: boxcar::Vec<Vertex>,
    ids: Mutex<FxHashMap<State, StateId>>,
    /// The segments that [`Self::intern`] shares, each with the cursor after it. The cursor only refers to the script's
    /// memory after the phase, and it is the segment that keeps that memory allocated. So one segment may replace an
    /// equal one only if their cursors are equal too.
    segments: Mutex<FxHashSet<(Cursor, Arc<Segment>)>>,
}

impl<'a> WalkGraph<'a> {
    /// The state of an agent that has just woken.
    pub(super) const ROOT: StateId = StateId(0);

    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        space: &'a Space,
        precision: &'a Precision,
        start: Start,
        addition: Option<Addition>,
        context: Context<'a>,
    ) -> Self {
        let graph = Self {
            algorithm,
            space,
            briefing: space.briefing(),
            precision,
            start,
            addition,
            context,
            vertices: boxcar::Vec::new(),
            ids: Mutex::default(),
            segments: Mutex::default(),
        };
        // The first state to be numbered is the root.
        graph.id_of(State::default());
        graph
    }

    /// The ways in which the phase after a state can go.
    pub(super) fn branches(&self, id: StateId) -> Result<&[Branch], Halt> {
        let vertex = &self.vertices[id.0];
        let branches = vertex.branches.get_or_init(|| self.expand(&vertex.state));
        branches.as_deref().map_err(Halt::clone)
    }

    /// The number of a state. This is where branches merge: an equal state keeps the number that it has.
    fn id_of(&self, state: State) -> StateId {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry(state).or_insert_with_key(|state| {
            let vertex = Vertex { state: state.clone(), branches: OnceLock::new() };
            StateId(self.vertices.push(vertex))
        })
    }

    /// Runs the phase after `state` under every combination of answers.
    fn expand(&self, state: &State) -> Result<Box<[Branch]>, Halt> {
        let mut oracle = Oracle::new(&self.start, &state.commitments, self.space);
        let mut runs = Vec::new();
        loop {
            self.context.check()?;
            let phase = state.cursor.segment(self.algorithm, &mut oracle, &self.briefing);
            // The oracle refuses a question whose answers it cannot list, such as one for a raw label. The phase then
            // fails, but that is a limit of this engine and no error of the algorithm. So it is looked for first.
            if let Some(obstacle) = oracle.obstacle {
                return Err(Halt::Obstacle(obstacle));
            }
            runs.push((phase?, oracle.choices.clone()));
            if runs.len() > MAX_BRANCHES {
                return Err(Halt::Obstacle(Obstacle::TooManyBranches));
            }
            if !oracle.backtrack() {
                break;
            }
        }

        // A state includes the number of moves made, so branches with different numbers would never merge. To let them
        // merge, each is counted as having made as many moves as the one that made most.
        let cursors_after = runs.iter().filter_map(|(phase, _)| phase.next.ok());
        let moves = cursors_after.map(|cursor| cursor.moves).max().unwrap_or(0);
        let branches = runs
            .into_iter()
            .map(|(phase, choices)| self.branch(state, phase, choices, moves, oracle.merged_radii));
        Ok(branches.collect())
    }

    /// The branch for one run of the phase after `before`. The agent is taken to have made `moves` moves by its end.
    fn branch(
        &self,
        before: &State,
        phase: Played,
        choices: Choices,
        moves: u64,
        merged_radii: bool,
    ) -> Branch {
        let commitments = self.commit(&before.commitments, &choices);
        let odometer = match self.space.other_rules.measure {
            Measure::Time => Odometer::default(),
            Measure::Cost => Odometer::new(std::slice::from_ref(&phase.segment), before.edges),
        };
        let next = phase.next.map(|mut cursor| {
            cursor.moves = moves;
            self.id_of(State { cursor, commitments: commitments.clone(), edges: odometer.total() })
        });
        let segment = match phase.next {
            // Equal segments come from states that differ only in the colours to which the adversary is committed.
            // While it is committed to none, looking for an equal segment would be wasted work.
            Ok(after) if !before.commitments.colours.is_empty() => {
                self.intern(phase.segment.into(), after)
            }
            _ => phase.segment.into(),
        };
        // A segment stands for the later phases only if it is the last of its walk.
        let recurrence = if next.is_err() { phase.recurrence.map(Box::new) } else { None };
        Branch { choices, segment, commitments, next, merged_radii, recurrence, odometer }
    }

    /// Adds those of a phase's `choices` that the precision keeps to the commitments `before` it.
    fn commit(&self, before: &Commitments, choices: &[Choice]) -> Commitments {
        let mut commitments = before.clone();
        for &choice in choices {
            match choice {
                Choice::Colour { query, colour } => {
                    if self.precision.strides.contains(&query.stride) {
                        commitments.colours.push((query, colour));
                    }
                }
                Choice::Bit { index, value } => commitments.bits.set(index, value),
            }
        }
        commitments.colours.sort_unstable();
        if let Some(addition) = self.addition {
            commitments.bits.forget_below(self.precision.lowest_bit, addition);
        }
        commitments
    }

    /// The one copy of a segment. States that differ only in their commitments mostly walk alike, so this saves
    /// much of the memory.
    fn intern(&self, segment: Arc<Segment>, after: Cursor) -> Arc<Segment> {
        let mut segments = self.segments.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (after, segment);
        if let Some((_, known)) = segments.get(&key) {
            return known.clone();
        }
        segments.insert(key.clone());
        key.1
    }

    /// The branches that have been computed so far, each with the state before it.
    fn explored(&self) -> impl Iterator<Item = (&State, &Branch)> {
        self.vertices.iter().flat_map(|(_, vertex)| {
            let branches: &[Branch] = match vertex.branches.get() {
                Some(Ok(branches)) => branches,
                Some(Err(_)) | None => &[],
            };
            branches.iter().map(|branch| (&vertex.state, branch))
        })
    }

    /// The segments of the branches that have been computed so far.
    pub(super) fn explored_segments(&self) -> impl Iterator<Item = &Arc<Segment>> {
        self.explored().map(|(_, branch)| &branch.segment)
    }

    /// One more than the index of the highest position bit that the agent has asked for so far, or 0 if it asked none.
    pub(super) fn bits_asked(&self) -> u64 {
        let choices = self.explored().flat_map(|(_, branch)| &branch.choices);
        let widths = choices.filter_map(|choice| match choice {
            Choice::Bit { index, .. } => Some(index.saturating_add(1)),
            Choice::Colour { .. } => None,
        });
        widths.max().unwrap_or(0)
    }

    /// The most moves that the agent has made in any state so far.
    pub(super) fn most_moves(&self) -> u64 {
        self.vertices.iter().map(|(_, vertex)| vertex.state.cursor.moves).max().unwrap_or(0)
    }

    /// Checks the algorithm's declaration that its phases repeat, by running those phases with the answers of their
    /// branch. Returns what is still assumed after that.
    pub(super) fn check_repeats(&self, reliance: RepeatReliance) -> Result<Assumptions, Halt> {
        let mut assumes = Assumptions::NONE;
        for (before, branch) in self.explored() {
            let Some(&recurrence) = branch.recurrence.as_deref() else { continue };
            let mut oracle = Oracle::new(&self.start, &before.commitments, self.space);
            oracle.choices.clone_from(&branch.choices);
            let checked = reliance.check(Some(recurrence), |until| {
                recurrence.check(self.algorithm, &mut oracle, &self.briefing, until)
            });
            // If a repeated phase asked a question that the branch had not, only the first possible answer was tried.
            // Another answer might end the repetition, so the engine gives up.
            if oracle.obstacle.is_some() || oracle.choices.len() > branch.choices.len() {
                return Err(Halt::Obstacle(Obstacle::NewQuestionInRepeat));
            }
            assumes |= checked?;
        }
        Ok(assumes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::example::OddOneSweeps;
    use crate::exact::position::Role;
    use linemeet_core::Distance;

    #[test]
    fn branches_merge_if_their_answers_are_forgotten() {
        let space = Space::new(Distance::new(2).unwrap());
        // With an even gap, the lowest bit makes no carry. So nothing is left of it once it is forgotten.
        let addition = Some(Addition { role: Role::Early, gap: 2 });
        for (lowest_bit, merge) in [(0, false), (1, true)] {
            let precision = Precision { strides: BTreeSet::new(), lowest_bit };
            let (start, context) = (Start::Position, Context::new());
            let graph = WalkGraph::new(&OddOneSweeps, &space, &precision, start, addition, context);
            let [even, odd] = graph.branches(WalkGraph::ROOT).unwrap() else { panic!("one bit") };
            assert_eq!(even.next == odd.next, merge);
        }
    }
}
