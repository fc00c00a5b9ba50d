//! What an algorithm can ask, and what it can hear.

use crate::{Direction, Label, Offset};
use std::fmt;

/// Something that an algorithm asks its agent. Each is a method of [`Agent`](crate::Agent), and as text it is the
/// call that a script would write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Query {
    /// The level of the start's label.
    Level,
    /// The paper's constant.
    Kappa,
    /// D.
    Distance,
    /// The start's colour.
    Colour {
        /// The distance between the nodes that are coloured.
        stride: Offset,
        /// How many there are on each side. `None` is kappa * level.
        radius: Option<i64>,
    },
    /// The start's quick colour at this stride.
    QuickColour(Offset),
    /// One bit of the start's position.
    PositionBit(u64),
    /// Where the agent is.
    Offset,
    /// The label of a node.
    Label(Offset),
    /// The port of a node that leads forward.
    Port(Offset),
    /// Where a path ends on one side.
    PathEnd(Direction),
    /// The length of a cycle.
    Cycle,
}

/// Another name for [`Query`].
pub use Query as Question;

impl Query {
    /// Whether it is about the start, so that moving changes neither the answer nor what may be asked.
    pub fn is_about_start(self) -> bool {
        !matches!(
            self,
            Self::Offset | Self::Label(_) | Self::Port(_) | Self::PathEnd(_) | Self::Cycle
        )
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Level => write!(f, "level()"),
            Self::Kappa => write!(f, "kappa()"),
            Self::Distance => write!(f, "distance()"),
            Self::Colour { stride, radius: None } => write!(f, "colour({stride})"),
            Self::Colour { stride, radius: Some(radius) } => {
                write!(f, "colour({stride}, {radius})")
            }
            Self::QuickColour(stride) => write!(f, "quick_colour({stride})"),
            Self::PositionBit(index) => write!(f, "position_bit({index})"),
            Self::Offset => write!(f, "offset()"),
            Self::Label(offset) => write!(f, "label({offset})"),
            Self::Port(offset) => write!(f, "port({offset})"),
            Self::PathEnd(side) => write!(f, "path_end({})", side.sign()),
            Self::Cycle => write!(f, "cycle()"),
        }
    }
}

/// The answer to a [`Query`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Answer {
    /// There is no such port or end, or the agent has not found it.
    Nil,
    /// A number. Colours, ports and bits count from 0.
    Integer(i64),
    /// A label.
    Label(Label),
}

impl From<Option<i64>> for Answer {
    fn from(number: Option<i64>) -> Self {
        number.map_or(Self::Nil, Self::Integer)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nil => f.pad("nil"),
            Self::Integer(number) => number.fmt(f),
            Self::Label(label) => label.fmt(f),
        }
    }
}
