//! The adversary: a world with no labels behind it, which answers an algorithm's questions in every possible way.
//!
//! Suppose that a phase asks for a colour, and only if that is 0, for a bit. The phase is run four times:
//!
//! | run | colour | bit |
//! |---|---|---|
//! | 1 | 0 | 0 |
//! | 2 | 0 | 1 |
//! | 3 | 1 | |
//! | 4 | 2 | |
//!
//! The [`Oracle`] keeps a stack of the choices that it has made. A run gets those answers again, and each new
//! question gets its first answer pushed. After the run, the topmost choice that has a further answer takes that
//! one, and those above it are dropped. This is a depth-first search of the tree of answers by *re-execution*, as
//! in stateless model checking. It works for any deterministic algorithm, and never has to copy one's state.

use super::halt::Obstacle;
use super::position::KnownBits;
use crate::space::Space;
use linemeet_core::colouring::{Colour, EXTRA_ROUNDS};
use linemeet_core::{Error, Label, Level, Offset, Port, Stop, World};
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// What is fixed about one agent's start for a whole execution.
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

/// A question for the start's colour. On a real line, equal queries get equal colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ColourQuery {
    /// The distance between the nodes that are coloured.
    pub(super) stride: Offset,
    pub(super) colouring: Colouring,
}

/// Which colouring is meant, and from how many nodes the agent computes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Colouring {
    /// EarlyStopCV, from all nodes on which it can depend. Every radius that is so large gives the same colour.
    Full,
    /// EarlyStopCV, from only so many strides on each side. That is too few to be sure of the true colour.
    Truncated(i64),
    /// The quick colour, from all nodes on which it can depend.
    Quick,
}

/// A question, with the answer that the adversary chose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Choice {
    Colour { query: ColourQuery, colour: Colour },
    Bit { index: u64, value: bool },
}

impl Choice {
    /// The next answer to the same question; `None` after the last.
    fn next(self) -> Option<Self> {
        match self {
            Self::Colour { query, colour } => {
                let next_colour = Colour::ALL.get(usize::from(u8::from(colour)) + 1)?;
                Some(Self::Colour { query, colour: *next_colour })
            }
            Self::Bit { index, value: false } => Some(Self::Bit { index, value: true }),
            Self::Bit { value: true, .. } => None,
        }
    }
}

/// The choices of one phase. Most phases ask at most one new question.
pub(super) type Choices = SmallVec<[Choice; 1]>;

/// The answers that the early and the late agent get in one execution, each list sorted.
pub(super) type Transcript = [Vec<Choice>; 2];

/// The answers of earlier phases that the adversary must give again. To any other question it may answer anew.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Commitments {
    /// Sorted, so that equal sets compare equal.
    pub(super) colours: SmallVec<[(ColourQuery, Colour); 1]>,
    pub(super) bits: KnownBits,
}

impl Commitments {
    fn colour(&self, query: ColourQuery) -> Option<Colour> {
        self.colours.iter().find(|(asked, _)| *asked == query).map(|(_, colour)| *colour)
    }

    /// The colours at one stride, each with its colouring.
    pub(super) fn colours_at(&self, stride: Offset) -> impl Iterator<Item = (Colouring, Colour)> {
        let at_stride = self.colours.iter().filter(move |(query, _)| query.stride == stride);
        at_stride.map(|(query, colour)| (query.colouring, *colour))
    }
}

