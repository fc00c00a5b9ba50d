//! What the algorithm looks at, so that mutations can aim there.

use linemeet_core::world::{Notes, Question, Read};
use linemeet_core::{Offset, Position};

/// Past so many, further reads are not noted.
const MAX_NOTED: usize = 1 << 12;

/// What an execution looked at.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    pub(super) labels: Vec<Position>,
    pub(super) ports: Vec<Position>,
    pub(super) strides: Vec<Offset>,
    /// Whether a label was read for its own sake, and not for a colour or a level.
    pub(super) has_plain_label: bool,
    /// The largest part of its view, in thousandths, on which a colour depended.
    pub(super) reach: i64,
}

impl Reads {
    pub(super) fn join(&self, other: &Self) -> Self {
        let join = |a: &[i64], b: &[i64]| [a, b].concat();
        Self {
            labels: join(&self.labels, &other.labels),
            ports: join(&self.ports, &other.ports),
            strides: join(&self.strides, &other.strides),
            has_plain_label: self.has_plain_label || other.has_plain_label,
            reach: self.reach.max(other.reach),
        }
    }
}

fn note(list: &mut Vec<i64>, item: i64) {
    if list.len() < MAX_NOTED {
        list.push(item);
    }
}

impl Notes for Reads {
    fn note(&mut self, read: Read) {
        match (read.question, read.needed_for) {
            (_, Some(Question::Level)) => {}
            (Question::Label(offset), Some(Question::Colour { stride, radius })) => {
                note(&mut self.labels, read.node);
                let multiple = (offset / stride).abs();
                self.reach = self.reach.max(1000 * multiple / radius.unwrap_or(1).max(1));
            }
            (Question::Label(_), needed_for) => {
                note(&mut self.labels, read.node);
                self.has_plain_label |= needed_for.is_none();
            }
            (Question::Port(_), _) => note(&mut self.ports, read.node),
            // Repeating phases ask for one colour again and again.
            (Question::Colour { stride, .. } | Question::QuickColour(stride), _)
                if self.strides.last() != Some(&stride) =>
            {
                note(&mut self.strides, stride)
            }
            _ => {}
        }
    }
}
