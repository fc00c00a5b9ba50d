//! What the algorithm looked at in one try, so that the next change can aim there.
//!
//! The attack is a local search. A *try* runs one case at all delays, and the next try is a small change to a case.
//!
//! An agent may sweep over thousands of nodes, while its colour at stride 4 depends only on the labels at the
//! offsets -8, -4, 0 and 4. A change anywhere else would be a wasted try. So the mutator picks its nodes and strides
//! from these lists. A node that was read more often is in them more often, and so is picked more often.

use linemeet_core::world::{Notes, Query, Read};
use linemeet_core::{Offset, Position};

/// Once a list has this many entries, further reads are not noted.
const MAX_NOTED: usize = 1 << 12;
/// The value of [`Reads::colour_reach`] at the very end of the view.
const WHOLE_VIEW: i64 = 1000;

/// What an execution looked at.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    /// The nodes whose labels were read.
    pub(super) labels: Vec<Position>,
    /// The nodes whose ports were read.
    pub(super) ports: Vec<Position>,
    /// The strides at which colours were asked for.
    pub(super) strides: Vec<Offset>,
    /// Whether a label was read for its own sake, and not for a colour or a level.
    pub(super) has_raw_label: bool,
    /// The largest part of an agent's view on which a colour depended, in thousandths.
    pub(super) colour_reach: i64,
}

impl Reads {
    /// The reads of both agents together.
    pub(super) fn join(&self, other: &Self) -> Self {
        let concat = |ours: &[i64], theirs: &[i64]| [ours, theirs].concat();
        Self {
            labels: concat(&self.labels, &other.labels),
            ports: concat(&self.ports, &other.ports),
            strides: concat(&self.strides, &other.strides),
            has_raw_label: self.has_raw_label || other.has_raw_label,
            colour_reach: self.colour_reach.max(other.colour_reach),
        }
    }
}

fn push_if_room(list: &mut Vec<i64>, item: i64) {
    if list.len() < MAX_NOTED {
        list.push(item);
    }
}

impl Notes for Reads {
    fn note(&mut self, read: Read) {
        match (read.question, read.needed_for) {
            // The starts' levels have changes of their own.
            (_, Some(Query::Level)) => {}
            (Query::Label(offset), Some(Query::Colour { stride, radius })) => {
                push_if_room(&mut self.labels, read.node);
                let strides_away = (offset / stride).abs();
                let strides_in_view = radius.unwrap_or(1).max(1);
                let reach = WHOLE_VIEW * strides_away / strides_in_view;
                self.colour_reach = self.colour_reach.max(reach);
            }
            (Query::Label(_), needed_for) => {
                push_if_room(&mut self.labels, read.node);
                self.has_raw_label |= needed_for.is_none();
            }
            (Query::Port(_), _) => push_if_room(&mut self.ports, read.node),
            // Repeating phases ask for one colour again and again, which would crowd out the other strides.
            (Query::Colour { stride, .. } | Query::QuickColour(stride), _)
                if self.strides.last() != Some(&stride) =>
            {
                push_if_room(&mut self.strides, stride);
            }
            _ => {}
        }
    }
}
