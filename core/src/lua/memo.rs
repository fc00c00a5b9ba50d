//! The phases seen so far, as decision trees over the agent's answers. Following one needs no Lua.

use super::memory::{BYTES_PER_MOVE, Kept, Store};
use super::schedule::Stretch;
use crate::agent::parts::MemoryId;
use crate::{Agent, Answer, Query, Stop, Threshold};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// With more moves and nodes than this, a store starts again: about 20 MB.
const CAPACITY: usize = 1 << 19;
/// What a node takes of it, beside its moves.
const NODE: usize = 8;

/// The answers of one phase so far. Only the last can be a refusal.
pub(super) type Answers = SmallVec<[Result<Answer, Stop>; 8]>;

/// What a script does from one answer up to its next question.
pub(super) struct Node {
    pub(super) moves: Vec<Stretch>,
    pub(super) then: Then,
}

impl Node {
    fn size(&self) -> usize {
        let memory =
            if let Then::End(end) = &self.then { end.kept.memory.bytes().len() } else { 0 };
        NODE + self.moves.iter().map(Stretch::len).sum::<usize>()
            + memory / size_of::<crate::Move>()
    }
}

pub(super) enum Then {
    Ask(Query),
    End(End),
}

/// How a phase ends.
#[derive(Clone)]
pub(super) struct End {
    /// Its computing, in moves.
    pub(super) work: u64,
    pub(super) kept: Kept,
}

impl End {
    pub(super) fn perform(&self, agent: &mut Agent<'_>) {
        agent.cursor.moves += self.work + (self.kept.memory.bytes().len() / BYTES_PER_MOVE) as u64;
        agent.cursor.memory = self.kept.id;
        agent.itinerary.memory = self.kept.memory.clone();
    }
}

/// The way to a node.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Edge {
    Phase(u64, MemoryId),
    After(u64, Answer),
}

/// Nodes by the edges that lead to them, each with a number that no other node ever gets.
#[derive(Default)]
struct Nodes {
    by_edge: FxHashMap<Edge, (u64, Arc<Node>)>,
    size: usize,
}

impl Nodes {
    /// Adds a node unless the edge has one already, and gives the one that it has.
    fn insert(
        &mut self,
        edge: Edge,
        numbered: (u64, Arc<Node>),
        capacity: usize,
    ) -> (u64, Arc<Node>) {
        if self.size > capacity {
            *self = Self::default();
        }
        self.size += numbered.1.size();
        self.by_edge.entry(edge).or_insert(numbered).clone()
    }
}

/// What all threads have seen of one script.
#[derive(Default)]
pub(super) struct Pool {
    nodes: Mutex<Nodes>,
    numbers: AtomicU64,
    memories: Mutex<Store>,
}

impl Pool {
    pub(super) fn memories(&self) -> MutexGuard<'_, Store> {
        self.memories.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn capacity(agent: &Agent<'_>) -> usize {
    agent.limits().thresholds.pick(Threshold::Caches, CAPACITY, 8 * NODE)
}

/// One thread's memo. It takes the pool's lock only for a node that is new to it.
pub(super) struct Memo {
    own: Nodes,
    pub(super) pool: Arc<Pool>,
}

impl Memo {
    pub(super) fn new(pool: Arc<Pool>) -> Self {
        Self { own: Nodes::default(), pool }
    }

    fn shared(&self) -> MutexGuard<'_, Nodes> {
        self.pool.nodes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Performs as much of a phase as is known. If some is left, gives the edge at which it begins.
    pub(super) fn follow(
        &mut self,
        index: u64,
        agent: &mut Agent<'_>,
        answers: &mut Answers,
    ) -> Result<Option<Edge>, Stop> {
        let mut edge = Edge::Phase(index, agent.cursor.memory);
        loop {
            let Some((number, node)) = self.own.by_edge.get(&edge) else {
                let Some(found) = self.shared().by_edge.get(&edge).cloned() else {
                    return Ok(Some(edge));
                };
                self.own.insert(edge.clone(), found, capacity(agent));
                continue;
            };
            node.moves.iter().try_for_each(|stretch| stretch.perform(agent))?;
            let answer = match &node.then {
                Then::Ask(question) => agent.ask(*question),
                Then::End(end) => {
                    end.perform(agent);
                    if end.kept.id != MemoryId::default() {
                        self.pool.memories().get(end.kept.id);
                    }
                    return Ok(None);
                }
            };
            answers.push(answer.clone());
            // The script is run up to a refusal too, to learn the line of the question.
            let Ok(answer) = answer else { return Ok(Some(edge)) };
            edge = Edge::After(*number, answer);
        }
    }

    /// Adds the nodes that follow an edge, with the answers that led from each to the next.
    pub(super) fn extend(
        &self,
        edge: Edge,
        nodes: Vec<Node>,
        answers: &[Result<Answer, Stop>],
        agent: &Agent<'_>,
    ) {
        let mut edge = Some(edge);
        let mut answers = answers.iter().flatten().cloned();
        let mut shared = self.shared();
        for node in nodes {
            let Some(here) = edge else { return };
            let fresh = self.pool.numbers.fetch_add(1, Ordering::Relaxed);
            let (number, _) = shared.insert(here, (fresh, Arc::new(node)), capacity(agent));
            edge = answers.next().map(|answer| Edge::After(number, answer));
        }
    }
}
