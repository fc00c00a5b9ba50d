//! The choices that one node of EarlyStopCV makes, shared by both ways of running it.

use crate::{Direction, Natural, Round};
use serde::Serialize;
use std::fmt;

/// The largest numeric colour with which a node leaves Phase 1.
pub const MAX_SETTLED: u64 = 51;
/// The length of Phase 2's round robin: the colours 0..=51 and the four special ones.
const TOKENS: Round = 56;

/// A final colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(into = "u8")]
pub enum Colour {
    /// 0.
    Zero,
    /// 1.
    One,
    /// 2.
    Two,
}

impl Colour {
    /// All three, in order.
    pub const ALL: [Self; 3] = [Self::Zero, Self::One, Self::Two];

    /// The smallest colour that neither neighbour has announced.
    pub(super) fn smallest_free(announced: [Option<Self>; 2]) -> Self {
        let free = |&colour: &Self| !announced.contains(&Some(colour));
        [Self::Zero, Self::One].into_iter().find(free).unwrap_or(Self::Two)
    }
}

impl From<Colour> for u8 {
    fn from(colour: Colour) -> Self {
        colour as Self
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        u8::from(*self).fmt(f)
    }
}

/// A node's colour before Phase 2: the paper's `myPhase1Col`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Phase1Colour {
    /// A label, or a result of CVChoice.
    Number(Natural),
    /// No neighbour has a smaller label.
    LocalMin,
    /// No neighbour has a larger label.
    LocalMax,
    /// The parent settled first.
    Pdone,
    /// The child settled first.
    Cdone,
}

impl Phase1Colour {
    /// Phase 0: the first colour, and the side of the parent. A missing neighbour is `None`.
    pub(super) fn initial(
        id: &Natural,
        [back, front]: [Option<&Natural>; 2],
    ) -> (Self, Option<Direction>) {
        let smaller = |neighbour: Option<&Natural>| neighbour.is_some_and(|other| other < id);
        let larger = |neighbour: Option<&Natural>| neighbour.is_some_and(|other| other > id);
        if !smaller(back) && !smaller(front) {
            (Self::LocalMin, None)
        } else if !larger(back) && !larger(front) {
            (Self::LocalMax, None)
        } else {
            let parent = if smaller(back) { Direction::Backward } else { Direction::Forward };
            (Self::Number(id.clone()), Some(parent))
        }
    }

    /// The value of the clock, modulo 56, at which a node of this colour picks its final one.
    /// `None` while the node is still in Phase 1.
    pub fn token(&self) -> Option<Round> {
        match self {
            Self::Number(number) => {
                number.to_u64().filter(|&n| n <= MAX_SETTLED).map(|n| n as Round)
            }
            Self::LocalMin => Some(52),
            Self::LocalMax => Some(53),
            Self::Pdone => Some(54),
            Self::Cdone => Some(55),
        }
    }

    /// Whether it is one of 0..=51.
    pub fn is_small(&self) -> bool {
        matches!(self, Self::Number(_)) && self.token().is_some()
    }

    /// Whether Phase 2's round robin reaches this colour in `round`.
    pub(super) fn has_turn_in(&self, round: Round) -> bool {
        self.token() == Some(round % TOKENS)
    }

    /// The first round after `settled` in which the colour has its turn.
    pub(super) fn turn_after(&self, settled: Round) -> Option<Round> {
        Some(settled + 1 + (self.token()? - settled - 1).rem_euclid(TOKENS))
    }
}

/// The paper's ChooseNewColour, from the three colours of the round before.
pub fn choose_new_colour(
    mine: &Natural,
    parent: &Phase1Colour,
    child: &Phase1Colour,
) -> Phase1Colour {
    match parent {
        _ if parent.is_small() => Phase1Colour::Pdone,
        _ if child.is_small() => Phase1Colour::Cdone,
        Phase1Colour::Number(other) => Phase1Colour::Number(cv_choice(mine, other)),
        _ => Phase1Colour::Number(cv_choice(mine, &Natural::ZERO)),
    }
}

/// The paper's CVChoice: 2i + (my bit at i), where i is the lowest index at which the suffix-free
/// encodings differ. Equal arguments, which a proper colouring never gives, yield an arbitrary colour.
///
/// The encoding writes digit j as the bits (2j, 2j + 1) = (1 - digit, digit) and ends with (0, 0).
/// It is never built, since a tower has too many digits.
pub fn cv_choice(mine: &Natural, other: &Natural) -> Natural {
    let (shorter, longer) = if mine < other { (mine, other) } else { (other, mine) };
    let length = shorter.bit_length().max(1.into());
    let (digit, low_bits) = match mine.lowest_differing_bit(other).filter(|digit| *digit < length) {
        Some(digit) => {
            let my_bit = !mine.bit(&digit);
            (digit, u64::from(my_bit))
        }
        // The shorter one's (0, 0) faces a digit of the longer one, and differs where that has its 1.
        None => {
            let low_bits = 2 * u64::from(longer.bit(&length)) + u64::from(mine > other);
            (length, low_bits)
        }
    };
    digit.shifted(&2.into()).plus(low_bits)
}
