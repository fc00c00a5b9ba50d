//! From a real line to the values of the unknowns, and from such values to a real line.
//!
//! The unknowns are variables of a SAT formula, and a *guard* is a condition on them. A *model* gives each a value.
//!
//! On a line with the labels 5 and 2 on the nodes 0 and 1, the variable "node 0 has the smaller label" is false, and
//! the bit variables of node 0 are true, false, true. With all variables set like that, each guard says what the
//! script was read to do on that line.
//!
//! The formula has the early start at 0 and the late one at D. A case whose early start is flipped is written as its
//! mirror image, with the early start at D. So no node of an oriented line is ever flipped.

use super::line::{EARLY, LATE, UnknownLine};
use crate::colour_search::Labelling;
use crate::error::Result;
use crate::symbolic::logic::Model;
use linemeet_core::{Algorithm, Case, Graph, Position, Topology};
use std::collections::BTreeSet;
use std::convert::Infallible;

impl UnknownLine<'_> {
    /// The case that has these labels, and in which these nodes are flipped. Its delay is the least of the space.
    pub fn case_of(
        &self,
        algorithm: &dyn Algorithm,
        labels: Labelling,
        flipped: &BTreeSet<Position>,
    ) -> Result<Case> {
        let is_mirrored = flipped.contains(&self.starts()[EARLY]);
        let place = |node: Position| if is_mirrored { self.mirrored(node) } else { node };
        let placed = labels.into_iter().map(|(node, label)| (place(node), label));
        let mut graph = Graph::sparse(Topology::Line, placed)?;
        for &node in self.flips.keys() {
            // A mirror turns every port around.
            if flipped.contains(&node) != is_mirrored {
                graph.flip(place(node))?;
            }
        }
        Ok(self.space.case(algorithm, graph, self.starts().map(place)))
    }

    /// Where a node of the formula lies in a case that [`Self::case_of`] gave.
    pub fn position_in(&self, case: &Case, node: Position) -> Position {
        if is_mirrored(case) { self.mirrored(node) } else { node }
    }

    /// The values that all variables of the line have in a case that [`Self::case_of`] gave.
    pub fn model_of(&self, case: &Case) -> Model {
        let label_at = |node: Position| case.graph.label(self.position_in(case, node));
        let mut values = Vec::new();
        for (&position, node) in &self.nodes {
            let Some(bits) = &node.bits else { continue };
            let label = label_at(position);
            let label = label.value();
            for (index, &bit) in (0_u64..).zip(bits.low.bits()) {
                values.push((bit, label.bit(&index.into())));
            }
            values.push((bits.is_large, label.bit_length() > (self.width as u64).into()));
            values.extend(node.at_least.iter().map(|(least, &guard)| (guard, label >= least)));
        }
        for (&[left, right], &rises) in &self.orders {
            values.push((rises, label_at(left) < label_at(right)));
        }
        for (&node, &is_flipped) in &self.flips {
            let is_flipped_in_case = case.graph.flipped().contains(&self.position_in(case, node));
            values.push((is_flipped, is_flipped_in_case != is_mirrored(case)));
        }
        for (neighbourhood, unknown) in &self.colours {
            let Ok(colour) = neighbourhood.colour(|node| Ok::<_, Infallible>(label_at(node)));
            values.push((unknown.is_zero, u8::from(colour) == 0));
            values.push((unknown.is_odd, u8::from(colour) == 1));
        }
        Model::of_values(&self.formula.aig, values)
    }
}

fn is_mirrored(case: &Case) -> bool {
    case.starts[EARLY] > case.starts[LATE]
}