/// The world in which one phase is run, once for each combination of answers.
pub(super) struct Oracle<'a> {
    start: &'a Start,
    commitments: &'a Commitments,
    space: &'a Space,
    /// The stack of choices, in the order in which the questions were first asked.
    pub(super) choices: Choices,
    /// The first question that was refused. A script can catch the error, so the refusal is kept here too.
    pub(super) obstacle: Option<Obstacle>,
    /// Whether a radius other than the usual one was taken for [`Colouring::Full`]. That it gives the same
    /// colour as the usual one is a theorem of the paper, which the answer then has to list.
    pub(super) merged_radii: bool,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(start: &'a Start, commitments: &'a Commitments, space: &'a Space) -> Self {
        let choices = Choices::new();
        Self { start, commitments, space, choices, obstacle: None, merged_radii: false }
    }

    /// Moves on to the next combination of answers. Returns false if all have been given.
    pub(super) fn backtrack(&mut self) -> bool {
        while let Some(last) = self.choices.pop() {
            if let Some(next) = last.next() {
                self.choices.push(next);
                return true;
            }
        }
        false
    }

    fn refuse<T>(&mut self, why: Obstacle) -> Result<T, Stop> {
        self.obstacle.get_or_insert(why);
        Err(Error::Algorithm("exact search cannot enumerate raw labels or ports".into()).into())
    }

    fn choose_colour(&mut self, query: ColourQuery) -> Colour {
        if let Some(colour) = self.commitments.colour(query) {
            return colour;
        }
        for choice in &self.choices {
            if let Choice::Colour { query: asked, colour } = *choice
                && asked == query
            {
                return colour;
            }
        }
        self.choices.push(Choice::Colour { query, colour: Colour::Zero });
        Colour::Zero
    }

    fn choose_bit(&mut self, index: u64) -> bool {
        if let Some(value) = self.commitments.bits.get(index) {
            return value;
        }
        for choice in &self.choices {
            if let Choice::Bit { index: asked, value } = *choice
                && asked == index
            {
                return value;
            }
        }
        self.choices.push(Choice::Bit { index, value: false });
        false
    }
}

impl World for Oracle<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        match (self.start, offset) {
            (Start::Label(label), 0) => Ok(label.clone()),
            (Start::Level(_), 0) => self.refuse(Obstacle::ReadsOwnLabel),
            _ => self.refuse(Obstacle::ReadsLabelsOrPorts),
        }
    }

    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        // Port 0 of the start is forward by definition, and an oriented or canonical line has no flips.
        let has_no_flips = *self.start == Start::Position || self.space.other_rules.oriented;
        if offset == 0 || has_no_flips {
            Ok(Some(Port::Zero))
        } else {
            self.refuse(Obstacle::ReadsLabelsOrPorts)
        }
    }

    fn level(&mut self) -> Result<Level, Stop> {
        match self.start.level() {
            Some(level) => Ok(level),
            None => self.refuse(Obstacle::ReadsLabelsOrPorts),
        }
    }

    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        let level = self.level()?;
        let radius = *multiples.end();
        // EarlyStopCV ends within so many rounds, and each round looks one stride further.
        let full_radius = level.get() + EXTRA_ROUNDS;
        let colouring = if radius < full_radius {
            Colouring::Truncated(radius)
        } else {
            let usual_radius = self.space.kappa.times(level);
            self.merged_radii |= radius != usual_radius;
            Colouring::Full
        };
        Ok(self.choose_colour(ColourQuery { stride, colouring }))
    }

    fn quick_colour(&mut self, stride: Offset, _: RangeInclusive<i64>) -> Result<Colour, Stop> {
        Ok(self.choose_colour(ColourQuery { stride, colouring: Colouring::Quick }))
    }

    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        Ok(self.choose_bit(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::Distance;
    use linemeet_core::world::conformance;

    #[test]
    fn a_phase_gets_each_combination_of_answers_once() {
        let (space, commitments) = (Space::new(Distance::ONE), Commitments::default());
        let mut oracle = Oracle::new(&Start::Level(Level::ONE), &commitments, &space);
        let mut runs = Vec::new();
        loop {
            let colour = u8::from(oracle.quick_colour(1, -9..=9).unwrap());
            let bit = (colour == 0).then(|| oracle.position_bit(0).unwrap());
            runs.push((colour, bit));
            if !oracle.backtrack() {
                break;
            }
        }
        assert_eq!(runs, [(0, Some(false)), (0, Some(true)), (1, None), (2, None)]);
    }

    /// It answers what it can, and refuses the rest.
    #[test]
    fn it_keeps_the_contract_of_a_world() {
        let (space, commitments) = (Space::new(Distance::ONE), Commitments::default());
        for start in
            [Start::Level(Level::ONE), Start::Label(Label::least_of(Level::ONE)), Start::Position]
        {
            conformance::check(&mut Oracle::new(&start, &commitments, &space)).unwrap();
        }
    }
}
