//! The dances: the last three rounds of a stage of the blow-up.
//!
//! Say the simulated agent went into the segment to its right and came back. It may have met the other one there. So
//! the real agent steps right, waits a round, and steps back, although it ends where it began.

use linemeet_core::Offset;

/// Where the simulated agent went in its D rounds: the cases (i) to (v) of the paper's step (IV).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dance {
    /// (i) It stayed in its segment.
    Stay,
    /// (ii) It ended in the segment to the left.
    Left,
    /// (iii) It visited that segment and came back.
    LeftAndBack,
    /// (iv) It ended in the segment to the right.
    Right,
    /// (v) It visited that segment and came back.
    RightAndBack,
}

impl Dance {
    /// The five, in the paper's order.
    pub const ALL: [Self; 5] =
        [Self::Stay, Self::Left, Self::LeftAndBack, Self::Right, Self::RightAndBack];

    /// The case for the leftmost, the rightmost and the last segment of a walk, counted from its first.
    pub(super) fn of(leftmost: Offset, rightmost: Offset, last: Offset) -> Option<Self> {
        match (leftmost, rightmost, last) {
            (0, 0, 0) => Some(Self::Stay),
            (-1, 0, -1) => Some(Self::Left),
            (-1, 0, 0) => Some(Self::LeftAndBack),
            (0, 1, 1) => Some(Self::Right),
            (0, 1, 0) => Some(Self::RightAndBack),
            _ => None,
        }
    }
}

/// The three moves of each dance: -1 left, 0 stay, 1 right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dances([[i8; 3]; 5]);

impl Dances {
    /// The dances of the proof of Theorem 4.10.
    pub const PAPER: Self = Self([[0, 0, 0], [0, -1, 0], [0, -1, 1], [1, 0, 0], [1, 0, -1]]);

    /// The moves of one dance.
    pub fn moves(&self, dance: Dance) -> [i8; 3] {
        self.0[dance as usize]
    }

    /// The same dances but one, for seeing what the proof needs. Only the signs of `moves` count.
    pub fn with(mut self, dance: Dance, moves: [i8; 3]) -> Self {
        self.0[dance as usize] = moves.map(i8::signum);
        self
    }
}
