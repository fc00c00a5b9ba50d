//! The phases seen so far, as decision trees over the agent's answers. Following one needs no Lua.

use super::schedule::Stretch;
use crate::{Agent, Direction, Natural, Offset, Stop};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// With more moves and nodes than this, a store starts again: about 20 MB.
const CAPACITY: usize = 1 << 19;
/// What a node takes of it, beside its moves.
const NODE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Level,
    Kappa,
    Distance,
    Colour(Offset),
    PositionBit(u64),
    Offset,
    Label(Offset),
    Port(Offset),
    PathEnd(Direction),
    Cycle,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Answer {
    Nil,
    Integer(i64),
    Label(Natural),
}

/// The answers of one phase so far. Only the last can be a refusal.
pub(super) type Answers = SmallVec<[Result<Answer, Stop>; 8]>;

impl Question {
    pub(super) fn ask(self, agent: &mut Agent<'_>) -> Result<Answer, Stop> {
        let number = match self {
            Self::Level => Some(agent.level()?.get()),
            Self::Kappa => Some(agent.kappa().get()),
            Self::Distance => Some(agent.distance()?),
            Self::Colour(stride) => Some(u8::from(agent.colour(stride)?).into()),
            Self::PositionBit(index) => Some(agent.position_bit(index)?.into()),
            Self::Offset => Some(agent.offset()),
            Self::Label(offset) => return Ok(Answer::Label(agent.label(offset)?.value().clone())),
            Self::Port(offset) => agent.port(offset)?.map(|port| port as i64),
            Self::PathEnd(side) => agent.end(side),
            Self::Cycle => agent.cycle(),
        };
        Ok(number.map_or(Answer::Nil, Answer::Integer))
    }

    /// Whether it is about the start, so that moving does not change the answer.
    pub(super) fn is_about_start(self) -> bool {
        !matches!(
            self,
            Self::Offset | Self::Label(_) | Self::Port(_) | Self::PathEnd(_) | Self::Cycle
        )
    }
}

/// What a script does from one answer up to its next question.
pub(super) struct Node {
    pub(super) moves: Vec<Stretch>,
    pub(super) then: Then,
}

#[derive(Clone, Copy)]
pub(super) enum Then {
    Ask(Question),
    /// The phase ends, and its computing counts as so many moves.
    End(u64),
}

/// The way to a node.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Edge {
    Phase(u64),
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
    fn insert(&mut self, edge: Edge, numbered: (u64, Arc<Node>)) -> (u64, Arc<Node>) {
        if self.size > CAPACITY {
            *self = Self::default();
        }
        self.size += NODE + numbered.1.moves.iter().map(Stretch::len).sum::<usize>();
        self.by_edge.entry(edge).or_insert(numbered).clone()
    }
}

/// What all threads have seen of one script.
#[derive(Default)]
pub(super) struct Pool {
    nodes: Mutex<Nodes>,
    numbers: AtomicU64,
}

/// One thread's memo. It takes the pool's lock only for a node that is new to it.
pub(super) struct Memo {
    own: Nodes,
    pool: Arc<Pool>,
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
        let mut edge = Edge::Phase(index);
        loop {
            let Some((number, node)) = self.own.by_edge.get(&edge) else {
                let Some(found) = self.shared().by_edge.get(&edge).cloned() else {
                    return Ok(Some(edge));
                };
                self.own.insert(edge.clone(), found);
                continue;
            };
            node.moves.iter().try_for_each(|stretch| stretch.perform(agent))?;
            let answer = match node.then {
                Then::Ask(question) => question.ask(agent),
                Then::End(work) => {
                    agent.cursor.moves += work;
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
    pub(super) fn extend(&self, edge: Edge, nodes: Vec<Node>, answers: &[Result<Answer, Stop>]) {
        let (mut edge, mut answers) = (Some(edge), answers.iter().flatten().cloned());
        let mut shared = self.shared();
        for node in nodes {
            let Some(here) = edge else { return };
            let fresh = self.pool.numbers.fetch_add(1, Ordering::Relaxed);
            let (number, _) = shared.insert(here, (fresh, Arc::new(node)));
            edge = answers.next().map(|answer| Edge::After(number, answer));
        }
    }
}
