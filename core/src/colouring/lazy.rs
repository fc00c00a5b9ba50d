//! One node's EarlyStopCV colour, computed from only the labels on which it depends.
//!
//! An agent's view has hundreds of nodes, and its colour usually depends on about ten of them.

use super::choice::{Colour, Phase1Colour, choose_new_colour};
use crate::{Label, Natural, Round};
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// The colour of node 0 on the path whose nodes are `nodes`, a range that holds 0.
/// `label` is asked at most once for each node, and only for those that are needed.
pub fn centre_colour<E>(
    nodes: RangeInclusive<i64>,
    mut label: impl FnMut(i64) -> Result<Label, E>,
) -> Result<Colour, E> {
    Path { range: nodes, label: &mut label, nodes: Vec::with_capacity(24) }.colour(0)
}

#[derive(Default)]
struct Node {
    id: Option<Natural>,
    /// From the node to its parent.
    to_parent: i64,
    /// The colours after the rounds 2, 3, ..., as far as they were needed.
    phase1: SmallVec<[Phase1Colour; 3]>,
}

struct Path<'a, E> {
    range: RangeInclusive<i64>,
    label: &'a mut dyn FnMut(i64) -> Result<Label, E>,
    /// In the order 0, -1, 1, -2, 2, ...
    nodes: Vec<Node>,
}

impl<E> Path<'_, E> {
    fn node(&mut self, v: i64) -> &mut Node {
        let index = 2 * v.unsigned_abs() as usize - usize::from(v < 0);
        if index >= self.nodes.len() {
            self.nodes.resize_with(index + 1, Node::default);
        }
        &mut self.nodes[index]
    }

    fn id(&mut self, v: i64) -> Result<Natural, E> {
        if let Some(id) = &self.node(v).id {
            return Ok(id.clone());
        }
        let id = (self.label)(v)?.value().clone();
        Ok(self.node(v).id.insert(id).clone())
    }

    fn neighbour_id(&mut self, v: i64) -> Result<Option<Natural>, E> {
        self.range.contains(&v).then(|| self.id(v)).transpose()
    }

    /// The Phase 1 colour of `v` after `round`, which is at least 2.
    fn phase1(&mut self, v: i64, round: Round) -> Result<Phase1Colour, E> {
        loop {
            let node = self.node(v);
            if let Some(known) = node.phase1.get(round as usize - 2) {
                return Ok(known.clone());
            }
            let (last_round, to_parent) = (node.phase1.len() as Round + 1, node.to_parent);
            let next = match node.phase1.last().cloned() {
                None => {
                    let (id, back, front) =
                        (self.id(v)?, self.neighbour_id(v - 1)?, self.neighbour_id(v + 1)?);
                    let (colour, parent) =
                        Phase1Colour::initial(&id, [back.as_ref(), front.as_ref()]);
                    self.node(v).to_parent = parent.map_or(0, |side| side.sign());
                    colour
                }
                Some(ref colour @ Phase1Colour::Number(ref mine)) if !colour.is_small() => {
                    let parent = self.phase1(v + to_parent, last_round)?;
                    choose_new_colour(mine, &parent, &self.phase1(v - to_parent, last_round)?)
                }
                Some(settled) => return Ok(settled),
            };
            self.node(v).phase1.push(next);
        }
    }

    /// The round in which `v` picks its final colour.
    fn last_round(&mut self, v: i64) -> Result<Round, E> {
        let mut round = 2;
        loop {
            if let Some(turn) = self.phase1(v, round)?.turn_after(round) {
                return Ok(turn);
            }
            round += 1;
        }
    }

    /// The recursion goes to earlier rounds only, so it never returns to a node.
    fn colour(&mut self, v: i64) -> Result<Colour, E> {
        let round = self.last_round(v)?;
        let mut announced = [None; 2];
        for (heard, u) in announced.iter_mut().zip([v - 1, v + 1]) {
            if self.range.contains(&u) && self.last_round(u)? < round {
                *heard = Some(self.colour(u)?);
            }
        }
        Ok(Colour::smallest_free(announced))
    }
}
