//! The world in which the adversary answers an algorithm's questions itself.

use super::position::KnownBits;
use crate::space::Space;
use linemeet_core::colouring::{Colour, EXTRA_ROUNDS};
use linemeet_core::{Error, Label, Level, Offset, Port, Stop, World};
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// What is fixed about one agent's start for a whole run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Start {
    /// Any label of this level.
    Level(Level),
    /// This label.
    Label(Label),
    /// Any node of the canonical line.
    Position,
}

impl Start {
    pub(super) fn level(&self) -> Option<Level> {
        match self {
            Self::Level(level) => Some(*level),
            Self::Label(label) => Some(label.level()),
            Self::Position => None,
        }
    }
}

/// The nodes among which an agent finds its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ColourQuery {
    pub(super) stride: Offset,
    pub(super) colouring: Colouring,
}

/// Which colouring, and how many strides of it an agent sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Colouring {
    /// All on which EarlyStopCV can depend. Every such radius gives the same colour.
    Full,
    /// Fewer.
    Truncated(i64),
    /// All on which the quick colour can depend.
    Quick,
}

/// A question with the adversary's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Choice {
    Colour { query: ColourQuery, colour: Colour },
    Bit { index: u64, value: bool },
}

impl Choice {
    /// The next answer to the same question.
    fn next(self) -> Option<Self> {
        match self {
            Self::Colour { query, colour } => Some(Self::Colour {
                query,
                colour: *Colour::ALL.get(usize::from(u8::from(colour)) + 1)?,
            }),
            Self::Bit { index, value } => (!value).then_some(Self::Bit { index, value: true }),
        }
    }
}

/// The answers that the early and the late agent get in one execution.
pub(super) type Transcript = [Vec<Choice>; 2];

pub(super) type Answers = SmallVec<[Choice; 1]>;

/// The answers that bind the adversary in later phases. To all other questions it may answer anew.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Memory {
    /// Sorted.
    pub(super) colours: SmallVec<[(ColourQuery, Colour); 1]>,
    pub(super) bits: KnownBits,
}

impl Memory {
    fn colour(&self, query: ColourQuery) -> Option<Colour> {
        self.colours.iter().find(|known| known.0 == query).map(|known| known.1)
    }

    pub(super) fn colours_at(
        &self,
        stride: Offset,
    ) -> impl Iterator<Item = &(ColourQuery, Colour)> + Clone {
        self.colours.iter().filter(move |known| known.0.stride == stride)
    }
}

/// A question to which the adversary cannot list all answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opaque {
    OwnLabel,
    Other,
}

/// Runs through every combination of answers within one phase, like an odometer.
pub(super) struct Oracle<'a> {
    start: &'a Start,
    memory: &'a Memory,
    /// In the order first asked. A run of the phase follows them, and adds a first answer to each new question.
    pub(super) answers: Answers,
    pub(super) opaque: Option<Opaque>,
    /// Whether a radius was asked for that is neither short nor the usual one.
    pub(super) merged_radii: bool,
    space: &'a Space,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(start: &'a Start, memory: &'a Memory, space: &'a Space) -> Self {
        Self { start, memory, answers: Answers::new(), opaque: None, merged_radii: false, space }
    }

    /// Moves to the next combination, if there is one.
    pub(super) fn advance(&mut self) -> bool {
        while let Some(last) = self.answers.pop() {
            if let Some(next) = last.next() {
                self.answers.push(next);
                return true;
            }
        }
        false
    }

    fn refuse<T>(&mut self, why: Opaque) -> Result<T, Stop> {
        self.opaque.get_or_insert(why);
        Err(Error::Algorithm("exact search cannot enumerate raw labels or ports".into()).into())
    }

    fn colour_in(&mut self, query: ColourQuery) -> Colour {
        let earlier = |answer: &Choice| match *answer {
            Choice::Colour { query: asked, colour } if asked == query => Some(colour),
            _ => None,
        };
        let first = (Choice::Colour { query, colour: Colour::Zero }, Colour::Zero);
        self.memory.colour(query).unwrap_or_else(|| self.answer(earlier, first))
    }

    fn answer<T>(&mut self, earlier: impl Fn(&Choice) -> Option<T>, first: (Choice, T)) -> T {
        self.answers.iter().find_map(earlier).unwrap_or_else(|| {
            self.answers.push(first.0);
            first.1
        })
    }
}

impl World for Oracle<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        match (self.start, offset) {
            (Start::Label(label), 0) => Ok(label.clone()),
            (Start::Level(_), 0) => self.refuse(Opaque::OwnLabel),
            _ => self.refuse(Opaque::Other),
        }
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        // Port 0 of the start is forward by definition, and an oriented or canonical line has no flips.
        if offset == 0 || *self.start == Start::Position || self.space.other_rules.oriented {
            Ok(Some(Port::Zero))
        } else {
            self.refuse(Opaque::Other)
        }
    }

    fn level(&mut self) -> Result<Level, Stop> {
        self.start.level().map_or_else(|| self.refuse(Opaque::Other), Ok)
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        let level = self.level()?;
        let radius = *multiples.end();
        let is_short = radius < level.get() + EXTRA_ROUNDS;
        self.merged_radii |= !is_short && radius != self.space.kappa.times(level);
        let colouring = if is_short { Colouring::Truncated(radius) } else { Colouring::Full };
        Ok(self.colour_in(ColourQuery { stride, colouring }))
    }

    fn quick_colour(&mut self, stride: Offset, _: RangeInclusive<i64>) -> Result<Colour, Stop> {
        Ok(self.colour_in(ColourQuery { stride, colouring: Colouring::Quick }))
    }

    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        let earlier = |answer: &Choice| match *answer {
            Choice::Bit { index: asked, value } if asked == index => Some(value),
            _ => None,
        };
        let first = (Choice::Bit { index, value: false }, false);
        Ok(self.memory.bits.get(index).unwrap_or_else(|| self.answer(earlier, first)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::Distance;
    use linemeet_core::world::conformance;

    /// It answers what it can, and refuses the rest.
    #[test]
    fn it_keeps_the_contract_of_a_world() {
        let space = Space::new(Distance::ONE);
        let memory = Memory::default();
        for start in
            [Start::Level(Level::ONE), Start::Label(Label::least_of(Level::ONE)), Start::Position]
        {
            conformance::check(&mut Oracle::new(&start, &memory, &space)).unwrap();
        }
    }
}
