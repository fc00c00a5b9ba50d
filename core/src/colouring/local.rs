//! EarlyStopCV as the paper's pseudocode has it: nodes that exchange messages in rounds.

use super::choice::{Colour, Phase1Colour, choose_new_colour};
use crate::{Direction, Error, Label, Natural, Result, Round, Topology};

/// What one node did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeHistory {
    /// Its final colour.
    pub colour: Colour,
    /// The round in which it chose that colour and stopped.
    pub round: Round,
    /// Its colour after round 2, and after each round in which it performed Phase 1.
    pub phase1: Vec<Phase1Colour>,
    /// The side of its parent; `None` at a local extreme.
    pub parent: Option<Direction>,
}

#[derive(Clone)]
enum Message {
    Id(Natural),
    Phase1(Phase1Colour),
    Final(Colour),
}

/// What a node has heard from one neighbour.
#[derive(Default)]
struct Heard {
    id: Option<Natural>,
    phase1: Option<Phase1Colour>,
    last: Option<Colour>,
}

struct Node {
    id: Natural,
    /// From the neighbour behind, and from the one in front.
    heard: [Heard; 2],
    parent: Option<Direction>,
    phase1: Vec<Phase1Colour>,
    done: Option<(Colour, Round)>,
}

impl Node {
    /// One round of computation, and the message for both neighbours.
    fn act(&mut self, clock: Round) -> Option<Message> {
        let [back, front] = &self.heard;
        let colour = match self.phase1.last() {
            _ if self.done.is_some() => return None,
            _ if clock == 1 => return Some(Message::Id(self.id.clone())),
            None => {
                let (colour, parent) =
                    Phase1Colour::initial(&self.id, [back.id.as_ref(), front.id.as_ref()]);
                self.parent = parent;
                colour
            }
            Some(colour @ Phase1Colour::Number(mine)) if !colour.is_small() => {
                let (parent, child) =
                    if self.parent? == Direction::Backward { (back, front) } else { (front, back) };
                choose_new_colour(mine, parent.phase1.as_ref()?, child.phase1.as_ref()?)
            }
            Some(colour) if colour.has_turn_in(clock) => {
                let last = Colour::smallest_free([back.last, front.last]);
                self.done = Some((last, clock));
                return Some(Message::Final(last));
            }
            Some(_) => return None,
        };
        self.phase1.push(colour.clone());
        Some(Message::Phase1(colour))
    }

    fn receive(&mut self, side: usize, message: Message) {
        let heard = &mut self.heard[side];
        match message {
            Message::Id(id) => heard.id = Some(id),
            Message::Phase1(colour) => heard.phase1 = Some(colour),
            Message::Final(colour) => heard.last = Some(colour),
        }
    }
}

/// Runs EarlyStopCV in the LOCAL model on a path or cycle whose neighbours have different labels.
/// The ends of a path count as local extremes.
pub fn early_stop_cv(topology: Topology, labels: &[Label]) -> Result<Vec<NodeHistory>> {
    let n = labels.len();
    let edges = match topology {
        Topology::Path if n >= 1 => n - 1,
        Topology::Cycle if n >= 3 => n,
        _ => {
            return Err(Error::Instance(
                "colouring needs a path, or a cycle of at least 3 labels".into(),
            ));
        }
    };
    let edges = (0..edges).map(|i| (i, (i + 1) % n));
    if let Some((i, j)) = edges.clone().find(|&(i, j)| labels[i] == labels[j]) {
        return Err(Error::Instance(format!(
            "the neighbours {i} and {j} have the same label; make them differ"
        )));
    }
    let node = |label: &Label| Node {
        id: label.value().clone(),
        heard: Default::default(),
        parent: None,
        phase1: Vec::new(),
        done: None,
    };
    let mut nodes: Vec<Node> = labels.iter().map(node).collect();
    let mut clock = 0;
    while nodes.iter().any(|node| node.done.is_none()) {
        clock += 1;
        let sent: Vec<_> = nodes.iter_mut().map(|node| node.act(clock)).collect();
        for (i, j) in edges.clone() {
            for (from, to, side) in [(i, j, 0), (j, i, 1)] {
                if let Some(message) = &sent[from] {
                    nodes[to].receive(side, message.clone());
                }
            }
        }
    }
    let history = |Node { done, phase1, parent, .. }| {
        done.map(|(colour, round)| NodeHistory { colour, round, phase1, parent })
    };
    Ok(nodes.into_iter().filter_map(history).collect())
}
