//! A world that gives the answers of one path.

use super::points::Values;
use crate::polynomial::Polynomial;
use crate::read::Asked;
use linemeet_core::colouring::Colour;
use linemeet_core::{Error, Label, Level, Offset, Port, Stop, World};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// A question of a path, with numbers in place of its polynomials.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Query {
    Colour { stride: Offset, radius: i64 },
    QuickColour { stride: Offset },
    Port { offset: Offset },
    Bit { index: u64 },
}

/// The infinite line with no labels. What the path has not asked is 0.
pub(super) struct PathWorld {
    level: Level,
    answers: HashMap<Query, i64>,
    /// No path reads a label, so this world refuses them.
    pub(super) was_asked_for_label: bool,
}

impl PathWorld {
    /// The world of some `answers`, whose bits of the position are counted from `lowest_bit`.
    ///
    /// `None` if no world gives them at these `values`: `port(d)` and `port(1)` are two questions to the
    /// reading, which may answer them differently, and they are one question where D is 1.
    pub(super) fn new(
        level: Level,
        answers: &[(Asked, i64)],
        values: &Values,
        lowest_bit: u64,
    ) -> Option<Self> {
        // Port 0 of the start leads forward.
        let mut known = HashMap::from([(Query::Port { offset: 0 }, 0)]);
        for (asked, answer) in answers {
            // A question about a node beyond 64 bits comes after the horizon.
            let Some(query) = Query::of(asked, values, lowest_bit) else { continue };
            if known.insert(query, *answer).is_some_and(|other| other != *answer) {
                return None;
            }
        }
        Some(Self { level, answers: known, was_asked_for_label: false })
    }

    fn answer(&self, query: Query) -> usize {
        self.answers.get(&query).map_or(0, |&answer| answer as usize)
    }
}

impl Query {
    fn of(asked: &Asked, values: &Values, lowest_bit: u64) -> Option<Self> {
        let number = |polynomial: &Polynomial| i64::try_from(values.of(polynomial)).ok();
        Some(match asked {
            Asked::Colour { stride, radius, .. } => {
                Self::Colour { stride: number(stride)?, radius: number(radius)? }
            }
            Asked::QuickColour(stride) => Self::QuickColour { stride: number(stride)? },
            Asked::Port(offset) => Self::Port { offset: number(offset)? },
            Asked::Bit(bit) => Self::Bit { index: (bit + lowest_bit).try_into().ok()? },
            Asked::FarBit(index) => Self::Bit { index: values.of(index).try_into().ok()? },
        })
    }
}

impl World for PathWorld {
    fn label(&mut self, _: Offset) -> Result<Label, Stop> {
        self.was_asked_for_label = true;
        Err(Error::Algorithm("this world has no labels".into()).into())
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        Ok(Some([Port::Zero, Port::One][self.answer(Query::Port { offset })]))
    }

    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        Ok(self.answer(Query::Bit { index }) == 1)
    }

    fn level(&mut self) -> Result<Level, Stop> {
        Ok(self.level)
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        Ok(Colour::ALL[self.answer(Query::Colour { stride, radius: *multiples.end() })])
    }

    fn quick_colour(&mut self, stride: Offset, _: RangeInclusive<i64>) -> Result<Colour, Stop> {
        Ok(Colour::ALL[self.answer(Query::QuickColour { stride })])
    }
}
